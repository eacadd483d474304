// Sorts dictionary entries: a sample sort across threads, and a three-way radix quicksort in each bucket.
//
// An entry is compared as a sequence of 32-bit digits. Text is its bytes, four at a time; no id holds
// a NUL, so the padding sorts first. An integer starts with its signed length, and the digits of a
// negative one are inverted.
import { type Range, scratchInts, sharedInts } from '../arrays.js';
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

/**
 * Sorts a bucket of [any, item] pairs in place, with the first of each pair as the item's current digit.
 * Afterwards that first word is the item's rank among the bucket's distinct ids, whose number is returned.
 */
export function sortBucket({ words, entries, integers, pairs }: Entries & { pairs: Int32Array }): number {
  const count = pairs.length >> 1;
  const isFirst = startsScratch(count).fill(0, 0, count);
  const stack: number[] = [];
  const descend = (from: number, to: number, depth: number): void => {
    if (to - from > 1) {
      for (let i = from; i < to; i++) pairs[2 * i] = digitOf(words, entries[pairs[2 * i + 1]], depth, integers);
    }
    stack.push(from, to, depth);
  };
  let seed = 1;
  descend(0, count, 0);
  while (stack.length > 0) {
    const depth = stack.pop() as number;
    const to = stack.pop() as number;
    const from = stack.pop() as number;
    if (to > from) isFirst[from] = 1;
    if (to - from < 2) continue;
    seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
    const pivot = pairs[2 * (from + ((seed >>> 1) % (to - from)))];
    const equal = moveAhead(pairs, from, to, pivot, 0);
    const greater = moveAhead(pairs, equal, to, pivot, 1);
    stack.push(from, equal, depth, greater, to, depth);
    if (pivot === END) isFirst[equal] = 1;
    else descend(equal, greater, depth + 1);
  }
  let distinct = 0;
  for (let i = 0; i < count; i++) {
    distinct += isFirst[i];
    pairs[2 * i] = distinct - 1;
  }
  return distinct;
}

/** Moves the pairs whose digit is below `pivot + slack` to the front, without a branch, and returns their end. */
function moveAhead(pairs: Int32Array, from: number, to: number, pivot: number, slack: number): number {
  const limit = pivot + slack;
  let end = from;
  for (let i = from; i < to; i++) {
    const digit = pairs[2 * i];
    const item = pairs[2 * i + 1];
    pairs[2 * i] = pairs[2 * end];
    pairs[2 * i + 1] = pairs[2 * end + 1];
    pairs[2 * end] = digit;
    pairs[2 * end + 1] = item;
    end += +(digit < limit);
  }
  return end;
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
