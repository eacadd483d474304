// The edges of each node as a linked list, which one pass builds: a search may need only a few of them.
//
// Edge e has the slots 2e + 2 and 2e + 3, one for each direction, and slot 0 ends a list.
import { inBatches, prefetch } from '../engine/cache.js';

export interface Lists {
  /** The first slot of each node. */
  heads: Int32Array;
  /** For each slot, the node that it leads to and then the next slot. */
  links: Int32Array;
  /** For half of each slot's number, the strength of its edge. */
  strengths?: Float64Array;
}

export interface LinkTask extends Lists {
  edges: Int32Array;
  weights?: Float64Array;
  sign: number;
  /** How many edges come before these. */
  before: number;
}

function linkBatch(
  edges: Int32Array,
  heads: Int32Array,
  links: Int32Array,
  first: number,
  from: number,
  to: number,
): void {
  prefetch(heads, edges, from, to);
  for (let i = from; i < to; i++) {
    const slot = first + i;
    links[2 * slot] = edges[i ^ 1];
    links[2 * slot + 1] = Atomics.exchange(heads, edges[i], slot);
  }
}

export function link({ edges, weights, sign, before, heads, links, strengths }: LinkTask): void {
  inBatches(0, edges.length, (from, to) => linkBatch(edges, heads, links, 2 * before + 2, from, to));
  if (weights && strengths) for (let i = 0; i < weights.length; i++) strengths[before + 1 + i] = sign * weights[i];
}
