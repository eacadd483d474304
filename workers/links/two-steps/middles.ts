// A path of two steps runs from a node through a middle to a candidate. In a whole graph every node is a middle too, and one
// set of lists serves both steps. A subgraph has the complete lists of some nodes, its members, and pairs only those. Its
// middles are all their neighbours, which have ranks and lists of their own.
import { type Blocks, lookUp, sharedInts } from '../../engine/index.js';
import { sortRange } from '../../engine/shuffle.js';
import type { Adjacency, RankedGraph } from '../../graph/neighbors.js';

/** Middles are ranked by falling degree in the whole graph. The list of each has the ranks that it leads to. */
export interface Middles extends Adjacency, Pick<RankedGraph, 'blocks'> {
  /** The degree of each in the whole graph. Empty if that is the length of its list. */
  degrees: Int32Array;
  /** The edges between the ranks that may be paired. */
  edges: Adjacency;
}

const NO_DEGREES = new Int32Array(0);

export const middlesOf = (graph: RankedGraph): Middles => ({ ...graph, degrees: NO_DEGREES, edges: graph });

export interface MemberTask {
  /** Each pair is a member and a middle, as vertices. None is repeated. */
  blocks: Blocks;
  /** For each vertex, its number among the members, or -1. */
  members: Int32Array;
}

/** Notes the degree of each vertex that is a middle. `given` has that of each pair's. */
export function noteDegrees(task: { blocks: Blocks; given: Float64Array[]; degrees: Int32Array }): void {
  const { blocks, given, degrees } = task;
  for (const [block, pairs] of blocks.entries())
    for (let i = 0, own = given[block]; i < own.length; i++) degrees[pairs[2 * i + 1]] = own[i];
}

/** Fills `members`, in the order of the vertices. */
export function numberMembers(task: MemberTask & { ids: Int32Array }): Record<'ids' | 'degrees', Int32Array> {
  const { blocks, members } = task;
  let count = 0;
  for (const pairs of blocks) for (let i = 0; i < pairs.length; i += 2) if (members[pairs[i]]++ === 0) count++;
  const [ids, degrees] = [sharedInts(count), sharedInts(count)];
  for (let vertex = 0, member = 0; vertex < members.length; vertex++) {
    const degree = members[vertex];
    members[vertex] = degree > 0 ? member : -1;
    if (degree === 0) continue;
    ids[member] = task.ids[vertex];
    degrees[member++] = degree;
  }
  return { ids, degrees };
}

/** Fills the members' lists with the ranks of their middles. */
export function fillMembers(task: MemberTask & { middleRanks: Int32Array; graph: RankedGraph }): void {
  const { blocks, members, middleRanks, graph } = task;
  const { offsets, neighbors, ranks } = graph;
  const next = offsets.slice();
  for (const pairs of blocks)
    for (let i = 0; i < pairs.length; i += 2) neighbors[next[ranks[members[pairs[i]]]]++] = middleRanks[pairs[i + 1]];
  for (let u = 0; u < ranks.length; u++) sortRange(neighbors, offsets[u], offsets[u + 1]);
}

/** Fills `reversed` with the same steps, taken backwards. Its lists come out sorted. */
export function reverse({ graph, reversed }: { graph: Adjacency; reversed: Adjacency }): void {
  const { offsets, neighbors } = reversed;
  offsets.fill(0);
  for (let at = 0; at < graph.neighbors.length; at++) offsets[graph.neighbors[at]]++;
  for (let rank = 1; rank < offsets.length; rank++) offsets[rank] += offsets[rank - 1];
  for (let u = graph.offsets.length - 2; u >= 0; u--)
    for (let at = graph.offsets[u]; at < graph.offsets[u + 1]; at++) neighbors[--offsets[graph.neighbors[at]]] = u;
}

/** The edges between members. `vertices` has the vertex of each middle. */
export function edgesWithin(task: { graph: RankedGraph; members: Int32Array; vertices: Int32Array }): Adjacency {
  const { graph, members, vertices } = task;
  const memberAt = (at: number): number => members[vertices[graph.neighbors[at]]];
  let length = 0;
  for (let at = 0; at < graph.neighbors.length; at++) if (memberAt(at) >= 0) length++;
  const offsets = sharedInts(graph.offsets.length);
  const neighbors = sharedInts(length);
  for (let u = 0, end = 0; u < graph.ranks.length; u++) {
    for (let at = graph.offsets[u]; at < graph.offsets[u + 1]; at++)
      if (memberAt(at) >= 0) neighbors[end++] = graph.ranks[memberAt(at)];
    sortRange(neighbors, offsets[u], end);
    offsets[u + 1] = end;
  }
  return { offsets, neighbors };
}

/** Replaces each of the `vertices` with its degree. */
export function toDegrees({ vertices, degrees }: { vertices: Int32Array; degrees: Int32Array }): void {
  lookUp(degrees, vertices);
}
