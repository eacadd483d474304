// Ends the search of a node whose lists are long and many. Their ranks are added to plain totals, at a quarter of the cost
// of a scan, and one sweep over all ranks then finds the candidates. Only the largest hubs are left out, and looked up in.
import type { Best } from '../best.js';
import { lowerBound } from '../lists.js';
import { SLACK } from '../method.js';
import { addTo, BLOCK_RANKS, clear, firstAbove } from '../totals.js';
import type { Scorer } from './scorer.js';
import type { Sums } from './sums.js';

/** What it costs to add a rank, and to sweep over one, in steps of a scan. */
const ADDING_STEPS = 0.27;
const SWEEPING_STEPS = 0.1;
/** The hubs that are left out weigh at most this share of the sum that a candidate needs. */
const SPARED_SHARE = 0.6;
/** The ranks go in stretches that grow by this factor. Each raises the score to reach, and so spares more hubs in the next. */
const GROWTH = 32;
const FIRST_RANKS = 256;

export class Sweep {
  private u = 0;
  /** The score that a candidate must reach. */
  private floor = 0;
  /** The first so many neighbours of u are left out, and have this weight. */
  private spared = 0;
  private unseen = 0;

  constructor(
    private readonly scorer: Scorer,
    private readonly totals: Float64Array,
    private readonly best: Best,
  ) {}

  /** What lists of this length cost, in steps of a scan. Infinite if they are too short for a sweep to pay. */
  stepsFor(length: number): number {
    const steps = ADDING_STEPS * length + SWEEPING_STEPS * this.totals.length;
    return steps < length ? steps : Number.POSITIVE_INFINITY;
  }

  /** Adds the first `left` lists of u to the sums so far, and offers the ranks from `lowest` on that reach the `floor`. */
  finish(u: number, left: number, { candidates, values, found }: Sums, lowest: number, floor: number): void {
    const { scorer, totals } = this;
    this.u = u;
    this.floor = floor;
    const end = Math.max(scorer.firstTooSparse(u, floor), lowest);
    for (let i = 0; i < found; i++)
      if (candidates[i] >= lowest && candidates[i] < end) totals[candidates[i]] = values[i];
    for (let from = lowest, limit = end; from < limit; limit = Math.min(scorer.firstTooSparse(u, this.floor), end)) {
      const to = Math.min(Math.max(GROWTH * from, FIRST_RANKS), limit);
      this.spareHubs(left, scorer.degree(to - 1));
      this.addLists(left, from, to);
      for (; from < to; from = Math.min(from + BLOCK_RANKS, to))
        this.offerAmong(from, Math.min(from + BLOCK_RANKS, to));
    }
    clear(totals, lowest, end);
  }

  /** `leastDegree` is that of the candidates. */
  private spareHubs(left: number, leastDegree: number): void {
    const { scorer, u } = this;
    const most = SPARED_SHARE * scorer.metric.leastSum(this.floor, scorer.degree(u), leastDegree);
    this.unseen = 0;
    for (this.spared = 0; this.spared < left; this.spared++) {
      const hub = scorer.neighbor(u, this.spared);
      if (hub >= scorer.hubs.count || this.unseen + scorer.weight(hub) > most) break;
      this.unseen += scorer.weight(hub);
    }
  }

  /** Adds the ranks from `from` to before `to`, in the lists that are not spared. */
  private addLists(left: number, from: number, to: number): void {
    const { scorer, totals, u } = this;
    const { onward } = scorer;
    for (let i = left - 1; i >= this.spared; i--) {
      const shared = scorer.neighbor(u, i);
      const list = scorer.startOf(shared);
      const end = list + scorer.lengthOf(shared);
      const start = from > 0 ? lowerBound(onward, list, end, from) : list;
      addTo(totals, onward, start, lowerBound(onward, start, end, to), scorer.weight(shared));
    }
  }

  private offerAmong(from: number, to: number): void {
    const { scorer, totals, u } = this;
    const degree = scorer.degree(u);
    const leastDegree = scorer.degree(to - 1);
    for (let v = from; v < to; v++) {
      const bar = scorer.metric.leastSum(this.floor, degree, leastDegree) / SLACK - this.unseen;
      v = firstAbove(totals, v, to, bar);
      if (v < to) this.offer(v);
    }
  }

  private offer(v: number): void {
    const { scorer, best, u } = this;
    const { words, bits } = scorer.hubs;
    const degree = scorer.degree(u);
    const otherDegree = scorer.degree(v);
    const needed = scorer.metric.leastSum(this.floor, degree, otherDegree) / SLACK;
    let sum = this.totals[v];
    for (let i = this.spared - 1, unseen = this.unseen * SLACK; i >= 0; i--) {
      if (sum + unseen < needed) return;
      const hub = scorer.neighbor(u, i);
      const weight = scorer.weight(hub);
      sum += weight * ((bits[(Math.imul(hub, words) + (v >> 5)) | 0] >>> v) & 1);
      unseen -= weight;
    }
    const score = scorer.metric.score(sum, degree, otherDegree);
    if (score < this.floor || !best.accepts(score, 0, scorer.nodes[v])) return;
    best.add(score, 0, scorer.nodes[v]);
    this.floor = Math.max(this.floor, best.threshold);
  }
}
