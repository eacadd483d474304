// The exact top K links of the whole graph. `findBest` visits every node, and the threads share the K-th best score so far.
// If that search has passed over ties with the final one, `findTies` looks for the first of them in the order of ids.
import { Best, type LinkRows, linkRows } from './best.js';
import { type ScoreTask, wholeMethodOf } from './methods.js';
import { countScore, type Standing, scoreOfTop } from './standing.js';
import { type WorkspaceTask, withWorkspace } from './workspace.js';

export type SearchTask = ScoreTask &
  WorkspaceTask & {
    top: number;
    /** How many nodes the threads have claimed, a few at a time, so that none idles behind a hub. */
    claimed: Int32Array;
  };

const CLAIM = 16;
/** A thread reads the histogram whenever it has found this share of K links more. */
const NEWS_SHARE = 1 / 128;

/** Calls `visit` for the positions below `count` that this thread claims, until it returns false. */
function claim({ claimed, cancelled }: SearchTask, count: number, visit: (position: number) => boolean): void {
  while (Atomics.load(cancelled, 0) === 0) {
    const from = Atomics.add(claimed, 0, CLAIM) >>> 0;
    if (from >= count) return;
    for (let position = from; position < Math.min(from + CLAIM, count); position++) if (!visit(position)) return;
  }
}

function rowsOf(best: Best): LinkRows {
  const rows = linkRows(best.size);
  best.drain(rows, 0);
  return rows;
}

/** One of `count` searches that meet each pair once between them: it visits every `count`-th node. */
export interface SearchShare {
  index: number;
  count: number;
}

export function findBest(task: SearchTask & Standing & { share: SearchShare }): { rows: LinkRows; tiedAt: number } {
  const { reached, bins, graph, top, share } = task;
  const method = wholeMethodOf(task);
  const best = new Best(top);
  let tiedAt = 0;
  withWorkspace(task, (workspace) => {
    let news = 0;
    const search = method.pairSearch(workspace, best, (score) => {
      countScore(bins, score);
      news++;
    });
    claim(task, graph.nodes.length, (position) => {
      if (position % share.count !== share.index) return true;
      search.threshold = Math.max(search.threshold, reached[0]);
      search.visit(method.favorsSparse ? graph.nodes.length - 1 - position : position);
      if (news > top * NEWS_SHARE) {
        search.threshold = Math.max(search.threshold, scoreOfTop(bins, top));
        news = 0;
      }
      if (search.threshold > reached[0]) reached[0] = search.threshold;
      return true;
    });
    tiedAt = search.tiedAt;
  });
  return { rows: rowsOf(best), tiedAt };
}

/** The first `top` links with exactly this score. It is known that there are that many up to node `last`. */
export function findTies(task: SearchTask & { score: number; last: number }): LinkRows {
  const best = new Best(task.top);
  withWorkspace(task, (workspace) => {
    const search = wholeMethodOf(task).pairSearch(workspace, best);
    search.threshold = task.score;
    claim(task, task.last + 1, (node) => {
      search.visit(task.graph.ranks[node]);
      return node < best.lastFirst;
    });
  });
  return rowsOf(best);
}
