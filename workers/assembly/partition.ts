// Parts packed ids into the buckets of a sample sort, and ranks the distinct ones of a bucket. An id takes `idSize` bytes,
// from 8 to 32, and orders as those do once its first byte has been turned by `flip`.
// biome-ignore-all lint/correctness/noPrecisionLoss: in AssemblyScript, these literals are 64-bit integers
import { reversed } from './bytes';
import { BYTES } from './entry';
import { sortCells } from './sort';

export let idSize: u32 = 0;
export let flip: u64 = 0;

function digitAt(at: usize): u64 {
  return i64x2.extract_lane(reversed(v128.load64_zero(at)), 0);
}

function copyId(to: usize, from: usize, size: u32): void {
  if (size === 8) store<u64>(to, load<u64>(from));
  else v128.store(to, v128.load(from));
  if (size > 16) v128.store(to + size - 16, v128.load(from + size - 16));
}

function isBefore(a: usize, b: usize, size: u32): bool {
  let at: u32 = 0;
  while (at + 8 < size && load<u64>(a + at) === load<u64>(b + at)) at += 8;
  const turn: u64 = at === 0 ? flip << 56 : 0;
  return (digitAt(a + at) ^ turn) < (digitAt(b + at) ^ turn);
}

/**
 * The guide cuts the range of the splitters into this many slots for each bucket, and has twice the number of splitters
 * below each slot, and one more if a splitter lies within it. Only the ids in such a slot need a search.
 */
const SLOTS: u32 = 16;
/** For each bucket: the first digit of its splitter, one more to end a search, and its slots. */
export const GROUPING_BYTES: u32 = 8 + 8 + 2 * SLOTS;
let slotShift: u64 = 0;
let firstStep: u32 = 0;

function slotOf(digit: u64, lowest: u64, shift: u64, buckets: u32): u32 {
  return <u32>min<u64>((max(digit, lowest) - lowest) >> shift, SLOTS * buckets - 1);
}

/** Fills `heads` with the first digit of each splitter, and the guide behind them. */
function makeGuide(splitters: usize, buckets: u32, heads: usize): void {
  const guide = heads + 16 * buckets;
  memory.fill(heads, 0xff, 16 * buckets);
  for (let i: u32 = 0; i + 1 < buckets; i++) store<u64>(heads + 8 * i, digitAt(splitters + idSize * i) ^ (flip << 56));
  const lowest = load<u64>(heads);
  slotShift = 64 - clz((load<u64>(heads + 8 * (buckets - 2)) - lowest) / (SLOTS * buckets));
  let most: u32 = 0;
  for (let slot: u32 = 0, below: u32 = 0; slot < SLOTS * buckets; slot++) {
    const first = below;
    while (below + 1 < buckets && slotOf(load<u64>(heads + 8 * below), lowest, slotShift, buckets) === slot) below++;
    store<u16>(guide + 2 * slot, 2 * first + <u32>(below > first));
    most = max(most, below - first);
  }
  firstStep = 1 << (31 - clz(most));
}

/** Searches for a few ids together, step by step, so that none waits for its own loads. */
const TOGETHER: u32 = 256;
/** Each id that needs a search has its first digit, its place and its home here. */
const SEARCHES = memory.data(16 * 257, 16);

/** Gives each id its home: the number of splitters that are no larger. */
function classify(ids: usize, count: u32, splitters: usize, heads: usize, buckets: u32, homes: usize): void {
  const size = idSize;
  const turn = flip << 56;
  const shift = slotShift;
  const lowest = load<u64>(heads);
  const guide = heads + 16 * buckets;
  let end = SEARCHES;
  for (let i: u32 = 0; i < count; i++) {
    const digit = inline.always(digitAt(ids + size * i)) ^ turn;
    const slot = <u32>load<u16>(guide + 2 * inline.always(slotOf(digit, lowest, shift, buckets)));
    store<u32>(homes + 4 * i, slot >> 1);
    store<u64>(end, digit);
    store<u32>(end, i, 8);
    store<u32>(end, slot >> 1, 12);
    end += 16 * (slot & 1);
  }
  for (let step = firstStep; step > 0; step >>= 1) {
    const middles = heads + 8 * (step - 1);
    for (let at = SEARCHES; at < end; at += 16) {
      const home = load<u32>(at, 12);
      store<u32>(at, min(home + step * <u32>(load<u64>(at) >= load<u64>(middles + 8 * home)), buckets - 1), 12);
    }
  }
  for (let at = SEARCHES; at < end; at += 16) {
    const i = load<u32>(at, 8);
    let home = load<u32>(at, 12);
    if (size > 8 && home > 0 && load<u64>(at) === load<u64>(heads + 8 * (home - 1))) {
      home = 0;
      for (let step = buckets >> 1; step > 0; step >>= 1)
        if (!isBefore(ids + size * i, splitters + size * (home + step - 1), size)) home += step;
    }
    store<u32>(homes + 4 * i, home);
  }
}

/** Gives each id its home. The buckets are a power of two from 2 on, and `room` has GROUPING_BYTES for each. */
export function classifyIds(ids: usize, count: u32, splitters: usize, buckets: u32, room: usize, homes: usize): void {
  makeGuide(splitters, buckets, room);
  for (let done: u32 = 0; done < count; done += TOGETHER)
    classify(ids + idSize * done, min(count - done, TOGETHER), splitters, room, buckets, homes + 4 * done);
}

/** Replaces each code ~n with word n of `mapped`. */
export function mapCodes(codes: usize, count: u32, mapped: usize): void {
  for (let at = codes; at < codes + 4 * count; at += 4) store<i32>(at, load<i32>(mapped + 4 * ~load<i32>(at)));
}

