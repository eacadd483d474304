// The best K candidates of each node.
//
// A node's largest neighbour, if it is a hub, is not scanned. Those who share nothing else with the
// node are taken from the hub's list in the order of their scores and ids, until one is not good enough.
import type { Range } from '../arrays.js';
import { Best, type LinkRows, linkRows, sliceRows, withRoom } from './best.js';
import { HUB_DEGREE, type RankedGraph, Scorer, type ScoreTask } from './scorer.js';

export interface PerNodeTask extends ScoreTask, Range {
  top: number;
  /** Each list as nodes, in the order of their ids. */
  byId: Int32Array;
  /** The task gives up with more rows than this. */
  mostRows: number;
  cancelled: Int32Array;
}

function offerScanned(scorer: Scorer, { nodes }: RankedGraph, u: number, skipped: number, best: Best): void {
  const { metric, found, cells, candidates, sums } = scorer;
  const degree = scorer.degree(u);
  const unseen = scorer.sumOfFirst(u, skipped);
  for (let i = 0; i < found; i++) {
    const v = candidates[cells[i]];
    const sum = sums[cells[i]];
    if (v === u || metric.bound(sum + unseen, degree, 1) < best.threshold) continue;
    // With one hub to add, this is the very score if v shares it. Most ties end here, before the look-up.
    if (!best.accepts(metric.bound(sum + unseen, degree, scorer.degree(v)), nodes[u], nodes[v])) continue;
    const score = metric.score(scorer.complete(u, v, skipped, sum), degree, scorer.degree(v));
    if (best.accepts(score, nodes[u], nodes[v]) && !scorer.adjacent(u, v)) best.add(score, nodes[u], nodes[v]);
  }
}

function offerHubOnly(scorer: Scorer, { graph, byId }: PerNodeTask, u: number, best: Best): void {
  const { metric } = scorer;
  const { nodes, ranks, offsets } = graph;
  const hub = scorer.neighbor(u, 0);
  const count = scorer.degree(hub);
  for (let i = 0; i < count; i++) {
    // Read backwards, a list of ranks runs by rising degree, and among equals by rising id.
    const v = metric.favorsSparse ? scorer.neighbor(hub, count - 1 - i) : ranks[byId[offsets[hub] + i]];
    if (v === u || scorer.has(v)) continue;
    const score = metric.score(scorer.weight(hub), scorer.degree(u), scorer.degree(v));
    if (!best.accepts(score, nodes[u], nodes[v])) return;
    if (!scorer.adjacent(u, v)) best.add(score, nodes[u], nodes[v]);
  }
}

export function bestOfEach(task: PerNodeTask): LinkRows {
  const { graph, top, mostRows, cancelled, from, to } = task;
  const scorer = new Scorer(task);
  const best = new Best(top);
  let rows = linkRows((to - from) * Math.min(top, 16));
  let length = 0;
  for (let node = from; node < to && length <= mostRows && Atomics.load(cancelled, 0) === 0; node++) {
    const u = graph.ranks[node];
    if (scorer.degree(u) === 0) continue;
    const skipped = scorer.degree(scorer.neighbor(u, 0)) > HUB_DEGREE ? 1 : 0;
    scorer.scan(u, skipped, 0, graph.nodes.length);
    offerScanned(scorer, graph, u, skipped, best);
    if (skipped > 0) offerHubOnly(scorer, task, u, best);
    const at = length;
    length += best.size;
    rows = withRoom(rows, length);
    best.drain(rows, at);
  }
  return sliceRows(rows, 0, length);
}
