// The exact top K links by two steps, through prefix filtering as in top-k set-similarity joins.
//
// Each pair is met from its node of lower degree. The search passes over whatever cannot beat the K-th best score so far: a
// whole node, or the pairs that share only its hubs. It also passes over what could only tie in a hub, because a star has
// 5 × 10^11 ties. A second search, for ties only, then finds the first of those in the order of ids.
import type { Best } from '../best.js';
import { adjacent } from '../lists.js';
import { type PairSearch, SLACK } from '../method.js';
import type { Workspace } from '../workspace.js';
import { type Client, HUB_DEGREE, Scan } from './scan.js';
import type { Scorer } from './scorer.js';
import { Sums } from './sums.js';

export class TopSearch implements PairSearch, Client {
  threshold = 0;
  tiedAt = 0;
  private readonly tiesOnly: boolean;
  private readonly sums: Sums;
  private readonly scan: Scan;

  constructor(
    private readonly scorer: Scorer,
    workspace: Workspace,
    private readonly best: Best,
    private readonly onLink?: (score: number) => void,
  ) {
    this.tiesOnly = onLink === undefined;
    this.sums = new Sums(this.scorer, workspace);
    this.scan = new Scan(this.scorer, this.sums);
  }

  visit(u: number): void {
    const { scorer, scan, tiesOnly } = this;
    const degree = scorer.degree(u);
    let lists = degree;
    while (lists > 0 && scorer.weight(scorer.neighbor(u, lists - 1)) === 0) lists--;
    const skipped = this.listsToSkip(u, lists);
    if (skipped === lists) return;
    scan.lowest = scorer.firstSparseEnough(u, lists, this.threshold);
    if (!tiesOnly) scan.limit = u;
    this.sums.clear();
    scan.run(u, lists, skipped, this);
    this.offerScanned(u);
  }

  scoreToReach(): number {
    return this.threshold;
  }

  /** Only lists that do not matter by themselves are left out. */
  stepsBeyond(): number {
    return 0;
  }

  private offerScanned(u: number): void {
    const { scorer, sums, best, tiesOnly } = this;
    const { nodes } = scorer;
    const degree = scorer.degree(u);
    sums.aimAt(u, this.threshold);
    for (let i = sums.next(0); i < sums.found; i = sums.next(i + 1)) {
      const v = sums.candidates[i];
      if (tiesOnly && nodes[v] <= nodes[u]) continue;
      const score = scorer.metric.score(sums.values[i], degree, scorer.degree(v));
      if (tiesOnly ? score !== this.threshold : score < this.threshold) continue;
      const a = Math.min(nodes[u], nodes[v]);
      const b = Math.max(nodes[u], nodes[v]);
      if (!best.accepts(score, a, b) || adjacent(scorer.edges, u, v)) continue;
      best.add(score, a, b);
      this.onLink?.(score);
      this.threshold = Math.max(this.threshold, best.threshold);
    }
  }

  /** No candidate in the i-th list of u has a lower degree. */
  private leastDegreeIn(u: number, i: number): number {
    const { scorer } = this;
    return this.tiesOnly ? scorer.sparseDegreeIn(scorer.neighbor(u, i), 0) : scorer.degree(u);
  }

  /** Whether the pairs that share no more than the first `count` neighbours of u must be looked at. */
  private matters(u: number, count: number): boolean {
    const { scorer, threshold } = this;
    let leastDegree = scorer.nodes.length;
    for (let i = 0; i < count; i++) leastDegree = Math.min(leastDegree, this.leastDegreeIn(u, i));
    const bound = scorer.metric.bound(scorer.sumOfFirst(u, count), scorer.degree(u), leastDegree);
    if (bound !== threshold) return bound > threshold;
    // Ties in a short list are cheaper to take now than in a second search.
    if (this.tiesOnly || scorer.lengthOf(scorer.neighbor(u, count - 1)) <= HUB_DEGREE) return true;
    this.tiedAt = bound;
    return false;
  }

  /** The most of the first `lists` of u, from the longest on, that are, all together, not enough to matter. */
  private listsToSkip(u: number, lists: number): number {
    const { scorer, threshold } = this;
    const degree = scorer.degree(u);
    let count = 0;
    let bound = 0;
    let leastDegree = scorer.nodes.length;
    for (let sum = 0; count < lists; count++) {
      sum += scorer.weight(scorer.neighbor(u, count));
      leastDegree = Math.min(leastDegree, this.leastDegreeIn(u, count));
      const next = scorer.metric.bound(sum, degree, leastDegree);
      if (next > threshold * SLACK) break;
      bound = next;
    }
    if (bound * SLACK < threshold) return count;
    while (count > 0 && this.matters(u, count)) count--;
    return count;
  }
}
