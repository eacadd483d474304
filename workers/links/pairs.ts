// Scores given pairs.
import type { LinkRows } from './best.js';
import { Scorer, type ScoreTask } from './scorer.js';

export interface PairsTask extends ScoreTask {
  /** Pairs in a numbering of their own, and the graph's node for each of those numbers, or -1. */
  pairs: Int32Array;
  known: Int32Array;
  /** Filled, with a row for each pair. */
  rows: LinkRows;
}

export function scorePairs({ pairs, known, rows, ...task }: PairsTask): void {
  const scorer = new Scorer(task);
  const { ranks } = task.graph;
  for (let i = 0; i < rows.scores.length; i++) {
    rows.first[i] = pairs[2 * i];
    rows.second[i] = pairs[2 * i + 1];
    const a = known[pairs[2 * i]];
    const b = known[pairs[2 * i + 1]];
    if (a < 0 || b < 0 || a === b) continue;
    const sparse = Math.max(ranks[a], ranks[b]);
    const dense = Math.min(ranks[a], ranks[b]);
    const sum = scorer.complete(sparse, dense, scorer.degree(sparse), 0);
    if (sum > 0) rows.scores[i] = scorer.metric.score(sum, scorer.degree(sparse), scorer.degree(dense));
  }
}
