// Interns names in one volume of the dictionary, from all threads at once, without locks. This is a module of its
// own, whose memory is the shared volume. graph/ids/volume.ts has the layout.
//
// The table has groups of eight slots, each a hash and the address of an entry. A group is one cache line, and fills
// from its start; a full one sends on to the next. A thread writes an entry first and then claims a slot for it.
// Where two threads meet an id at once, an entry and its code go unused.
import { copyEntry, isSame, sizeFor, sizeOf } from './entry';

const GROUP: usize = 64;
const SLOT: usize = 8;
/** Names are looked up this many at a time: enough for their misses to overlap, and few enough for the address cache. */
const BATCH: usize = 128;
/** A batch is a list of cells: the address of a name, and then that of its entry or of a free slot. */
const CELL: usize = 8;
/** Set in a name's length once its hash has been replaced with its code. */
const KNOWN: u32 = 1 << 31;
/** Set in the address of a free slot. */
const FREE: usize = 1;
const BORDER_BITS: usize = 16;

let counters: usize = 0;
let borders: usize = 0;
let entriesEnd: usize = 0;
let mostIds: u32 = 0;
let slots: usize = 0;
let slotsEnd: usize = 0;
let shift: u32 = 0;
/** Takes the sum of the early loads, so that the compiler keeps them. */
export let warmed: u32 = 0;

export function open(countersAt: usize, bordersAt: usize, end: usize, ids: u32, slotsAt: usize, slotCount: u32): void {
  counters = countersAt;
  borders = bordersAt;
  entriesEnd = end;
  mostIds = ids;
  slots = slotsAt;
  slotsEnd = slotsAt + SLOT * slotCount;
  shift = clz(slotCount >> 3) + 1;
}

/** A hash's first group follows its highest bits, so that a table is read and written in order when it grows. */
function groupOf(hash: u32): usize {
  return slots + GROUP * (hash >> shift);
}

function groupAfter(group: usize): usize {
  return group + GROUP === slotsEnd ? slots : group + GROUP;
}

/** The hashes of four slots. */
function hashesAt(slot: usize): v128 {
  return i32x4.shuffle(v128.load(slot), v128.load(slot, 16), 0, 2, 4, 6);
}

/** One bit for each slot of a group that has this hash. No name has the hash 0, which is that of a free slot. */
function slotsWith(low: v128, high: v128, hash: u32): u32 {
  const wanted = i32x4.splat(hash);
  return i32x4.bitmask(i32x4.eq(low, wanted)) | (i32x4.bitmask(i32x4.eq(high, wanted)) << 4);
}

function slotsIn(group: usize, hash: u32): u32 {
  return inline.always(slotsWith(inline.always(hashesAt(group)), inline.always(hashesAt(group + GROUP / 2)), hash));
}

/** The name's entry, or else the slot that it would take, marked as FREE. */
function probe(name: usize): usize {
  const hash = load<u32>(name);
  let group = groupOf(hash);
  let free: u32 = 0;
  while (free === 0) {
    // Both questions go to one reading of the group, which another thread may be filling.
    const low = inline.always(hashesAt(group));
    const high = inline.always(hashesAt(group + GROUP / 2));
    for (let found = inline.always(slotsWith(low, high, hash)); found !== 0; found &= found - 1) {
      const entry = <usize>atomic.load<u32>(group + SLOT * ctz(found), 4);
      if (inline.always(isSame(entry, name))) return entry;
    }
    free = inline.always(slotsWith(low, high, 0));
    if (free === 0) group = groupAfter(group);
  }
  return group + SLOT * ctz(free) + FREE;
}

function claim(slot: usize, hash: u32, entry: usize): bool {
  return atomic.cmpxchg<u64>(slot, 0, <u64>hash | ((<u64>entry) << 32)) === 0;
}

function giveCode(name: usize, entry: usize): void {
  store<u64>(name, load<u64>(entry) | ((<u64>KNOWN) << 32));
}

/** Notes the first entry with each name's hash, or 0, and draws it into the cache. */
function guess(cells: usize, end: usize): void {
  let sum: u32 = 0;
  for (let cell = cells; cell < end; cell += CELL) sum ^= load<u32>(load<u32>(cell, 4));
  for (let cell = cells; cell < end; cell += CELL) {
    const group = <usize>load<u32>(cell, 4);
    const found = inline.always(slotsIn(group, load<u32>(load<u32>(cell))));
    store<u32>(cell, select(load<u32>(group + SLOT * (ctz(found) & 7), 4), 0, found !== 0), 4);
  }
  for (let cell = cells; cell < end; cell += CELL) {
    const entry = <usize>load<u32>(cell, 4);
    sum ^= load<u32>(entry) ^ load<u32>(entry + load<u32>(load<u32>(cell), 4), 4);
  }
  warmed = sum;
}

