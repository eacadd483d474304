// The best K candidates of each node in a portion.
import { type LinkRows, linkRows, sliceRows } from './best.js';
import { methodOf } from './methods.js';
import type { CutTask, Portion } from './work.js';
import { type WorkspaceTask, withWorkspace } from './workspace.js';

export function bestOfEach(task: CutTask & WorkspaceTask & Portion & { stamp: number }): LinkRows {
  const { graph, top, given, cancelled, from, to } = task;
  const rows = linkRows(task.mostRows);
  let length = 0;
  withWorkspace(task, (workspace) => {
    const search = methodOf(task).candidateSearch(workspace, task.stamp);
    const { best } = search;
    for (let i = from; i < to && Atomics.load(cancelled, 0) === 0; i++) {
      const node = given ? given[i] : i;
      search.find(graph.ranks[node], top);
      const start = length;
      length += best.size;
      best.drain(rows, start);
      for (let row = start; row < length; row++) rows.first[row] = node;
    }
  });
  return sliceRows(rows, 0, length);
}
