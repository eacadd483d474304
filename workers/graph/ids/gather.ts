// Copies entries from the shared table of ids to the heap, where the kernels can reach them.
import { NULL_CELL } from '../../assembly/constants.js';
import {
  copyBytes,
  heap,
  inBatches,
  kernels,
  prefetch,
  putAscii,
  putWords,
  scratchInts,
  take,
  withHeap,
} from '../../engine/index.js';
import { entryWords, type IdTable, type Packing, unpackedLength } from './table.js';

/** `count` cells, as assembly/format.ts describes them, and the bytes that their entries take. */
export interface Cells {
  at: number;
  count: number;
  bytes: number;
}

/** About this many entries are fetched at a time. */
const STEP_CELLS = 512;
const BATCH_CELLS = 2 ** 15;
const BATCH_BYTES = 2 ** 18;
/** Entries with no more than this many words for each between them are copied at once, with what lies between. */
const CLOSE_WORDS = 32;
const LONGEST_SPAN = 2 ** 16;

const endsScratch = scratchInts();

/** The words that some entries take. It draws both their ends into the cache. */
function sizeOf(words: Int32Array, entries: Int32Array, from: number, to: number): number {
  prefetch(words, entries, from, to);
  const ends = endsScratch(to - from);
  let size = 0;
  for (let i = from; i < to; i++) {
    const own = entryWords(words[entries[i] + 1]);
    ends[i - from] = entries[i] + own - 1;
    size += own;
  }
  prefetch(words, ends, 0, to - from);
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
    // The labels of a node at several thresholds are mostly the same.
    if (i > from && entry === entries[i - 1]) {
      target[(cells >> 2) + i] = target[(cells >> 2) + i - 1];
      continue;
    }
    const size = entryWords(words[entry + 1]);
    target[(cells >> 2) + i] = out << 2;
    for (let word = 0; word < size; word++) target[out + word] = words[entry + word];
    out += size;
  }
}

/** The words from the first of some entries to the end of the last, if they lie close together. */
function spanOf(words: Int32Array, entries: Int32Array, from: number, to: number): Int32Array | undefined {
  let first = entries[from];
  let last = first;
  for (let i = from; i < to; i++) {
    first = Math.min(first, entries[i]);
    last = Math.max(last, entries[i]);
  }
  if (last - first >= CLOSE_WORDS * (to - from)) return undefined;
  const span = words.subarray(first, last + entryWords(words[last + 1]));
  return span.byteLength < LONGEST_SPAN ? span : undefined;
}

/** Points cells into a copy of a span, whose word 0 would be at `origin`. Returns the words that their entries take. */
function pointCells(entries: Int32Array, from: number, to: number, cells: number, origin: number): number {
  const target = heap.words;
  let size = 0;
  for (let i = from; i < to; i++) {
    target[(cells >> 2) + i] = (origin + entries[i]) << 2;
    size += entryWords(target[origin + entries[i] + 1]);
  }
  return size;
}

/** Stops once the entries take `enough` bytes, though only after a whole number of rows of `width` entries. */
function gather(words: Int32Array, entries: Int32Array, enough: number, width: number): Cells {
  const cells = { at: take(4 * entries.length), count: 0, bytes: 0 };
  for (let rows = Math.ceil(STEP_CELLS / Math.max(width, 2)); cells.count < entries.length && cells.bytes < enough; ) {
    const from = cells.count;
    const to = Math.min(from + rows * width, entries.length);
    const span = spanOf(words, entries, from, to);
    const bytes = span ? 0 : 4 * sizeOf(words, entries, from, to);
    if (span) {
      const at = take(span.byteLength);
      copyBytes(span, heap.bytes, at);
      cells.bytes += 4 * pointCells(entries, from, to, cells.at, (at - span.byteOffset + words.byteOffset) / 4);
    } else if (bytes > enough && rows > 1) {
      rows >>= 1;
      continue;
    } else {
      copyEntries(words, entries, from, to, cells.at, take(bytes));
      cells.bytes += bytes;
    }
    cells.count = to;
  }
  return cells;
}

function areConsecutive(entries: Int32Array, size: number, from: number, to: number): boolean {
  for (let i = from + 1; i < to; i++) if (entries[i] - entries[i - 1] !== size) return false;
  return true;
}

function copyPacked(words: Int32Array, entries: Int32Array, size: number, at: number, from: number, to: number): void {
  const target = heap.words;
  prefetch(words, entries, from, to);
  for (let i = from, out = (at >> 2) + size * from; i < to; i++, out += size) {
    for (let word = 0; word < size; word += 2) {
      target[out + word] = words[entries[i] + word];
      target[out + word + 1] = words[entries[i] + word + 1];
    }
  }
}

/** Makes entries of so many packed ids on the heap. */
export function unpackedCells(packed: number, count: number, packing: Packing): Cells {
  const at = take(4 * count);
  const { shape, traits, size, stem } = packing;
  const output = take(4 * count * entryWords(unpackedLength(packing)));
  const end =
    stem === undefined
      ? kernels.unpackIds(packed, count, shape, traits, at, output)
      : kernels.unpackTails(packed, count, size, putAscii(stem), at, output);
  return { at, count, bytes: end - output };
}

function gatherPacked(words: Int32Array, packing: Packing, entries: Int32Array, enough: number, width: number): Cells {
  const count = Math.min(entries.length, width * Math.ceil(enough / (4 * width * entryWords(unpackedLength(packing)))));
  const packed = take(packing.size * count);
  const size = packing.size / 4;
  inBatches(0, count, (from, to) => {
    if (!areConsecutive(entries, size, from, to)) copyPacked(words, entries, size, packed, from, to);
    else copyBytes(words.subarray(entries[from], entries[to - 1] + size), heap.bytes, packed + 4 * size * from);
  });
  return unpackedCells(packed, count, packing);
}

/** A null borrows the first entry while its batch is gathered. */
const entriesFor = ({ words }: IdTable, values: Int32Array, mayHaveNulls: boolean): Int32Array =>
  words?.length && mayHaveNulls ? values.map((entry) => Math.max(entry, 0)) : values;

/** The cells of the first of some values, and of more until their entries take `enough` bytes. */
function firstCells(
  { words, packing }: IdTable,
  values: Int32Array,
  entries: Int32Array,
  enough: number,
  width: number,
): Cells {
  if (!words?.length) return { at: putWords(entries), count: entries.length, bytes: 0 };
  const cells = packing ? gatherPacked(words, packing, entries, enough, width) : gather(words, entries, enough, width);
  for (let i = 0; entries.buffer !== values.buffer && i < cells.count; i++)
    if (values[i] === NULL_CELL) heap.words[(cells.at >> 2) + i] = NULL_CELL;
  return cells;
}

/** `values` are what the table holds for some nodes. */
export const allCells = (ids: IdTable, values: Int32Array, mayHaveNulls: boolean): Cells =>
  firstCells(ids, values, entriesFor(ids, values, mayHaveNulls), Infinity, 1);

/** Visits those cells in batches that stay in the cache, each with the place of its first value. */
export function forCells(
  ids: IdTable,
  values: Int32Array,
  visit: (cells: Cells, from: number) => void,
  { width, mayHaveNulls }: { width: number; mayHaveNulls: boolean },
): void {
  const entries = entriesFor(ids, values, mayHaveNulls);
  for (let from = 0; from < values.length; ) {
    from += withHeap(() => {
      const some = entries.subarray(from, from + BATCH_CELLS * width);
      const cells = firstCells(ids, values.subarray(from), some, BATCH_BYTES * Math.ceil(width / 3), width);
      visit(cells, from);
      return cells.count;
    });
  }
}