/** Gives each name whose guess is right its code. Keeps the cells of the others, and returns their end. */
function confirm(cells: usize, end: usize): usize {
  let kept = cells;
  for (let cell = cells; cell < end; cell += CELL) {
    const name = <usize>load<u32>(cell);
    const entry = <usize>load<u32>(cell, 4);
    const isRight = inline.always(isSame(entry, name));
    store<u64>(name, select(load<u64>(entry) | ((<u64>KNOWN) << 32), load<u64>(name), isRight));
    store<u32>(kept, name);
    kept += select<usize>(0, CELL, isRight);
  }
  return kept;
}

/** Probes the table for each name, and gives it its code. Keeps the cells of unknown names, each with a free slot. */
function search(cells: usize, end: usize): usize {
  let kept = cells;
  for (let cell = cells; cell < end; cell += CELL) {
    const name = <usize>load<u32>(cell);
    const found = inline.always(probe(name));
    if (found & FREE) {
      store<u32>(kept, name);
      store<u32>(kept, found, 4);
      kept += CELL;
    } else {
      giveCode(name, found);
    }
  }
  return kept;
}

/** Takes room and numbers for some entries. Returns the first address and, above it, the first number; or 0. */
function allocate(bytes: u32, count: u32): u64 {
  let before: u64 = 0;
  do {
    before = atomic.load<u64>(counters);
    if (<usize>before + bytes > entriesEnd || <u32>(before >> 32) + count > mostIds) return 0;
  } while (atomic.cmpxchg<u64>(counters, before, before + bytes + ((<u64>count) << 32)) !== before);
  const end = <usize>before + bytes;
  if ((end ^ <usize>before) >> BORDER_BITS) store<u32>(borders + 4 * (end >> BORDER_BITS), end);
  return before;
}

/** Returns false if the volume is full. */
function add(cells: usize, end: usize): bool {
  let bytes: u32 = 0;
  for (let cell = cells; cell < end; cell += CELL) bytes += sizeOf(load<u32>(cell));
  const first = allocate(bytes, <u32>((end - cells) / CELL));
  if (first === 0) return false;
  let entry = <usize>first;
  for (let cell = cells, id = <i32>(first >> 32); cell < end; cell += CELL) {
    const next = inline.always(copyEntry(entry, load<u32>(cell)));
    store<i32>(entry, ~id++);
    entry = next;
  }
  entry = <usize>first;
  for (let cell = cells; cell < end; cell += CELL, entry += sizeOf(entry)) {
    const name = <usize>load<u32>(cell);
    let found = <usize>load<u32>(cell, 4);
    while (found & FREE) found = claim(found - FREE, load<u32>(name), entry) ? entry : probe(name);
    giveCode(name, found);
  }
  return true;
}

/**
 * Replaces the hash of each name with its code, if the volume has it or `mayAdd` it. `cells` is room for a batch.
 * Returns the bytes of the whole names among `length`, or 0 if the volume is full.
 */
export function intern(names: usize, length: u32, cells: usize, mayAdd: bool): u32 {
  const namesEnd = names + length;
  let name = names;
  let end = cells;
  do {
    for (end = cells; end < cells + CELL * BATCH; ) {
      const stated = load<u32>(name, 4);
      const next = name + sizeFor(stated & ~KNOWN);
      if (next > namesEnd || next < name) break;
      store<u32>(end, name);
      store<u32>(end, groupOf(load<u32>(name)), 4);
      end += select<usize>(0, CELL, stated & KNOWN);
      name = next;
    }
    guess(cells, end);
    const missing = search(cells, confirm(cells, end));
    if (mayAdd && missing > cells && !add(cells, missing)) return 0;
  } while (end > cells);
  return <u32>(name - names);
}

/** Moves the slots between two addresses of an earlier table to this one. */
export function rehash(from: usize, to: usize): void {
  for (let old = from; old < to; old += SLOT) {
    const hash = load<u32>(old);
    for (let group = groupOf(hash); hash !== 0; ) {
      const free = inline.always(slotsIn(group, 0));
      if (free === 0) group = groupAfter(group);
      else if (claim(group + SLOT * ctz(free), hash, load<u32>(old, 4))) break;
    }
  }
}
