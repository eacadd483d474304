// The shuffle: hash-partitions pairs by their key, in two passes. Each thread counts its shard's pairs by
// partition; the main thread gives each (shard, partition) a place in one shared array; each thread
// scatters its pairs there.
//
// Keys are dense, so their low bits are hash enough, as in Hadoop's default partitioner. The other bits,
// `key >> bits`, are a slot that is dense within the partition: a reducer needs no hash table for its keys.
// The short loops are unrolled, because V8's own work for each turn is more than their bodies.
import { scratchInts } from './arrays.js';

export const partitionOf = (key: number, bits: number): number => key & ((1 << bits) - 1);

export const keyOf = (slot: number, partition: number, bits: number): number => (slot << bits) | partition;

/**
 * What a pair (a, b) sends. `forward`: b to a. `both`: also a to b. `edges`: the same, but a self-loop sends
 * nothing. `ends`: the n-th pair sends 2n to a and 2n + 1 to b, the numbers of its two ends.
 */
export type Mapper = 'forward' | 'both' | 'edges' | 'ends';

export interface MapTask {
  shard: Iterable<Int32Array>;
  mapper: Mapper;
  bits: number;
}

/** One partition of [key, value] pairs, at the start of `pairs`. */
export interface Partition {
  pairs: Int32Array;
  count: number;
  index: number;
  bits: number;
  /** One more than the largest slot. */
  slots: number;
}

function countKeys(pairs: Int32Array, stride: number, bits: number, counts: Int32Array): void {
  let i = 0;
  for (const odd = pairs.length % (4 * stride); i < odd; i += stride) counts[partitionOf(pairs[i], bits)]++;
  for (; i < pairs.length; i += 4 * stride) {
    counts[partitionOf(pairs[i], bits)]++;
    counts[partitionOf(pairs[i + stride], bits)]++;
    counts[partitionOf(pairs[i + 2 * stride], bits)]++;
    counts[partitionOf(pairs[i + 3 * stride], bits)]++;
  }
}

function uncountLoops(pairs: Int32Array, bits: number, counts: Int32Array): void {
  for (let i = 0; i < pairs.length; i += 2) if (pairs[i] === pairs[i + 1]) counts[partitionOf(pairs[i], bits)] -= 2;
}

export function count({ shard, mapper, bits }: MapTask): Int32Array {
  const counts = new Int32Array(1 << bits);
  for (const pairs of shard) {
    countKeys(pairs, mapper === 'forward' ? 2 : 1, bits, counts);
    if (mapper === 'edges') uncountLoops(pairs, bits, counts);
  }
  return counts;
}

function send(key: number, value: number, bits: number, places: Int32Array, out: Int32Array): void {
  const at = 2 * places[partitionOf(key, bits)]++;
  out[at] = key;
  out[at + 1] = value;
}

function sendBoth(a: number, b: number, bits: number, places: Int32Array, out: Int32Array): void {
  send(a, b, bits, places, out);
  send(b, a, bits, places, out);
}

function scatterForward(pairs: Int32Array, bits: number, places: Int32Array, out: Int32Array): void {
  let i = 0;
  for (const odd = pairs.length % 8; i < odd; i += 2) send(pairs[i], pairs[i + 1], bits, places, out);
  for (; i < pairs.length; i += 8) {
    send(pairs[i], pairs[i + 1], bits, places, out);
    send(pairs[i + 2], pairs[i + 3], bits, places, out);
    send(pairs[i + 4], pairs[i + 5], bits, places, out);
    send(pairs[i + 6], pairs[i + 7], bits, places, out);
  }
}

function scatterBoth(pairs: Int32Array, bits: number, places: Int32Array, out: Int32Array): void {
  let i = 0;
  for (const odd = pairs.length % 6; i < odd; i += 2) sendBoth(pairs[i], pairs[i + 1], bits, places, out);
  for (; i < pairs.length; i += 6) {
    sendBoth(pairs[i], pairs[i + 1], bits, places, out);
    sendBoth(pairs[i + 2], pairs[i + 3], bits, places, out);
    sendBoth(pairs[i + 4], pairs[i + 5], bits, places, out);
  }
}

function scatterEdges(pairs: Int32Array, bits: number, places: Int32Array, out: Int32Array): void {
  for (let i = 0; i < pairs.length; i += 2)
    if (pairs[i] !== pairs[i + 1]) sendBoth(pairs[i], pairs[i + 1], bits, places, out);
}

function scatterEnds(pairs: Int32Array, bits: number, places: Int32Array, out: Int32Array, first: number): void {
  for (let i = 0; i < pairs.length; i++) send(pairs[i], (first + i) | 0, bits, places, out);
}

const scatterers = { forward: scatterForward, both: scatterBoth, edges: scatterEdges, ends: scatterEnds };

export interface ScatterTask extends MapTask {
  /** How many pairs come before the shard. */
  first: number;
  /** For each partition, the index of the pair in `out` where this shard's share starts. */
  places: Int32Array;
  out: Int32Array;
}

export function scatter({ shard, mapper, bits, first, places, out }: ScatterTask): void {
  let ends = 2 * first;
  for (const pairs of shard) {
    scatterers[mapper](pairs, bits, places, out, ends);
    ends += pairs.length;
  }
}

/** The values of slot s are `values` from `starts[s]` to `starts[s + 1]`. Valid until the thread's next `gather`. */
export interface Groups {
  starts: Int32Array;
  values: Int32Array;
}

const startsScratch = scratchInts();
const valuesScratch = scratchInts();

function countSlots(pairs: Int32Array, length: number, bits: number, starts: Int32Array): void {
  let i = 0;
  for (const odd = length % 8; i < odd; i += 2) starts[(pairs[i] >> bits) + 2]++;
  for (; i < length; i += 8) {
    starts[((pairs[i] >> bits) + 2) | 0]++;
    starts[((pairs[i + 2] >> bits) + 2) | 0]++;
    starts[((pairs[i + 4] >> bits) + 2) | 0]++;
    starts[((pairs[i + 6] >> bits) + 2) | 0]++;
  }
}

function placeValues(pairs: Int32Array, length: number, bits: number, starts: Int32Array, values: Int32Array): void {
  let i = 0;
  for (const odd = length % 8; i < odd; i += 2) values[starts[(pairs[i] >> bits) + 1]++] = pairs[i + 1];
  for (; i < length; i += 8) {
    values[starts[((pairs[i] >> bits) + 1) | 0]++] = pairs[i + 1];
    values[starts[((pairs[i + 2] >> bits) + 1) | 0]++] = pairs[i + 3];
    values[starts[((pairs[i + 4] >> bits) + 1) | 0]++] = pairs[i + 5];
    values[starts[((pairs[i + 6] >> bits) + 1) | 0]++] = pairs[i + 7];
  }
}

/** Gathers the values of each key, by a counting sort. */
export function gather({ pairs, count, bits, slots }: Partition): Groups {
  const starts = startsScratch(slots + 2).fill(0, 0, slots + 2);
  const values = valuesScratch(count);
  countSlots(pairs, 2 * count, bits, starts);
  for (let slot = 2; slot <= slots; slot++) starts[slot] += starts[slot - 1];
  placeValues(pairs, 2 * count, bits, starts, values);
  return { starts, values };
}

const LONGEST_INSERTION_SORT = 32;

export function sortRange(values: Int32Array, from: number, to: number): void {
  if (to - from > LONGEST_INSERTION_SORT) {
    values.subarray(from, to).sort();
    return;
  }
  for (let i = from + 1; i < to; i++) {
    const value = values[i];
    let at = i;
    for (; at > from && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}
