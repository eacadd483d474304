// The shuffle: hash-partitions pairs by their key, in two passes. Each thread counts its shard's pairs by
// partition; the main thread gives each (shard, partition) a place in one shared array; each thread
// scatters its pairs there.
//
// With 2^bits partitions, a key is split into a partition and a slot, `key >> bits`, that is dense
// within the partition. So a reducer finds a key's state in a small array, with no hash table.
import { scratchInts } from './arrays.js';

const GOLDEN = 0x9e3779b1 | 0;

const scramble = (slot: number): number => Math.imul(slot, GOLDEN) >>> 16;

const partitionOf = (key: number, bits: number): number => (key ^ scramble(key >> bits)) & ((1 << bits) - 1);

export const keyOf = (slot: number, partition: number, bits: number): number =>
  (slot << bits) | ((partition ^ scramble(slot)) & ((1 << bits) - 1));

/**
 * What a pair (a, b) sends. `forward`: b to a. `both`: also a to b. `edges`: the same, but a
 * self-loop sends nothing.
 */
export type Mapper = 'forward' | 'both' | 'edges';

export interface MapTask {
  shard: Int32Array[];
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

function countBlock(pairs: Int32Array, bits: number, both: boolean, loops: boolean, counts: Float64Array): void {
  for (let i = 0; i < pairs.length; i += 2) {
    const a = pairs[i];
    const b = pairs[i + 1];
    if (a === b && !loops) continue;
    counts[partitionOf(a, bits)]++;
    if (both) counts[partitionOf(b, bits)]++;
  }
}

export function count({ shard, mapper, bits }: MapTask): Float64Array {
  const counts = new Float64Array(1 << bits);
  for (const pairs of shard) countBlock(pairs, bits, mapper !== 'forward', mapper !== 'edges', counts);
  return counts;
}

function scatterBlock(
  pairs: Int32Array,
  bits: number,
  both: boolean,
  loops: boolean,
  places: Uint32Array,
  out: Int32Array,
): void {
  for (let i = 0; i < pairs.length; i += 2) {
    const a = pairs[i];
    const b = pairs[i + 1];
    if (a === b && !loops) continue;
    const at = 2 * places[partitionOf(a, bits)]++;
    out[at] = a;
    out[at + 1] = b;
    if (!both) continue;
    const back = 2 * places[partitionOf(b, bits)]++;
    out[back] = b;
    out[back + 1] = a;
  }
}

/** `places` has, for each partition, the index of the pair in `out` where this shard's share starts. */
export function scatter({
  shard,
  mapper,
  bits,
  places,
  out,
}: MapTask & { places: Uint32Array; out: Int32Array }): void {
  for (const pairs of shard) scatterBlock(pairs, bits, mapper !== 'forward', mapper !== 'edges', places, out);
}

/** The values of slot s are `values` from `starts[s]` to `starts[s + 1]`. Valid until the thread's next `gather`. */
export interface Groups {
  starts: Int32Array;
  values: Int32Array;
}

const startsScratch = scratchInts();
const valuesScratch = scratchInts();

/** Gathers the values of each key, by a counting sort. */
export function gather({ pairs, count, bits, slots }: Partition): Groups {
  const starts = startsScratch(slots + 2).fill(0, 0, slots + 2);
  const values = valuesScratch(count);
  for (let i = 0; i < count; i++) starts[(pairs[2 * i] >> bits) + 2]++;
  for (let slot = 2; slot <= slots; slot++) starts[slot] += starts[slot - 1];
  for (let i = 0; i < count; i++) values[starts[(pairs[2 * i] >> bits) + 1]++] = pairs[2 * i + 1];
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
