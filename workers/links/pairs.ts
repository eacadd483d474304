// Scores given pairs.
import type { LinkRows } from './best.js';
import { Scorer, type ScoreTask } from './scorer.js';

export interface PairsTask extends ScoreTask {
  pairs: Int32Array;
  /** If the pairs have a numbering of their own: the graph's node for each of those numbers, or -1. */
  known?: Int32Array;
  /** Filled, with a row for each pair. */
  rows: LinkRows;
}

export function scorePairs({ pairs, known, rows, ...task }: PairsTask): void {
  const scorer = new Scorer(task);
  const { ranks } = task.graph;
  for (let i = 0; i < rows.scores.length; i++) {
    rows.first[i] = pairs[2 * i];
    rows.second[i] = pairs[2 * i + 1];
    const a = known ? known[pairs[2 * i]] : pairs[2 * i];
    const b = known ? known[pairs[2 * i + 1]] : pairs[2 * i + 1];
    if (a < 0 || b < 0 || a === b) continue;
    const sparse = Math.max(ranks[a], ranks[b]);
    const dense = Math.min(ranks[a], ranks[b]);
    const sum = scorer.sumOfShared(sparse, dense, scorer.degree(sparse));
    if (sum > 0) rows.scores[i] = scorer.metric.score(sum, scorer.degree(sparse), scorer.degree(dense));
  }
}
