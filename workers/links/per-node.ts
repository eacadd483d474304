// The best K candidates of each node.
//
// A node's short lists are scanned, and the K-th best score so far decides which candidates are worth looking up in
// its hubs. Those who share nothing but hubs with it come from a shortlist: the best by these hubs alone, with enough
// to spare for the node itself and its neighbours. Whoever is not on it is beaten by K candidates who are. A shortlist
// is made by the same search, and then serves every node that has the same hubs.
import { powerOfTwoFrom } from '../arrays.js';
import { Best, type LinkRows, linkRows, sliceRows } from './best.js';
import { Scan } from './scan.js';
import { adjacent, type RankedGraph, Scorer, type ScoreTask } from './scorer.js';
import { LONGEST_SHORTLIST, Shortlists } from './shortlists.js';
import type { CutTask, Portion } from './work.js';
import { type Workspace, type WorkspaceTask, withWorkspace } from './workspace.js';

export interface PerNodeTask extends ScoreTask, WorkspaceTask, CutTask, Portion {
  /** The same number for all tasks of one search, and for no other. */
  stamp: number;
}

/** One level of the search: a node's own candidates, or a shortlist. Each has a heap of its own. */
class Selection {
  readonly best: Best;
  private readonly graph: RankedGraph;
  private inner: Selection | undefined;
  private u = 0;
  private size = 0;
  /** A score that enough candidates are known to reach. */
  private floor = 0;

  constructor(
    private readonly tools: { graph: RankedGraph; scorer: Scorer; scan: Scan; shortlists: Shortlists },
    private readonly isShortlist: boolean,
  ) {
    this.graph = tools.graph;
    this.best = new Best(0);
  }

  /** Leaves in `best` the `wanted` best candidates by the first `count` neighbours of u. */
  select(u: number, count: number, wanted: number): void {
    const { best, isShortlist } = this;
    const { scorer, scan } = this.tools;
    this.u = u;
    this.size = isShortlist ? wanted : powerOfTwoFrom(Math.min(wanted + count + 1, 2 * LONGEST_SHORTLIST));
    this.floor = 0;
    best.capacity = wanted;
    scan.lowest = 0;
    // A shortlist that scanned nothing would ask for itself.
    const left = scan.run(u, count, isShortlist ? count - 1 : count, this.lookUps);
    this.offerScanned(left);
    if (left === 0 || !this.hubsMatter(left, best.threshold)) return;

    const shortlist = this.shortlistOf(left);
    for (let i = shortlist.length - 1; i >= 0; i--) {
      const v = shortlist[i];
      const sum = scorer.complete(u, v, left);
      const score = scorer.metric.score(sum, scorer.degree(u), scorer.degree(v));
      if (!this.accepts(score, v)) return;
      const wasScanned = left < count && scorer.complete(u, v, count) > sum;
      if (!wasScanned) this.add(score, v);
    }
  }

  /** Raises the floor to the K-th best score by the lists that were scanned, and counts who could reach it. */
  private readonly lookUps = (left: number): number => {
    const { u, best } = this;
    const { scorer, scan } = this.tools;
    const { sums, candidates, found } = scan;
    const degree = scorer.degree(u);
    let least = scan.leastSum(u, 0, this.floor);
    for (let i = 0; i < found; i++) {
      const v = candidates[i];
      if (sums[v] < least) continue;
      const score = scorer.metric.score(sums[v], degree, scorer.degree(v));
      if (score <= best.threshold || !this.isCandidate(v)) continue;
      best.add(score, 0, 0);
      least = Math.max(least, scorer.metric.leastSum(best.threshold, degree));
    }
    this.floor = Math.max(this.floor, best.threshold);
    best.size = 0;
    scan.lowest = scorer.firstSparseEnough(u, degree, this.floor);
    const promising = scan.promising(u, left, this.floor);
    if (!this.hubsMatter(left, this.floor)) return promising;
    return this.size > LONGEST_SHORTLIST ? Number.POSITIVE_INFINITY : promising + this.size;
  };

