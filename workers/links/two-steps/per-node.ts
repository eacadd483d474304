// The best K candidates of each node, by two steps.
//
// A node's short lists are scanned, and the K-th best score so far decides which candidates are worth looking up in
// its hubs. Those who share nothing but hubs with it come from a shortlist: the best by these hubs alone, with enough
// to spare for the node itself and its neighbours. Whoever is not on it is beaten by K candidates who are. A shortlist
// is made by the same search, and then serves every node that has the same hubs.
import { keep, powerOfTwoFrom } from '../../engine/index.js';
import { Best, type LinkRows } from '../best.js';
import { adjacent } from '../lists.js';
import { type CandidateSearch, SLACK } from '../method.js';
import { newWorkspace, type Workspace } from '../workspace.js';
import { selectGathered } from './gathered.js';
import { middlesOf } from './middles.js';
import { type Client, HUB_DEGREE, Scan } from './scan.js';
import { Scorer, type TwoStepTask } from './scorer.js';
import { LONGEST_SHORTLIST, Shortlists } from './shortlists.js';
import { Sums } from './sums.js';
import { Sweep } from './sweep.js';

/** What it costs to go through a shortlist, in steps of a scan: for each node on it, and each hub. */
const SHORTLIST_STEPS = 2;
/** Sets of fewer hubs come again and again, so their shortlists are quicker than a sweep. */
const SWEPT_HUBS = 4;
/** A scan gives way to a sweep once it has taken this share of what that costs. */
const SCAN_SHARE = 0.03;

/** One level of the search: a node's own candidates, or a shortlist. Each has a heap of its own. */
class NodeSearch implements CandidateSearch, Client {
  private readonly best: Best;
  private readonly sweep: Sweep;
  private inner: NodeSearch | undefined;
  private readonly self = new Int32Array(1);
  private u = 0;
  private count = 0;
  private size = 0;
  /** A score that enough candidates are known to reach. */
  private floor = 0;

  constructor(
    private readonly tools: { scorer: Scorer; sums: Sums; scan: Scan; shortlists: Shortlists; totals: Float64Array },
    private readonly isShortlist: boolean,
  ) {
    this.best = new Best(0);
    this.sweep = new Sweep(tools.scorer, tools.totals, this.best);
  }

  prefetch(ranks: Int32Array, count: number): void {
    this.tools.scorer.prefetchAll(ranks, count);
  }

  find(u: number, wanted: number, rows: LinkRows, at: number): number {
    const { scorer } = this.tools;
    const count = selectGathered(scorer, u, wanted, rows, at);
    if (count >= 0) return count;
    this.select(u, scorer.degree(u), wanted);
    return this.best.drain(rows, at);
  }

  /** Leaves in `best` the `wanted` best candidates by the first `count` neighbours of u. */
  private select(u: number, count: number, wanted: number): void {
    const { best, isShortlist } = this;
    const { scorer, sums, scan } = this.tools;
    this.u = u;
    this.count = count;
    this.size = isShortlist ? wanted : powerOfTwoFrom(Math.min(wanted + count + 1, 2 * LONGEST_SHORTLIST));
    this.floor = scorer.metric.favorsSparse && count > 0 ? this.floorBySparse(count, wanted) : 0;
    best.capacity = wanted;
    scan.lowest = scorer.firstSparseEnough(u, count, this.floor);
    sums.clear();
    if (!isShortlist) this.exclude();
    let hubs = 0;
    // A shortlist that scanned nothing would ask for itself.
    while (hubs < count - Number(isShortlist) && scorer.lengthOf(scorer.neighbor(u, hubs)) > HUB_DEGREE) hubs++;
    scan.mostSteps =
      hubs < SWEPT_HUBS ? Number.POSITIVE_INFINITY : SCAN_SHARE * this.sweep.stepsFor(scorer.lengthOfFirst(u, count));
    const left = scan.run(u, count, hubs, this);
    if (left < 0) {
      const floor = this.scoreToReach();
      this.sweep.finish(u, -left, sums, scan.lowest, floor);
      return;
    }
    this.offerScanned();
    if (left === 0 || !this.hubsMatter(left, best.threshold)) return;

    const shortlist = this.shortlistOf(left);
    for (let i = shortlist.length - 1; i >= 0; i--) {
      const v = shortlist[i];
      const sum = scorer.sumOfShared(u, v, left);
      const score = scorer.metric.score(sum, scorer.degree(u), scorer.degree(v));
      const node = scorer.nodes[v];
      if (!best.accepts(score, 0, node)) return;
      const wasScanned = left < count && scorer.sumOfShared(u, v, count) > sum;
      if (!wasScanned && (isShortlist || (v !== u && !adjacent(scorer.edges, u, v)))) best.add(score, 0, node);
    }
  }

