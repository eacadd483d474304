// The best K candidates of each node in a portion.
import { type LinkRows, linkRows, sliceRows } from './best.js';
import { withFullLists } from './items.js';
import type { CandidateSearch } from './method.js';
import { methodOf } from './methods.js';
import type { CutTask, Portion } from './work.js';
import { type WorkspaceTask, withWorkspace } from './workspace.js';

/** The lists of so many nodes of a sparse graph fit a core's cache. */
const TOGETHER = 32;
const [someNodes, someRanks] = [new Int32Array(TOGETHER), new Int32Array(TOGETHER)];

/** Writes the rows of the first `count` of `someNodes` from row `from` on, and returns their end. */
function findSome(search: CandidateSearch, count: number, top: number, rows: LinkRows, from: number): number {
  let end = from;
  search.prefetch?.(someRanks, count);
  for (let i = 0; i < count; i++) {
    const start = end;
    end += search.find(someRanks[i], top, rows, start);
    for (let row = start; row < end; row++) rows.first[row] = someNodes[i];
  }
  return end;
}

function takeSome(given: Int32Array | undefined, ranks: Int32Array, first: number, count: number): void {
  for (let i = 0; i < count; i++) {
    someNodes[i] = given ? given[first + i] : first + i;
    someRanks[i] = ranks[someNodes[i]];
  }
}

export function bestOfEach(task: CutTask & WorkspaceTask & Portion & { stamp: number }): LinkRows {
  const { graph, top, given, cancelled, from, to } = task;
  const rows = linkRows(task.mostRows);
  let length = 0;
  withWorkspace(task, (workspace) => {
    const search = withFullLists(task, methodOf(task).candidateSearch(workspace, task.stamp));
    for (let first = from; first < to && Atomics.load(cancelled, 0) === 0; first += TOGETHER) {
      const count = Math.min(TOGETHER, to - first);
      takeSome(given, graph.ranks, first, count);
      length = findSome(search, count, top, rows, length);
    }
  });
  return sliceRows(rows, 0, length);
}