  private offerScanned(left: number): void {
    const { u, best, floor } = this;
    const { scorer, scan } = this.tools;
    const { metric } = scorer;
    const { sums, candidates, found } = scan;
    const degree = scorer.degree(u);
    const least = scan.leastSum(u, left, floor);
    let lastSum = 0;
    let most = 0;
    for (let i = 0; i < found; i++) {
      const v = candidates[i];
      const sum = sums[v];
      sums[v] = 0;
      if (sum < least) continue;
      if (sum !== lastSum) most = scorer.sumOfFirst(u, left, sum);
      lastSum = sum;
      if (metric.bound(most, degree, 1) < best.threshold) continue;
      // This is the very score if v has all the hubs. So most ties end here, before the look-up.
      const bound = metric.bound(most, degree, scorer.degree(v));
      if (bound < floor || bound < best.threshold || !this.accepts(bound, v)) continue;
      const score = metric.score(scorer.complete(u, v, left, sum), degree, scorer.degree(v));
      if (score >= floor && this.accepts(score, v)) this.add(score, v);
    }
    scan.found = 0;
  }

  /** Whether a pair that shares only the first `count` neighbours of u could reach `score`. */
  private hubsMatter(count: number, score: number): boolean {
    const { scorer } = this.tools;
    return scorer.metric.bound(scorer.sumOfFirst(this.u, count), scorer.degree(this.u), 1) >= score;
  }

  /** The best by the first `count` neighbours of u alone, with the best last. */
  private shortlistOf(count: number): Int32Array {
    const { u, size, graph, tools } = this;
    if (count === 1 && tools.scorer.metric.favorsSparse) {
      // Backwards, a list runs by rising degree, and among equals by rising id.
      const hub = tools.scorer.neighbor(u, 0);
      return graph.neighbors.subarray(graph.offsets[hub], graph.offsets[hub + 1]);
    }
    const known = tools.shortlists.find(u, count, size);
    if (known) return known;
    this.inner ??= new Selection(tools, true);
    const { best } = this.inner;
    this.inner.select(u, count, size);
    const shortlist = tools.shortlists.add(u, count, size, best.size);
    for (let i = 0; i < shortlist.length; i++) shortlist[i] = graph.ranks[best.takeWorst()];
    return shortlist;
  }

  private isCandidate(v: number): boolean {
    return this.isShortlist || (v !== this.u && !adjacent(this.graph, this.u, v));
  }

  private accepts(score: number, v: number): boolean {
    return this.best.accepts(score, 0, this.graph.nodes[v]);
  }

  private add(score: number, v: number): void {
    if (this.isCandidate(v)) this.best.add(score, 0, this.graph.nodes[v]);
  }
}

function selectionFor(task: PerNodeTask, workspace: Workspace): Selection {
  const scorer = new Scorer(task);
  const shortlists = new Shortlists(scorer, workspace.shortlists, task.stamp);
  return new Selection({ graph: task.graph, scorer, scan: new Scan(scorer, workspace), shortlists }, false);
}

export function bestOfEach(task: PerNodeTask): LinkRows {
  const { graph, top, given, cancelled, from, to } = task;
  const rows = linkRows(task.mostRows);
  let length = 0;
  withWorkspace(task, (workspace) => {
    const selection = selectionFor(task, workspace);
    const { best } = selection;
    for (let i = from; i < to && Atomics.load(cancelled, 0) === 0; i++) {
      const node = given ? given[i] : i;
      const u = graph.ranks[node];
      selection.select(u, graph.offsets[u + 1] - graph.offsets[u], top);
      const start = length;
      length += best.size;
      best.drain(rows, start);
      for (let row = start; row < length; row++) rows.first[row] = node;
    }
  });
  return sliceRows(rows, 0, length);
}
