// Scores given pairs.
import type { LinkRows } from './best.js';
import { methodOf, type ScoreTask } from './methods.js';
import { type WorkspaceTask, withWorkspace } from './workspace.js';

interface GivenPairs {
  pairs: Int32Array;
  /** If the pairs have a numbering of their own: the graph's node for each of those numbers, or -1. */
  known?: Int32Array;
  /** Filled, with a row for each pair. */
  rows: LinkRows;
}

export function scorePairs(task: ScoreTask & WorkspaceTask & GivenPairs): void {
  const { pairs, known, rows, cancelled } = task;
  const { ranks } = task.graph;
  withWorkspace(task, (workspace) => {
    const scorer = methodOf(task).pairScorer(workspace);
    for (let i = 0; i < rows.scores.length && Atomics.load(cancelled, 0) === 0; i++) {
      rows.first[i] = pairs[2 * i];
      rows.second[i] = pairs[2 * i + 1];
      const a = known ? known[pairs[2 * i]] : pairs[2 * i];
      const b = known ? known[pairs[2 * i + 1]] : pairs[2 * i + 1];
      if (a >= 0 && b >= 0 && a !== b) rows.scores[i] = scorer.scoreOf(ranks[a], ranks[b]);
    }
    scorer.end?.();
  });
}
