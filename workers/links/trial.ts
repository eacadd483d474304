// The pairs that a metric is judged by: test edges, and a sample of pairs that are no edge.
//
// Test edges are distinct pairs of nodes, each with the smaller first, in the order of their greater and then their
// smaller node. What is drawn depends on the graph and the seed alone, not on the order of rows or the threads.
import { type Blocks, firstWhere, sharedInts, totalLength } from '../engine/index.js';
import { Random } from '../engine/random.js';
import type { RankedGraph } from '../graph/neighbors.js';
import { adjacent } from './lists.js';

/** As little-endian 64-bit integers, pairs have the order of test edges. */
function sortPairs({ buffer, length }: Int32Array): void {
  new BigUint64Array(buffer, 0, length / 2).sort();
}

export function isTestEdge(tests: Int32Array, a: number, b: number): boolean {
  const at = 2 * firstWhere(tests.length / 2, (i) => (tests[2 * i + 1] - b || tests[2 * i] - a) >= 0);
  return tests[at] === a && tests[at + 1] === b;
}

/** Says of each of `total` items in turn whether it is among `wanted` that are drawn at random. */
function drawing(wanted: number, total: number, seed: number): () => boolean {
  const random = new Random(seed);
  let missing = wanted;
  let left = total;
  return () => {
    const isDrawn = random.fraction() * left-- < missing;
    if (isDrawn) missing--;
    return isDrawn;
  };
}

export interface DrawTask {
  graph: RankedGraph;
  count: number;
  seed: number;
}

/** Splits the distinct edges into `count` test edges and the rest. */
export function hide({ graph, count, seed }: DrawTask): { tests: Int32Array; kept: Int32Array } {
  const { offsets, neighbors, nodes } = graph;
  const tests = sharedInts(2 * count);
  const kept = sharedInts(neighbors.length - 2 * count);
  const isHidden = drawing(count, neighbors.length / 2, seed);
  let testsEnd = 0;
  let keptEnd = 0;
  for (let u = 0; u < nodes.length; u++) {
    for (let at = offsets[u]; at < offsets[u + 1] && neighbors[at] < u; at++) {
      const a = Math.min(nodes[u], nodes[neighbors[at]]);
      const b = Math.max(nodes[u], nodes[neighbors[at]]);
      if (isHidden()) {
        tests[testsEnd++] = a;
        tests[testsEnd++] = b;
      } else {
        kept[keptEnd++] = a;
        kept[keptEnd++] = b;
      }
    }
  }
  sortPairs(tests);
  return { tests, kept };
}

export interface LaterTask {
  graph: RankedGraph;
  /** Edges in a numbering of their own, and the graph's node for each of those numbers, or -1. */
  blocks: Blocks;
  known: Int32Array;
}

/** The test edges among some later ones. The `strays` have a node that the graph lacks, which is numbered behind its own. */
export function testsAmong({ graph, blocks, known }: LaterTask): { tests: Int32Array; strays: Int32Array } {
  const { ranks } = graph;
  const pairs = sharedInts(totalLength(blocks));
  const nodeOf = (own: number): number => (known[own] < 0 ? ranks.length + own : known[own]);
  let length = 0;
  for (const block of blocks) {
    for (let i = 0; i < block.length; i += 2) {
      pairs[length++] = Math.min(nodeOf(block[i]), nodeOf(block[i + 1]));
      pairs[length++] = Math.max(nodeOf(block[i]), nodeOf(block[i + 1]));
    }
  }
  sortPairs(pairs);
  // The order puts the strays last.
  let end = 0;
  let testsEnd = 0;
  for (let i = 0, a = -1, b = -1; i < length; i += 2) {
    if (pairs[i] === pairs[i + 1] || (pairs[i] === a && pairs[i + 1] === b)) continue;
    a = pairs[i];
    b = pairs[i + 1];
    if (b < ranks.length && adjacent(graph, ranks[a], ranks[b])) continue;
    pairs[end++] = a;
    pairs[end++] = b;
    if (b < ranks.length) testsEnd = end;
  }
  return { tests: pairs.subarray(0, testsEnd), strays: pairs.subarray(testsEnd, end) };
}

/** `count` pairs that are neither edges nor test edges, or all if there are fewer. */
export function nonEdges({ graph, count, seed, tests }: DrawTask & { tests: Int32Array }): Int32Array {
  const { ranks, neighbors } = graph;
  const edges = (neighbors.length + tests.length) / 2;
  const total = (ranks.length * (ranks.length - 1)) / 2 - edges;
  const pairs = sharedInts(2 * Math.min(count, total));
  const isFree = (a: number, b: number): boolean => !adjacent(graph, ranks[a], ranks[b]) && !isTestEdge(tests, a, b);
  let end = 0;
  const take = (a: number, b: number): void => {
    pairs[end++] = a;
    pairs[end++] = b;
  };
  if (total > Math.max(edges, count)) {
    // Most pairs will do, so it is quick to draw any.
    for (const random = new Random(seed); end < pairs.length; ) {
      const [a, b] = [random.below(ranks.length), random.below(ranks.length)];
      if (a < b && isFree(a, b)) take(a, b);
    }
  } else {
    const isDrawn = drawing(count, total, seed);
    for (let b = 1; b < ranks.length; b++) for (let a = 0; a < b; a++) if (isFree(a, b) && isDrawn()) take(a, b);
  }
  return pairs;
}
