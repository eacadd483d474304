// The kernel of both searches: the sums of all candidates of one node, in a plain array by rank. Hubs have the lowest
// ranks, so the cells that are hit most stay in the cache.
//
// The lists of the node's neighbours are scanned from the shortest on. The scan stops as soon as it is cheaper to
// look up, in the lists that are left, those candidates that could still win (MaxScore: Turtle and Flood, 1995).
import { lowerBound, type Scorer, SLACK } from './scorer.js';
import type { Workspace } from './workspace.js';

/** A list up to this length is scanned without a second thought. */
export const HUB_DEGREE = 64;
/** What looking up one candidate costs, in steps of a scan: to reach its list, and for each search in that. */
const CANDIDATE_STEPS = 12;
const SEARCH_STEPS = 8;
/** Counting the candidates that could win costs this many steps for each that was found. */
const COUNT_STEPS = 2;

/** Adds `weight` to the sums of a stretch of `neighbors`. Backwards, candidates of one degree come by rising id. */
function addStretch(
  neighbors: Int32Array,
  from: number,
  to: number,
  weight: number,
  sums: Float64Array,
  candidates: Int32Array,
  found: number,
): number {
  let count = found;
  for (let at = to - 1; at >= from; at--) {
    const v = neighbors[at];
    const sum = sums[v];
    sums[v] = sum + weight;
    // No branch, since it could not be predicted.
    candidates[count] = v;
    count = (count + Number(sum === 0)) | 0;
  }
  return count;
}

export class Scan {
  /** The first `found` of `candidates` have a sum. Whoever takes them sets their sums and `found` to zero. */
  found = 0;
  readonly candidates: Int32Array;
  readonly sums: Float64Array;
  /** Only the ranks from `lowest` to before `limit` are candidates. */
  lowest = 0;
  limit: number;

  constructor(
    private readonly scorer: Scorer,
    { sums, candidates }: Workspace,
  ) {
    this.sums = sums;
    this.candidates = candidates;
    this.limit = sums.length;
  }

  /**
   * Scans the lists of the first `count` neighbours of u, and returns how many it has left out, at most `mostLeft`.
   * `lookUps` says how many candidates would have to be looked up in so many lists.
   */
  run(u: number, count: number, mostLeft: number, lookUps: (left: number) => number): number {
    const { scorer } = this;
    let steps = 0;
    let nextCount = 0;
    for (let left = count; left > 0; left--) {
      const shared = scorer.neighbor(u, left - 1);
      const weight = scorer.weight(shared);
      if (weight === 0) continue;
      const from = this.startOf(shared);
      const to = this.endOf(shared);
      steps += to - from;
      if (left <= mostLeft && steps > nextCount && scorer.degree(shared) > HUB_DEGREE) {
        // Scanning on may spare most look-ups. It is worth a try while that at most doubles the work so far.
        const worth = this.stepsOfFirst(u, left, Math.max(steps + to - from, (COUNT_STEPS + 1) * this.found));
        if (worth > COUNT_STEPS * this.found && lookUps(left) * (CANDIDATE_STEPS + SEARCH_STEPS * left) < worth)
          return left;
        nextCount = steps + steps / 2;
      }
      this.found = addStretch(scorer.neighbors, from, to, weight, this.sums, this.candidates, this.found);
    }
    return 0;
  }

  /** How many candidates could reach `score`, if they were in all the lists that are `left`. */
  promising(u: number, left: number, score: number): number {
    const { scorer, sums, candidates, found, lowest } = this;
    const least = this.leastSum(u, left, score);
    const { favorsSparse } = scorer.metric;
    let count = 0;
    for (let i = 0; i < found; i++) {
      const v = candidates[i];
      if (sums[v] >= least && (!favorsSparse || v >= lowest)) count++;
    }
    return count;
  }

  /** A candidate with a smaller sum than this cannot reach `score`, whatever the lists that are `left` add. */
  leastSum(u: number, left: number, score: number): number {
    const { scorer } = this;
    return scorer.metric.leastSum(score, scorer.degree(u)) / SLACK - scorer.sumOfFirst(u, left);
  }

  /** The steps that the first `count` lists of u take, or `most` if that is less. */
  private stepsOfFirst(u: number, count: number, most: number): number {
    let steps = 0;
    for (let i = 0; i < count && steps < most; i++) {
      const shared = this.scorer.neighbor(u, i);
      steps += this.endOf(shared) - this.startOf(shared);
    }
    return Math.min(steps, most);
  }

  private startOf(rank: number): number {
    const { offsets, neighbors } = this.scorer;
    return this.lowest > 0 ? lowerBound(neighbors, offsets[rank], offsets[rank + 1], this.lowest) : offsets[rank];
  }

  private endOf(rank: number): number {
    const { offsets, neighbors } = this.scorer;
    const end = offsets[rank + 1];
    return this.limit < this.sums.length ? lowerBound(neighbors, offsets[rank], end, this.limit) : end;
  }
}
