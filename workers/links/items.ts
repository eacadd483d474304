// Which items a user may get, and the metric `popularity`: the items that the most users have.
import { degreeOf, type RankedGraph } from '../graph/neighbors.js';
import { adjacent, firstOfDegree } from './lists.js';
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
export function byPopularity(task: ItemChoice & { users: number; popular: Int32Array }): number {
  const { allowed, users, popular } = task;
  const { nodes, offsets } = task.graph;
  const end = firstOfDegree(offsets, 0);
  let count = 0;
  for (let from = 0, to = 0; from < end; from = to) {
    to = firstOfDegree(offsets, offsets[from + 1] - offsets[from] - 1);
    // Among equal degrees, the ranks go by falling id.
    for (let rank = to - 1; rank >= from; rank--)
      if (nodes[rank] >= users && allowed?.[nodes[rank]] !== 0) popular[count++] = rank;
  }
  return count;
}

/** Completes short lists with the popular items that a user lacks. Only the metric `popularity` gives those a score. */
export function withFullLists(task: ItemChoice & { metric: string }, search: CandidateSearch): CandidateSearch {
  const { graph, popular, metric } = task;
  if (!popular) return search;
  return {
    find(u, wanted, rows, at) {
      let count = search.find(u, wanted, rows, at);
      if (count === wanted) return count;
      const taken = new Set(rows.second.subarray(at, at + count));
      for (let i = 0; i < popular.length && count < wanted; i++) {
        const item = graph.nodes[popular[i]];
        if (taken.has(item) || adjacent(graph, u, popular[i]) || !mayGet(task, graph.nodes[u], item)) continue;
        rows.second[at + count] = item;
        rows.scores[at + count++] = metric === 'popularity' ? degreeOf(graph.blocks, graph.offsets, popular[i]) : 0;
      }
      return count;
    },
  };
}

/** It finds nothing itself, so that `withFullLists` makes the whole of each list. */
export const popularity = ({ graph }: PopularityTask): NodeMethod => ({
  candidateSearch: () => ({ find: () => 0 }),
  pairScorer: () => ({ scoreOf: (_, item) => degreeOf(graph.blocks, graph.offsets, item) }),
  pathsBeyond: () => 0,
  stepsBeyond: () => 1,
});
