// The best K candidates of each node in a portion.
import { type LinkRows, linkRows, sliceRows } from './best.js';
import { methodOf } from './methods.js';
import type { CutTask, Portion } from './work.js';
import { type WorkspaceTask, withWorkspace } from './workspace.js';

/** The lists of so many nodes of a sparse graph fit a core's cache. */
const TOGETHER = 32;
const someRanks = new Int32Array(TOGETHER);

export function bestOfEach(task: CutTask & WorkspaceTask & Portion & { stamp: number }): LinkRows {
  const { graph, top, given, cancelled, from, to } = task;
  const rows = linkRows(task.mostRows);
  let length = 0;
  withWorkspace(task, (workspace) => {
    const search = methodOf(task).candidateSearch(workspace, task.stamp);
    for (let first = from; first < to; first += TOGETHER) {
      const ranks = someRanks.subarray(0, to - first);
      for (let i = 0; i < ranks.length; i++) ranks[i] = graph.ranks[given ? given[first + i] : first + i];
      search.prefetch?.(ranks);
      for (let i = 0; i < ranks.length && Atomics.load(cancelled, 0) === 0; i++) {
        const start = length;
        length += search.find(ranks[i], top, rows, start);
        for (let row = start; row < length; row++) rows.first[row] = given ? given[first + i] : first + i;
      }
    }
  });
  return sliceRows(rows, 0, length);
}
