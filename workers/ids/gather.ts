// Copies entries from the shared dictionary to the heap, where the kernels can reach them.
import { heap, putWords, take, withHeap } from '../engine/heap.js';
import { BATCH, entryWords } from './dictionary.js';

/** `count` cells, as assembly/format.ts describes them, and the bytes that their entries take. */
export interface Cells {
  at: number;
  count: number;
  bytes: number;
}

const BATCH_CELLS = 2 ** 15;
const BATCH_BYTES = 2 ** 18;
/** Takes the sum of the early loads, so that the compiler keeps them. */
const warmed = new Int32Array(1);

/** The words that some entries take. Reading both their ends first lets the cache misses overlap. */
function sizeOf(words: Int32Array, entries: Int32Array, from: number, to: number): number {
  let size = 0;
  for (let i = from; i < to; i++) size += entryWords(words[entries[i] + 1]);
  let sum = 0;
  for (let i = from; i < to; i++) sum ^= words[entries[i] + entryWords(words[entries[i] + 1]) - 1];
  warmed[0] = sum;
  return size;
}

function copyEntries(
  words: Int32Array,
  entries: Int32Array,
  from: number,
  to: number,
  cells: number,
  at: number,
): void {
  const target = heap.words;
  let out = at >> 2;
  for (let i = from; i < to; i++) {
    const entry = entries[i];
    const size = entryWords(words[entry + 1]);
    target[(cells >> 2) + i] = out << 2;
    for (let word = 0; word < size; word++) target[out + word] = words[entry + word];
    out += size;
  }
}

/** Stops once the entries take `enough` bytes, though only after a whole number of rows of `width` entries. */
export function gather(words: Int32Array, entries: Int32Array, enough = Number.POSITIVE_INFINITY, width = 1): Cells {
  const cells = { at: take(4 * entries.length), count: 0, bytes: 0 };
  for (let rows = BATCH; cells.count < entries.length && cells.bytes < enough; ) {
    const to = Math.min(cells.count + rows * width, entries.length);
    const bytes = 4 * sizeOf(words, entries, cells.count, to);
    if (bytes > enough && rows > 1) {
      rows >>= 1;
      continue;
    }
    copyEntries(words, entries, cells.count, to, cells.at, take(bytes));
    cells.count = to;
    cells.bytes += bytes;
  }
  return cells;
}

/**
 * Visits the cells of some values in batches that stay in the cache, each with the place of its first value.
 * Without `words`, the values are small integers.
 */
export function forCells(
  words: Int32Array | undefined,
  values: Int32Array,
  visit: (cells: Cells, from: number) => void,
  width = 1,
): void {
  for (let from = 0; from < values.length; ) {
    from += withHeap(() => {
      const some = values.subarray(from, from + BATCH_CELLS * width);
      const cells = words
        ? gather(words, some, BATCH_BYTES, width)
        : { at: putWords(some), count: some.length, bytes: 0 };
      visit(cells, from);
      return cells.count;
    });
  }
}
