// Builds adjacency arrays from shuffled edges, and renumbers them by falling degree.
import { inBatches, lookUp, type Range, scratchInts, sharedInts } from '../engine/index.js';
import { gather, keyOf, type Partition, sortRange } from '../engine/shuffle.js';

/** The neighbours of i are `neighbors` from `offsets[i]` to `offsets[i + 1]`: ascending, distinct, and never i. */
export interface Adjacency {
  offsets: Int32Array;
  neighbors: Int32Array;
}

/** Lists of ranks, by rank. Ranks number the nodes by falling degree, so each list starts with its hubs. */
export interface RankedGraph extends Adjacency {
  /** The node of each rank, and the rank of each node. */
  nodes: Int32Array;
  ranks: Int32Array;
  /**
   * For each block of ranks: its first offset, and the degree that all of them have, or else 0. Nearly all blocks have
   * one degree, and this stays in the cache, where `offsets` does not.
   */
  blocks: Int32Array;
}

const BLOCK_BITS = 8;

export function blocksOf(offsets: Int32Array): Int32Array {
  const blocks = sharedInts(2 * Math.ceil(offsets.length / 2 ** BLOCK_BITS));
  for (let first = 0, at = 0; first < offsets.length - 1; first += 2 ** BLOCK_BITS, at += 2) {
    const last = Math.min(first + 2 ** BLOCK_BITS, offsets.length - 1) - 1;
    const degree = offsets[first + 1] - offsets[first];
    blocks[at] = offsets[first];
    blocks[at + 1] = offsets[last + 1] - offsets[last] === degree ? degree : 0;
  }
  return blocks;
}

export function degreeOf(blocks: Int32Array, offsets: Int32Array, rank: number): number {
  return blocks[2 * (rank >> BLOCK_BITS) + 1] || offsets[rank + 1] - offsets[rank];
}

export function offsetOf(blocks: Int32Array, offsets: Int32Array, rank: number): number {
  const at = 2 * (rank >> BLOCK_BITS);
  const degree = blocks[at + 1];
  return degree === 0 ? offsets[rank] : (blocks[at] + Math.imul(degree, rank & ((1 << BLOCK_BITS) - 1))) | 0;
}

const HASH_BITS = 14;
/** For each hash of a neighbour, one more than its place in the partition's lists. */
const seen = new Int32Array(2 ** HASH_BITS);

/** Appends the distinct values of a short list at `start`, and returns their end. */
function appendUnseen(values: Int32Array, from: number, to: number, lists: Int32Array, start: number): number {
  let end = start;
  for (let i = from; i < to; i++) {
    const value = values[i];
    let cell = Math.imul(value, 0x9e3779b1 | 0) >>> (32 - HASH_BITS);
    while (seen[cell] > start && lists[seen[cell] - 1] !== value) cell = (cell + 1) & (2 ** HASH_BITS - 1);
    if (seen[cell] > start) continue;
    lists[end++] = value;
    seen[cell] = end;
  }
  return end;
}

/** Appends the distinct values of a list that is too long for the hash table, and returns their end. */
function appendSorted(values: Int32Array, from: number, to: number, lists: Int32Array, start: number): number {
  sortRange(values, from, to);
  let end = start;
  for (let i = from; i < to; i++) if (i === from || values[i] !== values[i - 1]) lists[end++] = values[i];
  return end;
}

/** Leaves each key's distinct values at the start of the partition, and notes its degree. Returns their end. */
export function keepDistinct({ partition, degrees }: { partition: Partition; degrees: Int32Array }): number {
  const { pairs, index, bits, slots } = partition;
  const { starts, values } = gather(partition);
  seen.fill(0);
  let end = 0;
  for (let slot = 0; slot < slots; slot++) {
    const from = starts[slot];
    const to = starts[slot + 1];
    if (from === to) continue;
    const start = end;
    if (2 * (to - from) > seen.length) end = appendSorted(values, from, to, pairs, start);
    else end = appendUnseen(values, from, to, pairs, start);
    degrees[keyOf(slot, index, bits)] = end - start;
  }
  return end;
}

/** Where the nodes of one degree go. */
export interface DegreeClass {
  degree: number;
  /** The first free rank, and the offset of its list. */
  rank: number;
  offset: number;
}

export interface RankTask extends Range {
  degrees: Int32Array;
  /** The places of this range's nodes. */
  classes: DegreeClass[];
  /** Filled: the rank of each node, the node of each rank, and the offset of each rank's list. */
  ranks: Int32Array;
  nodes: Int32Array;
  offsets: Int32Array;
}

/** Ranks a range of nodes by falling degree, and among equals by falling id. */
export function rankByDegree({ degrees, classes, ranks, nodes, offsets, from, to }: RankTask): void {
  const byDegree = new Map(classes.map((place) => [place.degree, place]));
  for (let node = to - 1; node >= from; node--) {
    const place = byDegree.get(degrees[node]) as DegreeClass;
    ranks[node] = place.rank;
    nodes[place.rank] = node;
    offsets[place.rank++] = place.offset;
    place.offset += place.degree;
  }
}

export interface FillTask extends RankedGraph {
  partition: Partition;
  /** What `keepDistinct` returned. */
  length: number;
}

const ranksScratch = scratchInts();

/** Copies the lists that `keepDistinct` left in a partition to their places, as ranks. */
export function fillLists({ partition, length, ranks, offsets, blocks, neighbors }: FillTask): void {
  const { pairs, index, bits, slots } = partition;
  // Reads that wait for memory get loops of their own, in which they overlap.
  inBatches(0, length, (from, to) => lookUp(ranks, pairs, from, to));
  const own = ranksScratch(slots);
  const count = Math.ceil((ranks.length - index) / 2 ** bits);
  for (let slot = 0; slot < count; slot++) own[slot] = keyOf(slot, index, bits);
  inBatches(0, count, (from, to) => lookUp(ranks, own, from, to));
  let next = 0;
  inBatches(0, count, (from, to) => {
    next = placeLists(pairs, next, own.subarray(from, to), blocks, offsets, neighbors);
  });
}

/** The lists of these ranks follow each other in `lists` from `start` on. Returns their end. */
function placeLists(
  lists: Int32Array,
  start: number,
  ranks: Int32Array,
  blocks: Int32Array,
  offsets: Int32Array,
  neighbors: Int32Array,
): number {
  let next = start;
  for (let i = 0; i < ranks.length; i++) {
    const end = next + degreeOf(blocks, offsets, ranks[i]);
    sortRange(lists, next, end);
    for (let at = offsetOf(blocks, offsets, ranks[i]); next < end; ) neighbors[at++] = lists[next++];
  }
  return next;
}
