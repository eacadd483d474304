// The kernel that every metric and mode shares: sums over common neighbours, one node at a time.
//
// Nodes are ranks here, numbered by falling degree, so each list starts with its hubs. A node's short
// lists are scanned; its first few, the `skipped` hubs, are only looked up for promising candidates.
// A sum always runs from the neighbour of least degree to the greatest. So a pair has the same score,
// to the last bit, from either side and whatever was skipped; and since rounding is monotonic, a sum
// over more neighbours is an exact bound.
import { powerOfTwoFrom } from '../arrays.js';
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

/** A list longer than this costs more to scan than to look candidates up in. */
export const HUB_DEGREE = 64;
/** Covers the rounding of a bound that was summed in another order than its score. */
export const SLACK = 1 + 1e-6;
const TABULATED_DEGREES = 1024;
const EMPTY = -1;

/** The first index in the ascending range whose value is at least `value`. */
function lowerBound(values: Int32Array, from: number, to: number, value: number): number {
  let low = from;
  for (let high = to; low < high; ) {
    const middle = (low + high) >>> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class Scorer {
  readonly metric: Metric;
  /** After `scan`: the i-th of `found` candidates is `candidates[cells[i]]`, with the sum `sums[cells[i]]`. */
  found = 0;
  cells = new Int32Array(0);
  candidates = new Int32Array(0);
  sums = new Float64Array(0);

  private readonly offsets: Int32Array;
  private readonly neighbors: Int32Array;
  private readonly logBase: number;
  private readonly weights: Float64Array;
  private mask = 0;

  constructor({ graph, metric, logBase }: ScoreTask) {
    this.metric = metrics[metric];
    this.offsets = graph.offsets;
    this.neighbors = graph.neighbors;
    this.logBase = logBase;
    // A node with one neighbour is common to no pair.
    this.weights = Float64Array.from({ length: TABULATED_DEGREES }, (_, degree) =>
      degree < 2 ? 0 : this.metric.weight(degree, logBase),
    );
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
    return degree < TABULATED_DEGREES ? this.weights[degree] : this.metric.weight(degree, this.logBase);
  }

  /** The sum of a pair that shares all of the first `count` neighbours of u, and no other. */
  sumOfFirst(u: number, count: number): number {
    let sum = 0;
    for (let i = count - 1; i >= 0; i--) sum += this.weight(this.neighbor(u, i));
    return sum;
  }

  adjacent(u: number, v: number): boolean {
    const end = this.offsets[u + 1];
    const at = lowerBound(this.neighbors, this.offsets[u], end, v);
    return at < end && this.neighbors[at] === v;
  }

  /** Adds to `sum` those of the first `count` neighbours of u that v has too. */
  complete(u: number, v: number, count: number, sum: number): number {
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

  /** Finds the ranks from `lowest` to before `limit` that share a neighbour with u, other than a skipped one. */
  scan(u: number, skipped: number, lowest: number, limit: number): void {
    const { offsets, neighbors } = this;
    const first = offsets[u] + skipped;
    let steps = 0;
    for (let i = first; i < offsets[u + 1]; i++) steps += this.degree(neighbors[i]);
    this.clear(Math.min(2 * steps, limit));

    const { candidates, sums, cells, mask } = this;
    let found = 0;
    for (let i = offsets[u + 1] - 1; i >= first; i--) {
      const shared = neighbors[i];
      const weight = this.weight(shared);
      const end = offsets[shared + 1];
      const start = lowest > 0 ? lowerBound(neighbors, offsets[shared], end, lowest) : offsets[shared];
      for (let at = start; at < end; at++) {
        const v = neighbors[at];
        if (v >= limit) break;
        let cell = Math.imul(v, 0x9e3779b1 | 0) & mask;
        while (candidates[cell] !== v && candidates[cell] !== EMPTY) cell = (cell + 1) & mask;
        if (candidates[cell] === EMPTY) {
          candidates[cell] = v;
          sums[cell] = weight;
          cells[found++] = cell;
        } else {
          sums[cell] += weight;
        }
      }
    }
    this.found = found;
  }

  /** Whether the last scan, which had no limit, found v. */
  has(v: number): boolean {
    const { candidates, mask } = this;
    let cell = Math.imul(v, 0x9e3779b1 | 0) & mask;
    while (candidates[cell] !== v && candidates[cell] !== EMPTY) cell = (cell + 1) & mask;
    return candidates[cell] === v;
  }

  /** Empties the table of candidates. It is half empty, or else has a cell of its own for every rank. */
  private clear(cellsNeeded: number): void {
    for (let i = 0; i < this.found; i++) this.candidates[this.cells[i]] = EMPTY;
    const size = powerOfTwoFrom(cellsNeeded);
    this.mask = size - 1;
    if (size <= this.cells.length) return;
    this.cells = new Int32Array(size);
    this.candidates = new Int32Array(size).fill(EMPTY);
    this.sums = new Float64Array(size);
  }
}
