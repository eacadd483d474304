// The options that every long call takes.

export interface Progress {
  phase: 'read' | 'index' | 'components' | 'clusters' | 'links' | 'write';
  /** How much of the phase is done, out of `total` where that is known. Reading files counts bytes. */
  done: number;
  total?: number;
}

export interface RunOptions {
  /** From 1 to 256. By default, the cores available, or the calling thread for a small graph. */
  threads?: number;
  /** The memory budget in bytes. By default, 80% of what the machine or its container has. */
  memory?: number;
  /** Cancels the call, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** @internal What the caller keeps while the call runs. Its arrays count against the budget. */
  held?: unknown;
}

export const runOptionsIn = ({ threads, memory, signal, onProgress }: RunOptions): RunOptions => ({
  threads,
  memory,
  signal,
  onProgress,
});
