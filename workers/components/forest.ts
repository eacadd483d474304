// Union-find. A forest gives each node's parent, which is never larger than the node, so the root of a
// tree is its smallest node.
//
// Several threads may share a forest. Only linking a root needs an atomic operation: every other write
// moves a node that is no root under one of its ancestors, which is right whichever write wins.
import { inBatches, prefetch, type Range, sharedInts } from '../engine/index.js';

type RangeTask = Range & { forest: Int32Array };
type ShardTask = { forest: Int32Array; shard: Int32Array[] };

/** Edges whose parents are fetched together, so that the cache misses overlap. */
const BATCH = 256;
const open = new Int32Array(2 * BATCH);
const parents = new Int32Array(2 * BATCH);

/** Keeps the edges whose ends have different parents, and returns the number of words kept. */
function sift(forest: Int32Array, edges: Int32Array, from: number, to: number): number {
  prefetch(forest, edges, from, to);
  let kept = 0;
  for (let i = from; i < to; i += 2) {
    const a = forest[edges[i]];
    const b = forest[edges[i + 1]];
    open[kept] = edges[i];
    open[kept + 1] = edges[i + 1];
    parents[kept] = a;
    parents[kept + 1] = b;
    kept += +(a !== b) << 1;
  }
  return kept;
}

/** The root of a node, with path halving. */
function find(forest: Int32Array, node: number): number {
  let at = node;
  let parent = forest[at];
  for (let above = forest[parent]; above !== parent; above = forest[parent]) {
    forest[at] = above;
    at = above;
    parent = forest[at];
  }
  return parent;
}

function uniteOpen(forest: Int32Array, length: number, shared: boolean): void {
  prefetch(forest, parents, 0, length);
  for (let i = 0; i < length; i += 2) {
    let a = open[i];
    let b = open[i + 1];
    for (;;) {
      a = find(forest, a);
      b = find(forest, b);
      if (a === b) break;
      const low = Math.min(a, b);
      const high = Math.max(a, b);
      if (!shared) forest[high] = low;
      if (!shared || Atomics.compareExchange(forest, high, high, low) === high) break;
    }
  }
}

/** Contracts a shard of edges into the forest. `shared` says whether other threads are doing the same. */
export function contract({ forest, shard, shared }: ShardTask & { shared: boolean }): void {
  for (const edges of shard) {
    for (let from = 0; from < edges.length; from += 2 * BATCH) {
      uniteOpen(forest, sift(forest, edges, from, Math.min(from + 2 * BATCH, edges.length)), shared);
    }
  }
}

/** The root of a node. Writes nothing, so that it cannot undo the work of a thread that is flattening. */
export function rootOf(forest: Int32Array, node: number): number {
  let at = forest[node];
  for (let parent = forest[at]; parent !== at; parent = forest[at]) at = parent;
  return at;
}

function flattenBatch(forest: Int32Array, from: number, to: number): void {
  prefetch(forest, forest, from, to);
  for (let node = from; node < to; node++) forest[node] = rootOf(forest, node);
}

/** Points each node of a range at its root. Ranges are handed out in ascending order, which keeps paths short. */
export function flatten({ forest, from, to }: RangeTask): void {
  inBatches(from, to, (start, end) => flattenBatch(forest, start, end));
}

/** An edge for each node of a range that is no root, from its code to its root's code: the fewest that keep the components. */
export function spanningEdges({ forest, codes, from, to }: RangeTask & { codes: Int32Array }): Int32Array {
  flatten({ forest, from, to });
  const edges = sharedInts(2 * (to - from));
  let length = 0;
  for (let node = from; node < to; node++) {
    if (forest[node] === node) continue;
    edges[length++] = codes[node];
    edges[length++] = codes[forest[node]];
  }
  return edges.subarray(0, length);
}

/** Makes the second node of each pair the parent of the first. */
export function point({ forest, shard }: ShardTask): void {
  for (const pairs of shard) for (let i = 0; i < pairs.length; i += 2) forest[pairs[i]] = pairs[i + 1];
}
