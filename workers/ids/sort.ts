// Sorts dictionary entries: a sample sort across threads, and in each bucket one digit at a time.
//
// An entry is compared as a sequence of 32-bit digits. Text is its bytes, four at a time; no id holds
// a NUL, so the padding sorts first. An integer starts with its signed length, and the digits of a
// negative one are inverted.
import { type Range, scratchInts, sharedInts } from '../arrays.js';
import { touchEntry } from './dictionary.js';
import { MINUS } from './spelling.js';

export interface Entries {
  words: Int32Array;
  /** The entry of each item to be sorted. */
  entries: Int32Array;
  integers: boolean;
}

const SIGN = 1 << 31;
/** The digit past an entry's end. */
const END = SIGN;

function digitOf(words: Int32Array, entry: number, depth: number, integers: boolean): number {
  const length = words[entry];
  const flip = integers && (words[entry + 1] & 0xff) === MINUS ? -1 : 0;
  if (integers && depth === 0) return length ^ flip;
  const index = integers ? depth - 1 : depth;
  if (4 * index >= length) return END;
  const word = words[entry + 1 + index];
  const bigEndian = (word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24);
  return bigEndian ^ flip ^ SIGN;
}

function compare(words: Int32Array, a: number, b: number, integers: boolean): number {
  for (let depth = 0; ; depth++) {
    const left = digitOf(words, a, depth, integers);
    const right = digitOf(words, b, depth, integers);
    if (left !== right) return left < right ? -1 : 1;
    if (left === END) return 0;
  }
}

const SAMPLES_PER_BUCKET = 8;

/** The entries that part the items into `buckets` of about one size. */
export function chooseSplitters({ words, entries, integers, buckets }: Entries & { buckets: number }): Int32Array {
  const size = buckets * SAMPLES_PER_BUCKET;
  const sample = Array.from({ length: size }, (_, i) => entries[Math.floor((i * entries.length) / size)]);
  sample.sort((a, b) => compare(words, a, b, integers));
  return Int32Array.from({ length: buckets - 1 }, (_, i) => sample[(i + 1) * SAMPLES_PER_BUCKET]);
}

/** Writes [bucket, item] pairs for a range of items, ready for the shuffle. */
export function classify(task: Entries & Range & { splitters: Int32Array }): Int32Array {
  const { words, entries, integers, splitters, from, to } = task;
  const pairs = sharedInts(2 * (to - from));
  for (let item = from; item < to; item++) {
    let low = 0;
    for (let high = splitters.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (compare(words, entries[item], splitters[middle], integers) < 0) high = middle;
      else low = middle + 1;
    }
    pairs[2 * (item - from)] = low;
    pairs[2 * (item - from) + 1] = item;
  }
  return pairs;
}

const startsScratch = scratchInts();
const recordsScratch = scratchInts();
const LONGEST_INSERTION_SORT = 24;

/** Sorts a range of [item, digit] records by digit. Read as one 64-bit integer, a record has its digit on top. */
function sortRecords(records: Int32Array, from: number, to: number): void {
  if (to - from > LONGEST_INSERTION_SORT) {
    new BigInt64Array(records.buffer, 8 * from, to - from).sort();
    return;
  }
  for (let i = from + 1; i < to; i++) {
    const item = records[2 * i];
    const digit = records[2 * i + 1];
    let at = 2 * i;
    for (; at > 2 * from && records[at - 1] > digit; at -= 2) {
      records[at] = records[at - 2];
      records[at + 1] = records[at - 1];
    }
    records[at] = item;
    records[at + 1] = digit;
  }
}

/** Starts the records, and draws their entries into the cache in loops short enough for the misses to overlap. */
function fetchRecords({ words, entries }: Entries, pairs: Int32Array, records: Int32Array): void {
  for (let i = 0; i < pairs.length; i += 2) {
    records[i] = pairs[i + 1];
    records[i + 1] = entries[pairs[i + 1]];
  }
  for (let i = 1; i < pairs.length; i += 2) records[i] = touchEntry(words, records[i]);
}

/** Loads the digits of a range of records at one depth, and returns whether they differ. */
function loadDigits(
  { words, entries, integers }: Entries,
  records: Int32Array,
  from: number,
  to: number,
  depth: number,
): boolean {
  let differences = 0;
  for (let i = from; i < to; i++) {
    records[2 * i + 1] = digitOf(words, entries[records[2 * i]], depth, integers);
    differences |= records[2 * i + 1] ^ records[2 * from + 1];
  }
  return differences !== 0;
}

/**
 * Sorts a bucket of [any, item] pairs in place. Afterwards the first word of a pair is the item's rank among
 * the bucket's distinct ids, whose number is returned.
 */
export function sortBucket(task: Entries & { pairs: Int32Array }): number {
  const { pairs } = task;
  const count = pairs.length >> 1;
  const isFirst = startsScratch(count).fill(0, 0, count);
  const records = recordsScratch(2 * count);
  fetchRecords(task, pairs, records);
  const stack = [0, count, 0];
  while (stack.length > 0) {
    const depth = stack.pop() as number;
    const to = stack.pop() as number;
    const from = stack.pop() as number;
    if (loadDigits(task, records, from, to, depth)) sortRecords(records, from, to);
    for (let start = from, end = from; start < to; start = end) {
      while (end < to && records[2 * end + 1] === records[2 * start + 1]) end++;
      isFirst[start] = 1;
      if (end - start > 1 && records[2 * start + 1] !== END) stack.push(start, end, depth + 1);
    }
  }
  let distinct = 0;
  for (let i = 0; i < count; i++) {
    distinct += isFirst[i];
    pairs[2 * i] = distinct - 1;
    pairs[2 * i + 1] = records[2 * i];
  }
  return distinct;
}

export interface NumberTask {
  /** A sorted bucket, whose first id becomes node `first`. */
  pairs: Int32Array;
  first: number;
  entries: Int32Array;
  /** Filled with the node of each item, and the entry of each node. */
  nodes: Int32Array;
  values: Int32Array;
}

export function numberBucket({ pairs, first, entries, nodes, values }: NumberTask): void {
  for (let i = 0; i < pairs.length; i += 2) {
    const node = first + pairs[i];
    nodes[pairs[i + 1]] = node;
    values[node] = entries[pairs[i + 1]];
  }
}
