// The exact top K links, by prefix filtering as in top-k set-similarity joins.
//
// `findBest` meets each pair from its node of lower degree. It passes over whatever cannot beat the
// K-th best score so far: a whole node, or the pairs that share only its hubs. It also passes over
// what could only tie, because a star has 5 × 10^11 ties. If the final K-th score had such ties,
// `findTies` then looks for the first of them in the order of ids, and stops as soon as it has enough.
import { Best, type LinkRows, linkRows } from './best.js';
import { metrics } from './metrics.js';
import { HUB_DEGREE, Scan } from './scan.js';
import { adjacent, type RankedGraph, Scorer, type ScoreTask, SLACK } from './scorer.js';
import { type Workspace, type WorkspaceTask, withWorkspace } from './workspace.js';

export interface SearchTask extends ScoreTask, WorkspaceTask {
  top: number;
  /** How many nodes the threads have claimed, a few at a time, so that none idles behind a hub. */
  claimed: Int32Array;
}

const CLAIM = 16;

class Search {
  /** The score that a pair must beat or tie. */
  threshold = 0;
  /** The last threshold at which a possible tie was passed over. */
  tiedAt = 0;
  private readonly graph: RankedGraph;
  private readonly scorer: Scorer;
  private readonly scan: Scan;

  constructor(
    task: SearchTask,
    workspace: Workspace,
    private readonly best: Best,
    private readonly tiesOnly: boolean,
  ) {
    this.graph = task.graph;
    this.scorer = new Scorer(task);
    this.scan = new Scan(this.scorer, workspace);
  }

  visit(u: number): void {
    const { scorer, scan, tiesOnly } = this;
    const degree = scorer.degree(u);
    if (degree === 0) return;
    const leastDegree = tiesOnly ? 1 : degree;
    const total = scorer.sumOfFirst(u, degree);
    if (total === 0 || !this.matters(scorer.metric.bound(total, degree, leastDegree))) return;

    scan.lowest = scorer.firstSparseEnough(u, total, this.threshold);
    if (!tiesOnly) scan.limit = u;
    const lookUps = (left: number): number => scan.promising(u, left, this.threshold);
    this.offerScanned(u, scan.run(u, degree, this.hubsToSkip(u, leastDegree), lookUps));
  }

  private offerScanned(u: number, left: number): void {
    const { graph, scorer, scan, best, tiesOnly } = this;
    const { metric } = scorer;
    const { nodes } = graph;
    const { found, candidates, sums } = scan;
    const degree = scorer.degree(u);
    const unseen = scorer.sumOfFirst(u, left);
    const least = scan.leastSum(u, left, this.threshold);
    for (let i = 0; i < found; i++) {
      const v = candidates[i];
      const sum = sums[v];
      sums[v] = 0;
      if (sum < least || (tiesOnly && nodes[v] <= nodes[u])) continue;
      const otherDegree = scorer.degree(v);
      if (metric.bound(sum + unseen, degree, otherDegree) * SLACK < this.threshold) continue;
      const score = metric.score(scorer.complete(u, v, left, sum), degree, otherDegree);
      if (tiesOnly ? score !== this.threshold : score < this.threshold) continue;
      const a = Math.min(nodes[u], nodes[v]);
      const b = Math.max(nodes[u], nodes[v]);
      if (!best.accepts(score, a, b) || adjacent(graph, u, v)) continue;
      best.add(score, a, b);
      this.threshold = Math.max(this.threshold, best.threshold);
    }
    scan.found = 0;
  }

  private matters(bound: number): boolean {
    if (bound !== this.threshold) return bound > this.threshold;
    this.tiedAt = bound;
    return this.tiesOnly;
  }

  /** The most hubs of u that are, all together, not enough to matter. */
  private hubsToSkip(u: number, leastDegree: number): number {
    const { scorer } = this;
    const degree = scorer.degree(u);
    let count = 0;
    for (let sum = 0; count < degree && scorer.degree(scorer.neighbor(u, count)) > HUB_DEGREE; count++) {
      sum += scorer.weight(scorer.neighbor(u, count));
      if (scorer.metric.bound(sum, degree, leastDegree) > this.threshold * SLACK) break;
    }
    while (count > 0 && this.matters(scorer.metric.bound(scorer.sumOfFirst(u, count), degree, leastDegree))) count--;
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

/** `reached` is the highest threshold of any thread. A stale or lower one only prunes less. */
export function findBest(task: SearchTask & { reached: Float64Array }): { rows: LinkRows; tiedAt: number } {
  const { reached, graph } = task;
  const best = new Best(task.top);
  let tiedAt = 0;
  withWorkspace(task, (workspace) => {
    const search = new Search(task, workspace, best, false);
    claim(task, graph.nodes.length, (position) => {
      search.threshold = Math.max(search.threshold, reached[0]);
      search.visit(rankAt(task, position));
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
    const search = new Search(task, workspace, best, true);
    search.threshold = task.score;
    claim(task, task.last + 1, (node) => {
      search.visit(task.graph.ranks[node]);
      return node < best.lastFirst;
    });
  });
  return rowsOf(best);
}
