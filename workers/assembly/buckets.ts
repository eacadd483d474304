// Lists runs of entries as cells, parts them into the buckets of a sample sort, and copies them in the cells' order.
import { anyWithin } from './bytes';
import { BYTES, copyEntry, lengthOf, sizeOf } from './entry';
import { compare, digitOf, REPEAT } from './sort';

/** Gives each entry from `start` to `end` a cell, and returns their number. */
export function listEntries(start: usize, end: usize, cells: usize): u32 {
  let cell = cells;
  for (let entry = start; entry < end; entry += sizeOf(entry), cell += 4) store<u32>(cell, entry);
  return <u32>(cell - cells) >> 2;
}

/** Whether an entry has the first `length` bytes of another, which is at least that long. */
function startsAlike(entry: usize, other: usize, length: u32): bool {
  if (lengthOf(entry) < length) return false;
  for (let at: u32 = 0; at < length; at += 16) {
    const changes = i8x16.ne(v128.load(entry + at, BYTES), v128.load(other + at, BYTES));
    if (inline.always(anyWithin(changes, length - at))) return false;
  }
  return true;
}

/** The number of splitters that are no larger than the entry. */
function homeOf(entry: usize, splitters: usize, splitterCount: u32): u32 {
  let below: u32 = 0;
  for (let step = (splitterCount + 1) >> 1; step > 0; step >>= 1) {
    if (compare(entry, load<u32>(splitters + 4 * (below + step - 1)), 0) >= 0) below += step;
  }
  return below;
}

/**
 * Gives each cell its home: the number of splitters that are no larger than its entry. The splitters are cells in
 * ascending order, one fewer than a power of two. `room` has eight bytes for each splitter and each cell.
 */
export function classifyEntries(
  cells: usize,
  count: u32,
  splitters: usize,
  splitterCount: u32,
  room: usize,
  homes: usize,
): void {
  const first = <usize>load<u32>(splitters);
  const last = <usize>load<u32>(splitters + 4 * (splitterCount - 1));
  // Whatever lies between the first and the last starts as both do.
  let depth: u32 = 0;
  const shorter = min(lengthOf(first), lengthOf(last));
  while (depth < shorter && load<u8>(first + depth, BYTES) === load<u8>(last + depth, BYTES)) depth++;
  for (let i: u32 = 0; i < splitterCount; i++) store<u64>(room + 8 * i, digitOf(load<u32>(splitters + 4 * i), depth));
  const digits = room + 8 * splitterCount;
  for (let i: u32 = 0; i < count; i++) {
    const entry = <usize>load<u32>(cells + 4 * i);
    store<u64>(digits + 8 * i, inline.always(digitOf(entry, min(depth, lengthOf(entry)))));
    store<u32>(homes + 4 * i, 0);
  }
  // The binary searches go step by step together, so that none waits for its own loads.
  for (let step = (splitterCount + 1) >> 1; step > 0; step >>= 1) {
    const middles = room + 8 * (step - 1);
    for (let i: u32 = 0; i < count; i++) {
      const below = load<u32>(homes + 4 * i);
      store<u32>(homes + 4 * i, below + select(step, 0, load<u64>(digits + 8 * i) >= load<u64>(middles + 8 * below)));
    }
  }
  for (let i: u32 = 0; i < count; i++) {
    const entry = <usize>load<u32>(cells + 4 * i);
    const below = load<u32>(homes + 4 * i);
    const isTie = load<u64>(digits + 8 * i) === load<u64>(room + 8 * (max<u32>(below, 1) - 1));
    if (isTie || !inline.always(startsAlike(entry, first, depth)))
      store<u32>(homes + 4 * i, homeOf(entry, splitters, splitterCount));
  }
}

/** Copies the entries by their `homes`, and counts the words and entries of each bucket. Returns their end. */
export function groupEntries(
  cells: usize,
  count: u32,
  homes: usize,
  buckets: u32,
  sizes: usize,
  counts: usize,
  output: usize,
): usize {
  memory.fill(sizes, 0, 4 * buckets);
  memory.fill(counts, 0, 4 * buckets);
  for (let i: usize = 0; i < 4 * count; i += 4) {
    const home = 4 * load<u32>(homes + i);
    store<u32>(sizes + home, load<u32>(sizes + home) + sizeOf(load<u32>(cells + i)));
    store<u32>(counts + home, load<u32>(counts + home) + 1);
  }
  // For a while, each size is the address for its bucket's next entry.
  let end = output;
  for (let size = sizes; size < sizes + 4 * buckets; size += 4) {
    const bytes = load<u32>(size);
    store<u32>(size, end);
    end += bytes;
  }
  for (let i: usize = 0; i < 4 * count; i += 4) {
    const next = sizes + 4 * load<u32>(homes + i);
    store<u32>(next, inline.always(copyEntry(load<u32>(next), load<u32>(cells + i))));
  }
  for (let size = sizes, start = output; size < sizes + 4 * buckets; size += 4) {
    const next = <usize>load<u32>(size);
    store<u32>(size, (next - start) >> 2);
    start = next;
  }
  return end;
}

/** Returns the end of the copies. */
export function copyEntries(cells: usize, count: u32, output: usize): usize {
  let out = output;
  for (let cell = cells; cell < cells + 4 * count; cell += 4) {
    out = inline.always(copyEntry(out, load<u32>(cell) & ~REPEAT));
  }
  return out;
}

/** Replaces each cell with the word of its copy, counted from `first`, and lists the ranks. A repeat's is inverted. */
export function indexEntries(cells: usize, count: u32, first: u32, ranks: usize): void {
  let word = first;
  for (let i: usize = 0; i < 4 * count; i += 4) {
    const cell = load<u32>(cells + i);
    store<u32>(ranks + i, load<u32>(cell & ~REPEAT) ^ -(cell & REPEAT));
    store<u32>(cells + i, word);
    word += sizeOf(cell & ~REPEAT) >> 2;
  }
}
