import { availableParallelism, cpus } from 'node:os';
import { cpuQuota } from './quota.js';
import { counted } from './units.js';

export const MOST_THREADS = 256;

/** Input of fewer bytes is done on the main thread before a pool would have started. */
const SMALL_INPUT_BYTES = 24 * 2 ** 20;
/** About how much more work a byte of a compressed file is. */
const COMPRESSED_WEIGHT = 4;

/** An input without a size is a pipe, and may be any size. */
export function isSmallInput(inputs: { path: string; size?: number }[]): boolean {
  const work = inputs.map(({ path, size = Infinity }) =>
    /\.(gz|parquet)$/i.test(path) ? COMPRESSED_WEIGHT * size : size,
  );
  return work.reduce((sum, bytes) => sum + bytes, 0) < SMALL_INPUT_BYTES;
}

export const availableThreads = (): number => Math.min(availableParallelism(), cpuQuota(), MOST_THREADS);

/** What a reader of timings needs to know about where they were taken. */
export const describeMachine = (): string =>
  `${cpus()[0]?.model.trim() ?? 'Unknown processor'}, ${counted(availableThreads(), 'core')}, Node ${process.versions.node}`;
