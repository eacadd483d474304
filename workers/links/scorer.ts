// What every metric and mode shares: the sum over the common neighbours of one pair, by looking them up.
//
// Nodes are ranks here, numbered by falling degree, so each list starts with its hubs.
// A sum always runs from the neighbour of least degree to the greatest. So a pair has the same score,
// to the last bit, from either side and whichever lists were scanned; and since rounding is monotonic,
// a sum over more neighbours is an exact bound.
import type { Adjacency } from './adjacency.js';
import { type Metric, type MetricName, metrics } from './metrics.js';

export interface RankedGraph extends Adjacency {
  /** The node of each rank, and the rank of each node. */
  nodes: Int32Array;
  ranks: Int32Array;
}

export interface ScoreTask {
  graph: RankedGraph;
  metric: MetricName;
  logBase: number;
}

/** Covers the rounding of a bound that was summed in another order than its score. */
export const SLACK = 1 + 1e-6;
const TABULATED_DEGREES = 2 ** 15;

/** The first index in the ascending range whose value is at least `value`. */
export function lowerBound(values: Int32Array, from: number, to: number, value: number): number {
  let low = from;
  for (let high = to; low < high; ) {
    const middle = (low + high) >>> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function adjacent({ offsets, neighbors }: Adjacency, u: number, v: number): boolean {
  const end = offsets[u + 1];
  const at = lowerBound(neighbors, offsets[u], end, v);
  return at < end && neighbors[at] === v;
}

export class Scorer {
  readonly metric: Metric;
  readonly offsets: Int32Array;
  readonly neighbors: Int32Array;
  private readonly logBase: number;
  /** By degree, and filled on demand. */
  private readonly weights = new Float64Array(TABULATED_DEGREES);

  constructor({ graph, metric, logBase }: ScoreTask) {
    this.metric = metrics[metric];
    this.offsets = graph.offsets;
    this.neighbors = graph.neighbors;
    this.logBase = logBase;
  }

  degree(rank: number): number {
    return this.offsets[rank + 1] - this.offsets[rank];
  }

  /** The i-th neighbour of u, hubs first. */
  neighbor(u: number, i: number): number {
    return this.neighbors[this.offsets[u] + i];
  }

  weight(rank: number): number {
    const degree = this.degree(rank);
    // A node with one neighbour is common to no pair.
    if (degree < 2) return 0;
    if (degree >= TABULATED_DEGREES) return this.metric.weight(degree, this.logBase);
    this.weights[degree] ||= this.metric.weight(degree, this.logBase);
    return this.weights[degree];
  }

  /** Adds to `sum` all of the first `count` neighbours of u. */
  sumOfFirst(u: number, count: number, sum = 0): number {
    let total = sum;
    for (let i = count - 1; i >= 0; i--) total += this.weight(this.neighbor(u, i));
    return total;
  }

  /** Adds to `sum` those of the first `count` neighbours of u that v has too. */
  complete(u: number, v: number, count: number, sum = 0): number {
    const { neighbors } = this;
    const start = this.offsets[v];
    let end = this.offsets[v + 1];
    let total = sum;
    for (let i = count - 1; i >= 0 && end > start; i--) {
      const shared = this.neighbor(u, i);
      const at = lowerBound(neighbors, start, end, shared);
      if (at < end && neighbors[at] === shared) total += this.weight(shared);
      end = at;
    }
    return total;
  }

  /** The first rank whose degree is small enough to reach `score` with u, by a sum of at most `sum`. */
  firstSparseEnough(u: number, sum: number, score: number): number {
    if (!this.metric.favorsSparse) return 0;
    let low = 0;
    for (let high = this.offsets.length - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.metric.bound(sum, this.degree(u), this.degree(middle)) < score) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
