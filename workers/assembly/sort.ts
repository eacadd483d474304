// Sorts entries by their bytes. A cell holds the address of an entry.
//
// The sort is a radix sort from the front, of records that carry eight bytes of their entry as one number, a
// digit. It goes back to the entries only for records whose digits are equal. No text holds a NUL, but for the
// first byte of a shared value, and all integers are equally long. So the zeros behind an entry's end sort first and
// never tie with real bytes.
import { firstLanes, reversed } from './bytes';
import { BYTES, lengthOf } from './entry';

/** Set in the cell of an entry that equals the one before. */
export const REPEAT: u32 = 1;
/** A record is a digit, and then the entry's address. */
const RECORD: usize = 16;
const LONGEST_INSERTION_SORT: usize = 24;
const MOST_RADIX_BITS: u32 = 13;
const COUNTS = memory.data(4 << 13, 16);

export function digitOf(entry: usize, depth: u32): u64 {
  const left = <i32>(lengthOf(entry) - depth);
  const bytes = v128.and(v128.load(entry + depth, BYTES), firstLanes(min(left, 8)));
  return i64x2.extract_lane(reversed(bytes), 0);
}

/** Compares two entries that are equal before `from`. */
export function compare(a: usize, b: usize, from: u32): i32 {
  let depth = from;
  let left: u64 = 0;
  let right: u64 = 0;
  do {
    left = inline.always(digitOf(a, depth));
    right = inline.always(digitOf(b, depth));
    depth += 8;
  } while (left === right && depth <= lengthOf(a));
  return <i32>(left > right) - <i32>(left < right);
}

function entryOf(record: usize): usize {
  return load<u32>(record, 8);
}

function insertionSort(from: usize, to: usize, depth: u32): void {
  for (let next = from + RECORD; next < to; next += RECORD) {
    const digit = load<u64>(next);
    if (load<u64>(next - RECORD) < digit) continue;
    const record = v128.load(next);
    const entry = entryOf(next);
    let at = next;
    for (; at > from; at -= RECORD) {
      const before = load<u64>(at - RECORD);
      if (before < digit || (before === digit && compare(entryOf(at - RECORD), entry, depth) <= 0)) break;
      v128.store(at, v128.load(at - RECORD));
    }
    v128.store(at, record);
  }
}

function loadDigits(from: usize, to: usize, depth: u32): void {
  for (let at = from; at < to; at += RECORD) store<u64>(at, inline.always(digitOf(entryOf(at), depth)));
}

/** Ranges that wait to be sorted, each as its start, its end and its depth. */
let stackEnd: usize = 0;

function sortLater(from: usize, to: usize, depth: u32): void {
  if (to - from <= LONGEST_INSERTION_SORT * RECORD) {
    insertionSort(from, to, depth);
    return;
  }
  v128.store(stackEnd, i32x4(<i32>from, <i32>to, depth, 0));
  stackEnd += 16;
}

/** Parts a range by the first bits in which its digits differ or, if they are all equal, takes the next digits. */
function part(from: usize, to: usize, depth: u32, spare: usize): void {
  let changes: u64 = 0;
  for (let at = from; at < to; at += RECORD) changes |= load<u64>(at) ^ load<u64>(from);
  if (changes === 0) {
    if (lengthOf(entryOf(from)) < depth + 8) return;
    loadDigits(from, to, depth + 8);
    sortLater(from, to, depth + 8);
    return;
  }
  const same = clz(changes);
  const bits = min<u32>(33 - clz(<u32>((to - from) / RECORD)), MOST_RADIX_BITS);
  const shift = <u64>(64 - bits);
  const countsEnd = COUNTS + (4 << bits);
  memory.fill(COUNTS, 0, 4 << bits);
  for (let at = from; at < to; at += RECORD) {
    const cell = COUNTS + 4 * <usize>((load<u64>(at) << same) >> shift);
    store<u32>(cell, load<u32>(cell) + <u32>RECORD);
    v128.store(spare + at - from, v128.load(at));
  }
  let sizes: usize = 0;
  for (let cell = COUNTS, start = from; cell < countsEnd; cell += 4) {
    const size = load<u32>(cell);
    store<u32>(cell, start);
    start += size;
    sizes |= size;
  }
  for (let at = spare; at < spare + to - from; at += RECORD) {
    const cell = COUNTS + 4 * <usize>((load<u64>(at) << same) >> shift);
    v128.store(load<u32>(cell), v128.load(at));
    store<u32>(cell, load<u32>(cell) + <u32>RECORD);
  }
  // Where all parts are short, one pass sorts them, with no branch for each that could be mispredicted.
  if (sizes <= LONGEST_INSERTION_SORT * RECORD) {
    insertionSort(from, to, depth);
    return;
  }
  for (let cell = COUNTS, start = from; cell < countsEnd; cell += 4) {
    const end = <usize>load<u32>(cell);
    if (end - start > RECORD) sortLater(start, end, depth);
    start = end;
  }
}

/** Sorts the cells by their entries. `room` has 33 bytes for each. */
export function sortCells(cells: usize, count: u32, room: usize): void {
  const end = room + RECORD * count;
  const stack = end + RECORD * count;
  for (let i: u32 = 0; i < count; i++) store<u32>(room + RECORD * i, load<u32>(cells + 4 * i), 8);
  loadDigits(room, end, 0);
  stackEnd = stack;
  sortLater(room, end, 0);
  while (stackEnd > stack) {
    stackEnd -= 16;
    part(load<u32>(stackEnd), load<u32>(stackEnd, 4), load<u32>(stackEnd, 8), end);
  }
  for (let at = room, out = cells; at < end; at += RECORD, out += 4) {
    const repeats =
      at > room && load<u64>(at) === load<u64>(at - RECORD) && compare(entryOf(at), entryOf(at - RECORD), 0) === 0;
    store<u32>(out, <u32>entryOf(at) | (repeats ? REPEAT : 0));
  }
}
