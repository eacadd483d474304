// The exact top K links, by prefix filtering as in top-k set-similarity joins.
//
// `findBest` meets each pair from its node of lower degree. It passes over whatever cannot beat the
// K-th best score so far: a whole node, or the pairs that share only its hubs. It also passes over
// what could only tie in a hub, because a star has 5 × 10^11 ties. If the final K-th score had such ties,
// `findTies` then looks for the first of them in the order of ids, and stops as soon as it has enough.
import type { RankedGraph } from '../graph/neighbors.js';
import { Best, type LinkRows, linkRows } from './best.js';
import { metrics } from './metrics.js';
import { type Client, HUB_DEGREE, Scan } from './scan.js';
import { adjacent, Scorer, type ScoreTask, SLACK } from './scorer.js';
import { countScore, type Standing, scoreOfTop } from './standing.js';
import { Sums } from './sums.js';
import { type Workspace, type WorkspaceTask, withWorkspace } from './workspace.js';

export interface SearchTask extends ScoreTask, WorkspaceTask {
  top: number;
  /** How many nodes the threads have claimed, a few at a time, so that none idles behind a hub. */
  claimed: Int32Array;
}

const CLAIM = 16;
/** A thread reads the histogram whenever it has found this share of K links more. */
const NEWS_SHARE = 1 / 128;

class TopSearch implements Client {
  /** The score that a pair must beat or tie. */
  threshold = 0;
  /** The last threshold at which a possible tie was passed over. */
  tiedAt = 0;
  private readonly tiesOnly: boolean;
  private readonly graph: RankedGraph;
  private readonly scorer: Scorer;
  private readonly sums: Sums;
  private readonly scan: Scan;

  constructor(
    task: SearchTask,
    workspace: Workspace,
    private readonly best: Best,
    /** Takes the score of each link that is found. Without it, only ties with the threshold are wanted. */
    private readonly onLink?: (score: number) => void,
  ) {
    this.tiesOnly = onLink === undefined;
    this.graph = task.graph;
    this.scorer = new Scorer(task);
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
    const { graph, scorer, sums, best, tiesOnly } = this;
    const { nodes } = graph;
    const degree = scorer.degree(u);
    sums.aimAt(u, this.threshold);
    for (let i = sums.next(0); i < sums.found; i = sums.next(i + 1)) {
      const v = sums.candidates[i];
      if (tiesOnly && nodes[v] <= nodes[u]) continue;
      const score = scorer.metric.score(sums.values[i], degree, scorer.degree(v));
      if (tiesOnly ? score !== this.threshold : score < this.threshold) continue;
      const a = Math.min(nodes[u], nodes[v]);
      const b = Math.max(nodes[u], nodes[v]);
      if (!best.accepts(score, a, b) || adjacent(graph, u, v)) continue;
      best.add(score, a, b);
      this.onLink?.(score);
      this.threshold = Math.max(this.threshold, best.threshold);
    }
  }

  /** No candidate in the i-th list of u has a lower degree. */
  private leastDegreeIn(u: number, i: number): number {
    const { scorer } = this;
    if (!this.tiesOnly) return scorer.degree(u);
    const shared = scorer.neighbor(u, i);
    return scorer.degree(scorer.neighbor(shared, scorer.degree(shared) - 1));
  }

  /** Whether the pairs that share no more than the first `count` neighbours of u must be looked at. */
  private matters(u: number, count: number): boolean {
    const { scorer, threshold } = this;
    let leastDegree = scorer.nodes.length;
    for (let i = 0; i < count; i++) leastDegree = Math.min(leastDegree, this.leastDegreeIn(u, i));
    const bound = scorer.metric.bound(scorer.sumOfFirst(u, count), scorer.degree(u), leastDegree);
    if (bound !== threshold) return bound > threshold;
    // Ties in a short list are cheaper to take now than in a second search.
    if (this.tiesOnly || scorer.degree(scorer.neighbor(u, count - 1)) <= HUB_DEGREE) return true;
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

/** Calls `visit` for the positions below `count` that this thread claims, until it returns false. */
function claim({ claimed, cancelled }: SearchTask, count: number, visit: (position: number) => boolean): void {
  while (Atomics.load(cancelled, 0) === 0) {
    const from = Atomics.add(claimed, 0, CLAIM) >>> 0;
    if (from >= count) return;
    for (let position = from; position < Math.min(from + CLAIM, count); position++) if (!visit(position)) return;
  }
}

function rowsOf(best: Best): LinkRows {
  const rows = linkRows(best.size);
  best.drain(rows, 0);
  return rows;
}

/** The threshold rises soonest when the likely winners come first. Applied twice, this gives the position again. */
export const rankAt = ({ graph, metric }: ScoreTask, position: number): number =>
  metrics[metric].favorsSparse ? graph.nodes.length - 1 - position : position;

export function findBest(task: SearchTask & Standing): { rows: LinkRows; tiedAt: number } {
  const { reached, bins, graph, top } = task;
  const best = new Best(top);
  let tiedAt = 0;
  withWorkspace(task, (workspace) => {
    let news = 0;
    const search = new TopSearch(task, workspace, best, (score) => {
      countScore(bins, score);
      news++;
    });
    claim(task, graph.nodes.length, (position) => {
      search.threshold = Math.max(search.threshold, reached[0]);
      search.visit(rankAt(task, position));
      if (news > top * NEWS_SHARE) {
        search.threshold = Math.max(search.threshold, scoreOfTop(bins, top));
        news = 0;
      }
      if (search.threshold > reached[0]) reached[0] = search.threshold;
      return true;
    });
    tiedAt = search.tiedAt;
  });
  return { rows: rowsOf(best), tiedAt };
}

/** The first `top` links with exactly this score. It is known that there are that many up to node `last`. */
export function findTies(task: SearchTask & { score: number; last: number }): LinkRows {
  const best = new Best(task.top);
  withWorkspace(task, (workspace) => {
    const search = new TopSearch(task, workspace, best);
    search.threshold = task.score;
    claim(task, task.last + 1, (node) => {
      search.visit(task.graph.ranks[node]);
      return node < best.lastFirst;
    });
  });
  return rowsOf(best);
}
