// Builds adjacency arrays from shuffled edges, and renumbers them by falling degree.
import type { Range } from '../arrays.js';
import { gather, keyOf, type Partition, sortRange } from '../engine/shuffle.js';

/** The neighbours of i are `neighbors` from `offsets[i]` to `offsets[i + 1]`: ascending, distinct, and never i. */
export interface Adjacency {
  offsets: Int32Array;
  neighbors: Int32Array;
}

/** Leaves each key's sorted, distinct values at the start of the partition, and notes its degree. */
export function distinctNeighbors({ partition, degrees }: { partition: Partition; degrees: Int32Array }): void {
  const { pairs, index, bits, slots } = partition;
  const { starts, values } = gather(partition);
  let end = 0;
  for (let slot = 0; slot < slots; slot++) {
    const from = starts[slot];
    const to = starts[slot + 1];
    if (from === to) continue;
    sortRange(values, from, to);
    const start = end;
    pairs[end++] = values[from];
    for (let i = from + 1; i < to; i++) if (values[i] !== values[i - 1]) pairs[end++] = values[i];
    degrees[keyOf(slot, index, bits)] = end - start;
  }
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

export interface FillTask extends Adjacency {
  partition: Partition;
  ranks: Int32Array;
}

/** Copies the lists that `distinctNeighbors` left in a partition to their places, as ranks. */
export function fillLists({ partition, ranks, offsets, neighbors }: FillTask): void {
  const { pairs, index, bits, slots } = partition;
  let next = 0;
  for (let slot = 0; slot < slots; slot++) {
    const node = keyOf(slot, index, bits);
    if (node >= ranks.length) continue;
    const from = offsets[ranks[node]];
    const to = offsets[ranks[node] + 1];
    for (let i = from; i < to; i++) neighbors[i] = ranks[pairs[next++]];
    sortRange(neighbors, from, to);
  }
}
