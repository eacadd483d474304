// Sums the paths u–a–b–v from one node, step by step: first for each middle node b, and then for each end v. So it reads
// each edge at most twice, however many paths there are. The order of every sum follows from the graph and u alone.
import type { RankedGraph } from '../../graph/neighbors.js';
import { lowerBound } from '../lists.js';
import { SLACK } from '../method.js';
import { addTo, BLOCK_RANKS, clear, firstAbove } from '../totals.js';
import type { Workspace } from '../workspace.js';

/** Whom the ends of the paths are for. */
export interface EndTaker {
  /** Lower scores are not offered. */
  readonly threshold: number;
  offer(v: number, score: number): void;
}

/** With more additions than this for each rank, a sweep is quicker than following the lists again. */
const SWEPT_SHARE = 1 / 6;

export class Walk {
  /** The first `count` of `reached` are the middle nodes. */
  count = 0;
  readonly reached: Int32Array;
  readonly middles: Float64Array;
  private readonly ends: Float64Array;
  private readonly offsets: Int32Array;
  private readonly neighbors: Int32Array;

  constructor({ offsets, neighbors }: RankedGraph, { candidates, middles, ends }: Workspace) {
    this.offsets = offsets;
    this.neighbors = neighbors;
    this.reached = candidates;
    this.middles = middles;
    this.ends = ends;
  }

  /** Gives each rank below `limit` the sum of the `weights` of the neighbours that it shares with u, but for the first `skipped`. */
  toMiddles(u: number, weights: Float64Array, limit: number, skipped = 0): void {
    const { offsets, neighbors, middles, reached } = this;
    let count = 0;
    for (let own = offsets[u] + skipped; own < offsets[u + 1]; own++) {
      const a = neighbors[own];
      const weight = weights[a];
      for (let at = offsets[a], end = this.endOf(a, limit); at < end; at++) {
        const b = neighbors[at];
        const sum = middles[b];
        middles[b] = sum + weight;
        if (sum === 0) reached[count++] = b;
      }
    }
    this.count = count;
  }

  /** Leaves the workspace as it was found. */
  forgetMiddles(): void {
    for (let i = 0; i < this.count; i++) this.middles[this.reached[i]] = 0;
    this.count = 0;
  }

  /** The sum over the neighbours of v, as middle nodes with these `weights`. */
  sumAt(v: number, weights: Float64Array): number {
    const { offsets, neighbors, middles } = this;
    let sum = 0;
    for (let at = offsets[v]; at < offsets[v + 1]; at++) sum += middles[neighbors[at]] * weights[neighbors[at]];
    return sum;
  }

  /** Takes the last step, and offers each rank below `limit` that it reaches, but for u and its neighbours. */
  toEnds(u: number, second: Float64Array, last: Float64Array, limit: number, taker: EndTaker): void {
    const { offsets, neighbors, middles, ends, reached, count } = this;
    let additions = 0;
    for (let i = 0; i < count; i++) {
      const b = reached[i];
      const end = this.endOf(b, limit);
      addTo(ends, neighbors, offsets[b], end, middles[b] * second[b]);
      additions += end - offsets[b];
    }
    ends[u] = 0;
    for (let at = offsets[u]; at < offsets[u + 1]; at++) ends[neighbors[at]] = 0;
    if (additions > SWEPT_SHARE * limit) this.sweep(last, limit, taker);
    else this.retrace(last, limit, taker);
  }

  /** Where the list of a rank ends, or reaches the `limit`. */
  private endOf(rank: number, limit: number): number {
    const { offsets, neighbors } = this;
    const end = offsets[rank + 1];
    return limit === this.ends.length || neighbors[end - 1] < limit
      ? end
      : lowerBound(neighbors, offsets[rank], end, limit);
  }

  /** Weights rise or fall with the rank, so those at the ends of a block bound the others. Most runs of sums are then too small. */
  private sweep(last: Float64Array, limit: number, taker: EndTaker): void {
    const { ends } = this;
    for (let from = 0; from < limit; from += BLOCK_RANKS) {
      const to = Math.min(from + BLOCK_RANKS, limit);
      const heaviest = SLACK * Math.max(last[from], last[to - 1]);
      for (let v = from; v < to; v++) {
        v = firstAbove(ends, v, to, taker.threshold / heaviest);
        if (v < to && ends[v] * last[v] >= taker.threshold) taker.offer(v, ends[v] * last[v]);
      }
    }
    clear(ends, 0, limit);
  }

  private retrace(last: Float64Array, limit: number, taker: EndTaker): void {
    const { offsets, neighbors, ends, reached, count } = this;
    let bar = Math.max(taker.threshold, Number.MIN_VALUE);
    for (let i = 0; i < count; i++) {
      for (let at = offsets[reached[i]], end = this.endOf(reached[i], limit); at < end; at++) {
        const v = neighbors[at];
        const score = ends[v] * last[v];
        ends[v] = 0;
        if (score < bar) continue;
        taker.offer(v, score);
        bar = Math.max(taker.threshold, bar);
      }
    }
  }
}
