// The Piscina pool. Jobs with the same thread count share one; it outlives them a little, without keeping the process alive.
import { createRequire } from 'node:module';
import type { Piscina } from 'piscina';
import type { Message } from '../../workers/index.js';
import { CcfError, memoryError } from './errors.js';

const load = createRequire(import.meta.url);
const pools = new Map<number, Pool>();

export class Pool {
  private readonly piscina: Piscina;
  private users = 0;
  private failure: CcfError | undefined;

  /** Starts using the pool of this size, or a running one of up to `most` threads. Every call needs its `release`. */
  static acquire(least: number, most = least): Pool {
    const threads = [...pools.keys()].find((size) => size >= least && size <= most) ?? least;
    Pool.closeUnused(threads);
    const pool = pools.get(threads) ?? new Pool(threads);
    pools.set(threads, pool);
    pool.users++;
    return pool;
  }

  static closeUnused(but?: number): void {
    for (const [size, pool] of pools) if (size !== but && pool.users === 0) pool.close();
  }

  static isRunning(): boolean {
    return pools.size > 0;
  }

  private constructor(readonly threads: number) {
    // Loaded on first use, and as CommonJS: its ES module wrapper costs 20 ms more.
    const { Piscina } = load('piscina') as typeof import('piscina');
    this.piscina = new Piscina({
      filename: load.resolve('#worker'),
      minThreads: threads,
      maxThreads: threads,
      // A thread finds its next task waiting, and does not idle for a round trip to the main thread.
      concurrentTasksPerWorker: 2,
      recordTiming: false,
      // The program's own flags, such as --input-type, can keep a thread from starting.
      execArgv: [],
    });
    this.piscina.on('error', (error) => this.fail(error));
  }

  async run(message: Message): Promise<unknown> {
    // After `destroy`, Piscina would silently start new threads.
    if (this.failure) throw this.failure;
    try {
      return await this.piscina.run(message);
    } catch (error) {
      throw this.fail(error as Error);
    }
  }

  release(): void {
    this.users--;
  }

  /** Kernels report bad input as values, so an exception is a dead thread or a defect. Every waiting task fails. */
  private fail(cause: Error): CcfError {
    if (!this.failure) {
      this.failure = workerError(cause);
      this.close();
    }
    return this.failure;
  }

  private close(): void {
    if (pools.get(this.threads) === this) pools.delete(this.threads);
    void this.piscina.destroy();
  }
}

export function workerError(cause: Error): CcfError {
  if (/allocation failed|out of memory|memory limit/i.test(cause.message)) {
    return memoryError(`The system ran out of memory (${cause.message}). Lower --memory or --threads.`, cause);
  }
  return new CcfError('worker', `A worker thread failed (${cause.message}), so there is no result.`, { cause });
}
