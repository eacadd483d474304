// Which items a user may get, and the metric `popularity`: the items that the most users have.
import { degreeOf, type RankedGraph } from '../graph/neighbors.js';
import type { LinkRows } from './best.js';
import { adjacent } from './lists.js';
import type { CandidateSearch, NodeMethod } from './method.js';

export interface ItemChoice {
  graph: RankedGraph;
  /** The lists of the nodes that a node never gets. */
  barred?: RankedGraph;
  /** Not zero for each node that anyone may get. By default, all. */
  allowed?: Uint8Array;
  /** Given if short lists are completed: the ranks of the allowed items, by falling degree and then by id. */
  popular?: Int32Array;
}

export type PopularityTask = ItemChoice & { metric: 'popularity' };

export const mayGet = ({ barred, allowed }: ItemChoice, user: number, item: number): boolean =>
  allowed?.[item] !== 0 && !(barred && adjacent(barred, barred.ranks[user], barred.ranks[item]));

/** The nodes from `users` on are the items. */
export function byPopularity({
  graph,
  allowed,
  users,
  popular,
}: ItemChoice & { users: number; popular: Int32Array }): number {
  let count = 0;
  // Among equal degrees, the ranks go by falling id.
  for (let from = 0, to = 0; from < graph.nodes.length && degreeOf(graph.blocks, graph.offsets, from) > 0; from = to) {
    while (
      to < graph.nodes.length &&
      degreeOf(graph.blocks, graph.offsets, to) === degreeOf(graph.blocks, graph.offsets, from)
    )
      to++;
    for (let rank = to - 1; rank >= from; rank--)
      if (graph.nodes[rank] >= users && allowed?.[graph.nodes[rank]] !== 0) popular[count++] = rank;
  }
  return count;
}

/** Writes the popular items that the rank u lacks behind its `found` rows, at score 0 unless they `areScored`. */
function complete(
  task: ItemChoice,
  u: number,
  wanted: number,
  rows: LinkRows,
  at: number,
  found: number,
  areScored = false,
): number {
  const { graph, popular = [] } = task;
  const taken = new Set(rows.second.subarray(at, at + found));
  let count = found;
  for (let i = 0; i < popular.length && count < wanted; i++) {
    const item = graph.nodes[popular[i]];
    if (taken.has(item) || adjacent(graph, u, popular[i]) || !mayGet(task, graph.nodes[u], item)) continue;
    rows.second[at + count] = item;
    rows.scores[at + count++] = areScored ? degreeOf(graph.blocks, graph.offsets, popular[i]) : 0;
  }
  return count;
}

export const withFullLists = (task: ItemChoice, search: CandidateSearch): CandidateSearch => ({
  find(u, wanted, rows, at) {
    const found = search.find(u, wanted, rows, at);
    return task.popular && found < wanted ? complete(task, u, wanted, rows, at, found) : found;
  },
});

export const popularity = (task: PopularityTask): NodeMethod => ({
  candidateSearch: () => ({ find: (u, wanted, rows, at) => complete(task, u, wanted, rows, at, 0, true) }),
  pairScorer: () => ({ scoreOf: (_, item) => degreeOf(task.graph.blocks, task.graph.offsets, item) }),
  pathsBeyond: () => 0,
  stepsBeyond: () => 1,
});
