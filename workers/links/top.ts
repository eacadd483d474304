// The exact top K links, by prefix filtering as in top-k set-similarity joins.
//
// `findBest` meets each pair from its node of lower degree. It passes over whatever cannot beat the
// K-th best score so far: a whole node, or the pairs that share only its hubs. It also passes over
// what could only tie, because a star has 5 × 10^11 ties. If the final K-th score had such ties,
// `findTies` then looks for the first of them in the order of ids, and stops as soon as it has enough.
import { Best, type LinkRows, linkRows } from './best.js';
import { metrics } from './metrics.js';
import { HUB_DEGREE, Scorer, type ScoreTask, SLACK } from './scorer.js';

export interface SearchTask extends ScoreTask {
  top: number;
  /** How many nodes the threads have claimed, a few at a time, so that none idles behind a hub. */
  claimed: Int32Array;
  /** Non-zero once the job is cancelled. */
  cancelled: Int32Array;
}

const CLAIM = 16;

class Search {
  readonly best: Best;
  /** The score that a pair must beat or tie. */
  threshold = 0;
  /** The last threshold at which a possible tie was passed over. */
  tiedAt = 0;
  private readonly scorer: Scorer;
  private readonly nodes: Int32Array;

  constructor(
    task: SearchTask,
    private readonly tiesOnly: boolean,
  ) {
    this.best = new Best(task.top);
    this.scorer = new Scorer(task);
    this.nodes = task.graph.nodes;
  }

  visit(u: number): void {
    const { scorer, nodes, best, tiesOnly } = this;
    const { metric } = scorer;
    const degree = scorer.degree(u);
    const leastDegree = tiesOnly ? 1 : degree;
    const total = scorer.sumOfFirst(u, degree);
    if (total === 0 || !this.matters(metric.bound(total, degree, leastDegree))) return;

    const skipped = this.hubsToSkip(u, leastDegree);
    const unseen = scorer.sumOfFirst(u, skipped);
    scorer.scan(u, skipped, metric.favorsSparse ? this.firstSparseEnough(u, total) : 0, tiesOnly ? nodes.length : u);

    const { found, cells, candidates, sums } = scorer;
    // Backwards, equals come by rising id, so that few of many ties enter the heap.
    for (let i = found - 1; i >= 0; i--) {
      const v = candidates[cells[i]];
      const sum = sums[cells[i]];
      if (metric.bound(sum + unseen, degree, leastDegree) * SLACK < this.threshold) continue;
      if (tiesOnly && nodes[v] <= nodes[u]) continue;
      const otherDegree = scorer.degree(v);
      if (metric.bound(sum + unseen, degree, otherDegree) * SLACK < this.threshold) continue;
      const score = metric.score(scorer.complete(u, v, skipped, sum), degree, otherDegree);
      if (tiesOnly ? score !== this.threshold : score < this.threshold) continue;
      const a = Math.min(nodes[u], nodes[v]);
      const b = Math.max(nodes[u], nodes[v]);
      if (!best.accepts(score, a, b) || scorer.adjacent(u, v)) continue;
      best.add(score, a, b);
      this.threshold = Math.max(this.threshold, best.threshold);
    }
  }

  finish(): LinkRows {
    const rows = linkRows(this.best.size);
    this.best.drain(rows, 0);
    return rows;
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

  /** The first rank whose degree is small enough to reach the threshold with u. */
  private firstSparseEnough(u: number, total: number): number {
    const { scorer } = this;
    let low = 0;
    for (let high = u; low < high; ) {
      const middle = (low + high) >>> 1;
      if (scorer.metric.bound(total, scorer.degree(u), scorer.degree(middle)) < this.threshold) low = middle + 1;
      else high = middle;
    }
    return low;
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

/** `reached` is the highest threshold of any thread. A stale or lower one only prunes less. */
export function findBest(task: SearchTask & { reached: Float64Array }): { rows: LinkRows; tiedAt: number } {
  const search = new Search(task, false);
  const { reached, graph } = task;
  const count = graph.nodes.length;
  // The threshold rises soonest when the likely winners come first.
  const sparseFirst = metrics[task.metric].favorsSparse;
  claim(task, count, (position) => {
    search.threshold = Math.max(search.threshold, reached[0]);
    search.visit(sparseFirst ? count - 1 - position : position);
    if (search.threshold > reached[0]) reached[0] = search.threshold;
    return true;
  });
  return { rows: search.finish(), tiedAt: search.tiedAt };
}

/** The first `top` links with exactly this score. It is known that there are that many up to node `last`. */
export function findTies(task: SearchTask & { score: number; last: number }): LinkRows {
  const search = new Search(task, true);
  search.threshold = task.score;
  claim(task, task.last + 1, (node) => {
    search.visit(task.graph.ranks[node]);
    return node < search.best.lastFirst;
  });
  return search.finish();
}
