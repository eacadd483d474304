// The kernel of both searches: finds the sums of the candidates of one node.
//
// The lists of the node's neighbours are scanned from the shortest on. The scan stops as soon as it is cheaper to look
// up, in the lists that are left, just the candidates that could still win (MaxScore: Turtle and Flood, 1995).
// Costs are counted in steps: one step of a scan adds to one sum.
import { keep } from '../../engine/index.js';
import { lowerBound } from '../lists.js';
import { SLACK } from '../method.js';
import type { Scorer } from './scorer.js';
import type { Sums } from './sums.js';

/** A list up to this length is cheap to scan, whatever is in it. */
export const HUB_DEGREE = 64;
/** The steps that it takes to reach a list, and to read a hub's bit. */
const LIST_STEPS = 12;
const BIT_STEPS = 0.6;
/** The steps, for each candidate, of finding out whether look-ups pay. It is more where degrees count. */
const TRY_STEPS = 2;
const SPARSE_TRY_STEPS = 6;
/** So many of the lists that may be left out are likely to be scanned all the same. */
const LISTS_AHEAD = 3;

/** Whom a scan is for. */
export interface Client {
  /** A score that a candidate must reach, as far as the sums so far tell. */
  scoreToReach(): number;
  /** The steps that it takes to find those who are in no lists but the first `left`, where they can reach this score. */
  stepsBeyond(left: number, score: number): number;
}

export class Scan {
  /** Only the ranks from `lowest` to before `limit` are candidates. `lowest` may rise during a run. */
  lowest = 0;
  limit: number | undefined;
  /** A run gives up rather than take more steps than this. */
  mostSteps = Number.POSITIVE_INFINITY;

  constructor(
    private readonly scorer: Scorer,
    private readonly sums: Sums,
  ) {}

  /**
   * Adds to the sums the first `count` neighbours of u. Returns how many of their lists, at most `mostLeft`, were not
   * scanned. Missing are the candidates who are only in those, and some who cannot reach the client's score.
   * If it gives up, it returns minus the number of lists that it has not added.
   */
  run(u: number, count: number, mostLeft: number, client: Client): number {
    const { scorer } = this;
    const { neighbors } = scorer;
    const list = scorer.offset(u);
    keep(scorer.prefetch(u, Math.max(mostLeft - LISTS_AHEAD, 0), count));
    let steps = 0;
    let nextTry = 0;
    for (let left = count; left > 0; left--) {
      const shared = neighbors[list + left - 1];
      const next = LIST_STEPS + scorer.lengthOf(shared);
      // Right after the last list that must be scanned, every candidate is still promising.
      const isHopeful = left < mostLeft || (left === mostLeft && next > LIST_STEPS + HUB_DEGREE);
      if (isHopeful && steps + next > nextTry) {
        // One more list may spare most look-ups. That is worth a try while it at most doubles the work.
        if (this.lookUpWithin(u, left, steps + 2 * next, client)) return left;
        nextTry = steps + next + Math.max((steps + next) / 2, this.trySteps());
      }
      if (steps + next > this.mostSteps) return -left;
      steps += this.add(shared);
    }
    return 0;
  }

  private trySteps(): number {
    return this.sums.found * (this.scorer.metric.favorsSparse ? SPARSE_TRY_STEPS : TRY_STEPS);
  }

  /** Scans one list, and returns the steps. */
  private add(shared: number): number {
    const { scorer, lowest, limit } = this;
    const { onward } = scorer;
    const weight = scorer.weight(shared);
    if (weight === 0) return 0;
    let from = scorer.startOf(shared);
    let to = from + scorer.lengthOf(shared);
    if (limit !== undefined) to = lowerBound(onward, from, to, limit);
    if (lowest > 0) from = lowerBound(onward, from, to, lowest);
    this.sums.add(onward, from, to, weight);
    return LIST_STEPS + to - from;
  }

  /** Ends the scan by look-ups in the lists that are `left`, if those take fewer steps than `most` and than scanning. */
  private lookUpWithin(u: number, left: number, most: number, client: Client): boolean {
    const { scorer, sums } = this;
    const { hubs, onward } = scorer;
    let scanSteps = 0;
    let stepsEach = 0;
    let unseen = 0;
    for (let i = 0; i < left; i++) {
      const shared = scorer.neighbor(u, i);
      scanSteps += LIST_STEPS + scorer.lengthOf(shared);
      stepsEach += shared < hubs.count ? BIT_STEPS : 32 - Math.clz32(scorer.lengthOf(shared));
      unseen += scorer.weight(shared);
    }
    if (scanSteps < this.trySteps()) return false;
    const score = client.scoreToReach();
    const spare = Math.min(most, scanSteps) - client.stepsBeyond(left, score);
    // Taking weights away rounds otherwise than adding them, by less than this margin.
    unseen *= SLACK;
    sums.aimAt(u, score, unseen);
    if (sums.hasMoreThan(spare / stepsEach)) return false;

    for (let i = left - 1; i >= 0 && sums.found > 0; i--) {
      const shared = scorer.neighbor(u, i);
      const weight = scorer.weight(shared);
      const from = scorer.startOf(shared);
      sums.aimAt(u, score, unseen);
      sums.sift();
      if (shared < hubs.count) sums.lookUpBits(hubs, shared, weight);
      else sums.lookUp(onward, from, from + scorer.lengthOf(shared), weight);
      unseen -= weight;
    }
    return true;
  }
}
