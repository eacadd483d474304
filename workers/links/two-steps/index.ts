// The metrics that sum over the common neighbours of a pair.
import type { LinkMethod } from '../method.js';
import { candidateSearch } from './per-node.js';
import { Scorer, type TwoStepTask } from './scorer.js';
import { TopSearch } from './top.js';

/** A longer list is mostly left out, or looked up in. */
const MOST_LIST_STEPS = 4096;

function scoreOf(scorer: Scorer, u: number, v: number): number {
  const sparse = Math.max(u, v);
  const dense = Math.min(u, v);
  const sum = scorer.sumOfShared(sparse, dense, scorer.degree(sparse));
  return sum > 0 ? scorer.metric.score(sum, scorer.degree(sparse), scorer.degree(dense)) : 0;
}

export function twoSteps(task: TwoStepTask): LinkMethod {
  const scorer = new Scorer(task);
  return {
    favorsSparse: scorer.metric.favorsSparse,
    pairSearch: (workspace, best, onLink) => new TopSearch(scorer, workspace, best, onLink),
    candidateSearch: (workspace, stamp) => candidateSearch(task, scorer, workspace, stamp),
    pairScorer: () => ({ scoreOf: (u, v) => scoreOf(scorer, u, v) }),
    pathsBeyond: (neighbor) => scorer.lengthOf(neighbor) - 1,
    stepsBeyond: (neighbor) => Math.min(scorer.lengthOf(neighbor), MOST_LIST_STEPS),
    boundOf(u) {
      const degree = scorer.degree(u);
      return scorer.metric.bound(scorer.sumOfFirst(u, degree), degree, degree);
    },
  };
}
