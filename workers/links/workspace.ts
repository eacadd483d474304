// The arrays that one thread needs for a search. They are shared, and borrowed for the length of a task, because a
// task may run on any thread: so the budget can allow fewer of them than there are threads.
import { threadId } from 'node:worker_threads';
import { sharedDoubles, sharedInts } from '../engine/index.js';

export interface Workspace {
  /** Not zero while a task has it. */
  taken: Int32Array;
  /** The memory of two-steps/sums.ts. Of `candidates` and `sums`, mostly just the start is touched. */
  places: Int32Array;
  last: Int32Array;
  candidates: Int32Array;
  sums: Float64Array;
  /** The memory of two-steps/shortlists.ts. */
  shortlists: Int32Array;
  /** The memory of three-steps/walk.ts, which uses `candidates` too. A sweep uses `ends`. All zeros between tasks. */
  middles: Float64Array;
  ends: Float64Array;
}

export interface WorkspaceTask {
  workspaces: Workspace[];
  /** Not zero once the job is cancelled. */
  cancelled: Int32Array;
}

export const SHORTLIST_WORDS = 2 ** 20;
const WAIT_MS = 20;

/** The most that either method touches of it. */
export const workspaceBytes = (nodes: number): number => 24 * nodes + 4 * SHORTLIST_WORDS;

export const newWorkspace = (nodes: number, shortlistWords = SHORTLIST_WORDS): Workspace => ({
  taken: sharedInts(1),
  sums: sharedDoubles(nodes),
  candidates: sharedInts(nodes),
  places: sharedInts(nodes),
  last: sharedInts(1),
  shortlists: sharedInts(shortlistWords),
  middles: sharedDoubles(nodes),
  ends: sharedDoubles(nodes),
});

/** Runs `work` as soon as a workspace is free, unless the job is cancelled first. */
export function withWorkspace({ workspaces, cancelled }: WorkspaceTask, work: (workspace: Workspace) => void): void {
  // Each thread starts at one of its own, which is then likely to be in its cache.
  for (let tries = 0; Atomics.load(cancelled, 0) === 0; tries++) {
    const workspace = workspaces[(threadId + tries) % workspaces.length];
    const { taken } = workspace;
    if (tries >= workspaces.length) Atomics.wait(taken, 0, 1, WAIT_MS);
    if (Atomics.compareExchange(taken, 0, 0, 1) !== 0) continue;
    try {
      work(workspace);
      return;
    } finally {
      Atomics.store(taken, 0, 0);
      Atomics.notify(taken, 0, 1);
    }
  }
}
