// Sorts dictionary entries: a sample sort across threads, and in each bucket the radix sort of assembly/sort.ts.
import { interleave, type Range, scratchInts, sharedInts } from '../arrays.js';
import { heap, take, withHeap, wordsAt } from '../engine/heap.js';
import { kernels } from '../engine/kernels.js';
import { forCells, gather } from './gather.js';
import { type Ranks, rankOf } from './rank.js';

export interface Entries {
  words: Int32Array;
  entries: Int32Array;
}

const SAMPLES_PER_BUCKET = 8;
const SORT_BYTES = 33;

/** The places of the entries in ascending order, inverted for a repeat, and the key of each entry. */
function sorted({ words, entries }: Entries): { order: Int32Array; keyAt(place: number): number } {
  const { at, count } = gather(words, entries);
  const order = take(4 * count);
  kernels.sortEntries(at, count, take(SORT_BYTES * count), order);
  const held = heap.words;
  return { order: wordsAt(order, order + 4 * count), keyAt: (place) => held[held[(at >> 2) + place] >> 2] };
}

/** The entries that part all into `buckets` of about one size. */
export function chooseSplitters({ words, entries, buckets }: Entries & { buckets: number }): Int32Array {
  const size = Math.min(buckets * SAMPLES_PER_BUCKET, entries.length);
  const sample = Int32Array.from({ length: size }, (_, i) => entries[Math.floor((i * entries.length) / size)]);
  return withHeap(() => {
    const { order } = sorted({ words, entries: sample });
    return Int32Array.from({ length: buckets - 1 }, (_, i) => {
      const place = order[Math.floor(((i + 1) * size) / buckets)];
      return sample[place < 0 ? ~place : place];
    });
  });
}

/** Writes [bucket, entry] pairs for a range of entries, ready for the shuffle. */
export function classify({
  words,
  entries,
  splitters,
  from,
  to,
}: Entries & Range & { splitters: Int32Array }): Int32Array {
  const pairs = sharedInts(2 * (to - from));
  const own = entries.subarray(from, to);
  withHeap(() => {
    const bounds = gather(words, splitters);
    const room = take(8 * bounds.count);
    forCells(words, own, ({ at, count }, first) => {
      kernels.classifyEntries(at, count, bounds.at, bounds.count, room);
      interleave(wordsAt(at, at + 4 * count), own.subarray(first), pairs.subarray(2 * first));
    });
  });
  return pairs;
}

const entriesScratch = scratchInts();

/**
 * Sorts a bucket of [any, entry] pairs in place, to [key, entry]. The entry is 0 for a second key of the same id.
 * Returns the number of distinct ids.
 */
function sortBucket(words: Int32Array, pairs: Int32Array): number {
  const count = pairs.length >> 1;
  const entries = entriesScratch(count).subarray(0, count);
  for (let i = 0; i < count; i++) entries[i] = pairs[2 * i + 1];
  return withHeap(() => {
    const { order, keyAt } = sorted({ words, entries });
    let distinct = 0;
    for (let i = 0; i < count; i++) {
      const repeats = order[i] >> 31;
      const place = order[i] ^ repeats;
      pairs[2 * i] = keyAt(place);
      pairs[2 * i + 1] = entries[place] & ~repeats;
      distinct += 1 + repeats;
    }
    return distinct;
  });
}

export const sortBuckets = ({ words, buckets }: { words: Int32Array; buckets: Int32Array[] }): number =>
  buckets.reduce((distinct, pairs) => distinct + sortBucket(words, pairs), 0);

export interface NumberTask extends Ranks {
  /** Sorted buckets, whose first id becomes node `first`. */
  buckets: Int32Array[];
  first: number;
  /** Filled with the node of each rank, and the entry of each node. */
  nodes: Int32Array;
  values: Int32Array;
}

/** Returns the node after its last. */
function numberBucket(pairs: Int32Array, first: number, { table, lowest, nodes, values }: NumberTask): number {
  let next = first;
  for (let i = 0; i < pairs.length; i += 2) {
    if (pairs[i + 1] !== 0) values[next++] = pairs[i + 1];
    nodes[rankOf(table, lowest, pairs[i])] = next - 1;
  }
  return next;
}

export function numberBuckets(task: NumberTask): void {
  let next = task.first;
  for (const pairs of task.buckets) next = numberBucket(pairs, next, task);
}
