// Estimates of work, which decide whether a job is worth the pool of threads, and how many of them.

import { sumOf } from '../../workers/engine/arrays.js';
import { Pool } from './pool.js';

/** On one thread, each of these amounts takes about as long as the pool takes to start. */
const BREAK_EVEN = {
  textBytes: 24 * 2 ** 20,
  /** Rows that a program gives as JavaScript values. */
  givenRows: 400_000,
  /** The edges and nodes of a graph, in a job that takes linear time. */
  graphItems: 2_500_000,
  /** Edges in a job that can grow far beyond them: a search for links, or the rounds of a published variant. */
  costlyEdges: 10_000,
  /** Nodes whose links are asked for, and pairs that are scored, once the graph has its neighbour lists. */
  askedNodes: 17,
  scoredPairs: 1001,
  /** Rows of up to three columns. */
  writtenRows: 1_000_000,
};

/** A running pool is worth a tenth of the rows. Only writing heeds that, so that no result's `threads` depends on it. */
const RUNNING_POOL_GAIN = 10;
/** Each thread starts an engine and compiles the kernels. So beyond a few, each must get about as much work as that is. */
const [FEW_THREADS, THREADS_PER_WORK] = [8, 2];
/** A byte of a compressed file is about this many of text. */
const PACKED_WEIGHT = 4;
/** The fewest pairs that are worth a thread of their own. Each thread compiles a kernel before it is fast. */
const THREAD_PAIRS = 2 ** 16;

export const COMPRESSED_FILE = /\.(gz|zst|zstd|bz2|xz|zip|snappy|lz4|lzo|lzo_deflate|deflate)$/i;
const PARQUET_FILE = /\.(parquet|pq)$/i;

/** The unit of work is the start of the pool. */
export const workOf = (amounts: Partial<typeof BREAK_EVEN>): number =>
  sumOf(Object.entries(amounts).map(([kind, amount]) => amount / BREAK_EVEN[kind as keyof typeof BREAK_EVEN]));

export const isWorthPool = (work: number): boolean => work >= 1;

/** How many of the cores a job that is worth the pool takes by default. */
export const defaultThreads = (work: number, cores: number): number =>
  Math.min(Math.max(Math.ceil(THREADS_PER_WORK * work), FEW_THREADS), cores);

/** About how many bytes of text a file stands for, going by its name. */
export const textBytesIn = (path: string, bytes: number): number =>
  COMPRESSED_FILE.test(path) || PARQUET_FILE.test(path) ? PACKED_WEIGHT * bytes : bytes;

/** An input without a length is a pipe, and may have any. */
export const workOfReading = (inputs: { path: string; length?: number }[]): number =>
  workOf({ textBytes: sumOf(inputs.map(({ path, length = Infinity }) => textBytesIn(path, length))) });

export function workOfWriting(rows: number, columns: number): number {
  const work = workOf({ writtenRows: rows * Math.ceil(columns / 3) });
  return Pool.isRunning() && isWorthPool(RUNNING_POOL_GAIN * work) ? Math.max(work, 1) : work;
}

export const threadsWorth = (pairs: number): number => Math.ceil(pairs / THREAD_PAIRS) || 1;