/** Fills `used` with a byte for each of so many ids: 1 if one of the codes stands for it. */
export function markUsed(codes: usize, count: u32, used: usize, ids: u32): void {
  memory.fill(used, 0, ids);
  for (let at = codes; at < codes + 4 * count; at += 4) store<u8>(used + ~load<i32>(at), 1);
}

/**
 * Copies the ids that are `used` to the output, bucket by bucket, and fills `places` with ~n for the n-th there. `ends`
 * gets the end of each bucket, and one more word. The buckets and the `room` are as for `classifyIds`.
 */
export function groupIds(
  ids: usize,
  count: u32,
  used: usize,
  splitters: usize,
  buckets: u32,
  room: usize,
  places: usize,
  ends: usize,
  output: usize,
): void {
  const size = idSize;
  classifyIds(ids, count, splitters, buckets, room, places);
  memory.fill(ends, 0, 4 * (buckets + 1));
  for (let i: u32 = 0; i < count; i++) {
    if (load<u8>(used + i) === 0) store<u32>(places + 4 * i, buckets);
    const end = ends + 4 * load<u32>(places + 4 * i);
    store<u32>(end, load<u32>(end) + 1);
  }
  for (let end = ends, start: u32 = 0; end <= ends + 4 * buckets; end += 4) {
    const own = load<u32>(end);
    store<u32>(end, start);
    start += own;
  }
  for (let at = places; at < places + 4 * count; at += 4) {
    const end = ends + 4 * load<u32>(at);
    const place = load<u32>(end);
    store<u32>(end, place + 1);
    store<u32>(at, ~place);
  }
  for (let i: u32 = 0; i < count; i++)
    inline.always(copyId(output + size * ~load<u32>(places + 4 * i), ids + size * i, size));
}

/** The first id that equals this one. The table has the addresses of those, and takes the id if it is one of them. */
function firstLike(id: usize, size: u32, table: usize, shift: u64, mask: u32): usize {
  const head = load<u64>(id);
  const tail = load<u64>(id + size - 8);
  let hash = head * 0x9e3779b97f4a7c15 + rotl<u64>(tail, 32);
  if (size > 16) hash = (hash + load<u64>(id, 8)) * 0xc2b2ae3d27d4eb4f + load<u64>(id, 16);
  for (let slot = <u32>(((hash ^ (hash >> 32)) * 0xd6e8feb86659fd93) >> shift); ; slot = (slot + 1) & mask) {
    const held = <usize>load<u32>(table + 4 * slot);
    // An id that is new finds itself in its free slot, without a branch.
    const first = held | (id & (<usize>(held !== 0) - 1));
    let changes = (load<u64>(first) ^ head) | (load<u64>(first + size - 8) ^ tail);
    if (size > 16) changes |= (load<u64>(first, 8) ^ load<u64>(id, 8)) | (load<u64>(first, 16) ^ load<u64>(id, 16));
    if (changes !== 0) continue;
    store<u32>(table + 4 * slot, first);
    return first;
  }
}

/** The bytes that `rankIds` needs for each id, beside its size. */
export const RANKING_BYTES: u32 = 4 + 8 + 33;

/**
 * `runs` has two words for each run of a bucket's `count` ids: its first place among the `ids`, and its end. Writes the
 * distinct ones to the output in their order, and returns their number. `ranks` gets the rank of each id, counted from
 * `first`, at its place. The `table` has 2^bits words, and the `room` is for all ids. The ids are overwritten.
 */
export function rankIds(
  ids: usize,
  count: u32,
  runs: usize,
  runsEnd: usize,
  table: usize,
  bits: u32,
  room: usize,
  first: u32,
  ranks: usize,
  output: usize,
): u32 {
  const size = idSize;
  const cells = room;
  memory.fill(table, 0, 4 << bits);
  let cellsEnd = cells;
  for (let run = runs; run < runsEnd; run += 8) {
    let id = ids + size * load<u32>(run);
    for (let at = ranks + 4 * load<u32>(run), end = ranks + 4 * load<u32>(run, 4); at < end; at += 4, id += size) {
      const like = inline.always(firstLike(id, size, table, 64 - bits, (1 << bits) - 1));
      store<u32>(at, like);
      store<u32>(cellsEnd, id);
      cellsEnd += 4 * <usize>(like === id);
    }
  }

  // For the sort, each distinct id gets an entry, which has the id's address in place of a code.
  const distinct = <u32>(cellsEnd - cells) >> 2;
  let entry = (cells + 4 * count + 15) & ~7;
  for (let cell = cells; cell < cellsEnd; cell += 4, entry += BYTES + size) {
    const id = <usize>load<u32>(cell);
    store<u64>(entry, <u64>id | ((<u64>size) << 32));
    inline.always(copyId(entry + BYTES, id, size));
    store<u64>(entry, load<u64>(id) ^ flip, BYTES);
    store<u32>(cell, entry);
  }
  sortCells(cells, distinct, (entry + 15) & ~15);
  for (let i: u32 = 0; i < distinct; i++) {
    const id = <usize>load<u32>(load<u32>(cells + 4 * i));
    inline.always(copyId(output + size * i, id, size));
    store<u32>(id, first + i);
  }
  for (let run = runs; run < runsEnd; run += 8) {
    for (let at = ranks + 4 * load<u32>(run), end = ranks + 4 * load<u32>(run, 4); at < end; at += 4)
      store<u32>(at, load<u32>(load<u32>(at)));
  }
  return distinct;
}

/** Adds `amount` to so many words, and perhaps to three more. */
export function addToWords(words: usize, count: u32, amount: i32): void {
  for (let at = words; at < words + 4 * count; at += 16) v128.store(at, i32x4.add(v128.load(at), i32x4.splat(amount)));
}