  /** The K-th best score by the sums so far. It takes no id, each of which would be a wait for memory. */
  scoreToReach(): number {
    const { u, best } = this;
    const { scorer, sums, scan } = this.tools;
    const { metric } = scorer;
    const degree = scorer.degree(u);
    // Ties do not raise it.
    sums.aimAt(u, this.floor * SLACK ** 2);
    for (let i = sums.next(0); i < sums.found; i = sums.next(i + 1)) {
      const score = metric.score(sums.values[i], degree, scorer.degree(sums.candidates[i]));
      if (score <= best.threshold) continue;
      best.add(score, 0, 0);
      if (best.threshold > this.floor) sums.aimAt(u, best.threshold * SLACK ** 2);
    }
    this.floor = Math.max(this.floor, best.threshold);
    best.size = 0;
    scan.lowest = scorer.firstSparseEnough(u, this.count, this.floor);
    return this.floor;
  }

  stepsBeyond(left: number, score: number): number {
    if (!this.hubsMatter(left, score)) return 0;
    const { u, size } = this;
    // To make a shortlist costs more than to scan on. So the first to ask for a set of hubs goes without.
    const isWorthIt = size <= LONGEST_SHORTLIST && (left === 1 || this.tools.shortlists.wasAsked(u, left, size));
    return isWorthIt ? SHORTLIST_STEPS * size * left : Number.POSITIVE_INFINITY;
  }

  /** What the sparse end of the longest list reaches by that list alone, if it has enough candidates for certain. */
  private floorBySparse(count: number, wanted: number): number {
    const { u } = this;
    const { scorer } = this.tools;
    const hub = scorer.neighbor(u, 0);
    if (scorer.lengthOf(hub) <= wanted + count) return 0;
    return scorer.metric.score(scorer.weight(hub), scorer.degree(u), scorer.sparseDegreeIn(hub, wanted + count));
  }

  /** Gives u and its neighbours a sum that nothing can lift. */
  private exclude(): void {
    const { u, self } = this;
    const { scorer, sums } = this.tools;
    const { offsets, neighbors } = scorer.edges;
    self[0] = u;
    sums.add(self, 0, 1, Number.NEGATIVE_INFINITY);
    sums.add(neighbors, offsets[u], offsets[u + 1], Number.NEGATIVE_INFINITY);
  }

  private offerScanned(): void {
    const { u, best } = this;
    const { scorer, sums } = this.tools;
    const { nodes } = scorer;
    const floor = this.scoreToReach();
    sums.aimAt(u, floor);
    sums.sift();
    const { candidates, values, found } = sums;
    let loaded = 0;
    for (let i = 0; i < found; i++) loaded ^= nodes[candidates[i]];
    keep(loaded);
    const degree = scorer.degree(u);
    for (let i = 0; i < found; i++) {
      const v = candidates[i];
      const score = scorer.metric.score(values[i], degree, scorer.degree(v));
      if (score >= floor && best.accepts(score, 0, nodes[v])) best.add(score, 0, nodes[v]);
    }
  }

  /** Whether a pair that shares only the first `count` neighbours of u could reach `score`. */
  private hubsMatter(count: number, score: number): boolean {
    const { scorer } = this.tools;
    return scorer.metric.bound(scorer.sumOfFirst(this.u, count), scorer.degree(this.u), 1) >= score;
  }

  /** The best by the first `count` neighbours of u alone, with the best last. */
  private shortlistOf(count: number): Int32Array {
    const { u, size, tools } = this;
    const { scorer } = tools;
    if (count === 1 && scorer.metric.favorsSparse) {
      // Backwards, a list runs by rising degree, and among equals by rising id.
      const hub = scorer.neighbor(u, 0);
      return scorer.onward.subarray(scorer.startOf(hub), scorer.startOf(hub) + scorer.lengthOf(hub));
    }
    const known = tools.shortlists.find(u, count, size);
    if (known) return known;
    this.inner ??= new NodeSearch(tools, true);
    const { best } = this.inner;
    this.inner.select(u, count, size);
    const shortlist = tools.shortlists.add(u, count, size, best.size);
    for (let i = 0; i < shortlist.length; i++) shortlist[i] = scorer.ranks[best.takeWorst()];
    return shortlist;
  }
}

function selectionFor(scorer: Scorer, workspace: Workspace, stamp: number): NodeSearch {
  const shortlists = new Shortlists(scorer, workspace.shortlists, stamp);
  const sums = new Sums(scorer, workspace);
  return new NodeSearch({ scorer, sums, scan: new Scan(scorer, sums), shortlists, totals: workspace.ends }, false);
}

const NONE = new Int32Array(0);
const NO_GRAPH = { offsets: NONE, neighbors: NONE, nodes: NONE, ranks: NONE, blocks: NONE };
const NO_WORKSPACE = newWorkspace(0, 0);
/** An empty selection outlives each task. V8 would compile the classes anew after a collection that found no instance. */
const held: { selection?: NodeSearch } = {};

export function candidateSearch(
  task: TwoStepTask,
  scorer: Scorer,
  workspace: Workspace,
  stamp: number,
): CandidateSearch {
  held.selection = selectionFor(
    new Scorer({ ...task, graph: NO_GRAPH, middles: middlesOf(NO_GRAPH) }),
    NO_WORKSPACE,
    stamp,
  );
  return selectionFor(scorer, workspace, stamp);
}
