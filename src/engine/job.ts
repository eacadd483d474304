// One call's use of the threads: runs tasks, is the barrier between them, and carries memory, progress and cancellation.
import { setImmediate } from 'node:timers/promises';
import { type Range, sharedInts } from '../../workers/engine/arrays.js';
import { packViews, unpackViews } from '../../workers/engine/views.js';
import { runTasks, type TaskArgs, type TaskName, type TaskResult, type Tasks } from '../../workers/tasks.js';
import { collectIfDue, collections, jobEnds, jobStarts } from './garbage.js';
import { availableThreads, ceilings } from './machine.js';
import { Memory } from './memory.js';
import type { Progress, RunOptions } from './options.js';
import { Pool, workerError } from './pool.js';
import { rangesOf } from './shards.js';
import { defaultThreads, isWorthPool, threadsWorth } from './work.js';

/** Work on an array is cut into ranges of at most this length, so that threads stay level and cancelling is quick. */
const LONGEST_RANGE = 2 ** 20;
/** A thread compiles a kernel before it is fast. So beyond a few threads, each gets at least this much of an array. */
const [FEW_THREADS, LEAST_SHARE] = [8, 2 ** 19];
/** With this many messages of small tasks, and so many more for each thread, the threads stay level. */
const [MESSAGES, MESSAGES_PER_THREAD] = [20, 2];

export class Job {
  readonly threads: number;
  readonly memory: Memory;
  /** Long tasks watch this, and return early once it is not zero. */
  readonly cancelled = sharedInts(1);
  private readonly pool: Pool | undefined;
  private readonly waiting = new Set<(reason: unknown) => void>();

  /** Runs `body` as a job. With too little `work` for the pool, it stays on this thread unless the options ask for more. */
  static async run<T>(options: RunOptions, work: number, body: (job: Job) => Promise<T>): Promise<T> {
    const { signal } = options;
    signal?.throwIfAborted();
    const job = new Job(options, work);
    jobStarts(job.memory.allowance, job.threads);
    const cancel = (): void => {
      Atomics.store(job.cancelled, 0, 1);
      for (const reject of job.waiting) reject(signal?.reason);
    };
    signal?.addEventListener('abort', cancel);
    try {
      const result = await body(job);
      signal?.throwIfAborted();
      return result;
    } finally {
      signal?.removeEventListener('abort', cancel);
      Atomics.store(job.cancelled, 0, 1);
      job.pool?.release();
      jobEnds(job.memory.peak);
    }
  }

  private constructor(
    private readonly options: RunOptions,
    work: number,
  ) {
    const small = !isWorthPool(work);
    const cores = small ? 1 : availableThreads();
    const wanted = options.threads ?? (small ? 1 : defaultThreads(work, cores));
    const room = ceilings.threads;
    this.threads = Math.min(wanted, room || 1);
    this.memory = new Memory(this.threads, options.memory);
    this.memory.hold(options.held);
    // Unless its threads or its memory are limited, a job may as well use the larger pool of the one before.
    const most = (options.threads ?? options.memory) === undefined ? cores : this.threads;
    this.pool = room === 0 || (small && this.threads === 1) ? undefined : Pool.acquire(this.threads, most);
  }

  /** Whether tasks run on the calling thread. */
  get isLocal(): boolean {
    return this.pool === undefined;
  }

  /** The same job on no more threads than this many pairs are worth. */
  narrowedTo(pairs: number): Job {
    return Object.create(this, { threads: { value: Math.min(this.threads, threadsWorth(pairs)) } });
  }

  /** Settles as `promise` does, or rejects as soon as the job is cancelled. */
  wait<T>(promise: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.waiting.add(reject);
      promise.then(resolve, reject).finally(() => this.waiting.delete(reject));
      this.options.signal?.throwIfAborted();
    });
  }

  private async send<N extends TaskName>(tasks: Tasks & { name: N }): Promise<[number, TaskResult<N>][]> {
    this.options.signal?.throwIfAborted();
    if (this.cancelled[0] !== 0) throw new Error('The job has ended.');
    const { free, allowance } = this.memory;
    collectIfDue(allowance, this.pool?.threads ?? 1);
    const results = this.pool
      ? this.pool
          .run({ ...(packViews(tasks) as Tasks), collections, releasesHeap: free < allowance / 2 })
          .then(unpackViews)
      : setImmediate().then(() => runTasks(tasks).catch((error) => Promise.reject(workerError(error))));
    return this.wait(results as Promise<[number, TaskResult<N>][]>);
  }

  async task<N extends TaskName>(name: N, args: TaskArgs<N>): Promise<TaskResult<N>> {
    return (await this.send({ name, list: [args] }))[0][1];
  }

  /** Runs a task for each item, and waits for all: the barrier. A message carries `together` of the tasks. */
  async tasks<N extends TaskName, T>(
    name: N,
    items: readonly T[],
    argsOf: (item: T, index: number) => TaskArgs<N>,
    { onDone, together = 1 }: { onDone?: (done: number) => void; together?: number } = {},
  ): Promise<TaskResult<N>[]> {
    const list = items.map(argsOf);
    const results: TaskResult<N>[] = [];
    let next = 0;
    let done = 0;
    const sender = async (): Promise<void> => {
      while (next * together < list.length) {
        const index = next++;
        const own = await this.send({ name, list: list.slice(index * together, next * together) });
        for (const [place, result] of own) results[index * together + place] = result;
        done += own.length;
        onDone?.(done);
      }
    };
    await Promise.all(Array.from({ length: 2 * this.threads }, sender));
    return results;
  }

  /** Runs hundreds of tasks that each take little longer than a message, several in each. */
  smallTasks<N extends TaskName, T>(name: N, items: T[], argsOf: (item: T) => TaskArgs<N>): Promise<TaskResult<N>[]> {
    const messages = MESSAGES + MESSAGES_PER_THREAD * this.threads;
    return this.tasks(name, items, argsOf, { together: Math.ceil(items.length / messages) });
  }

  /** Cuts an array of this length into the ranges that tasks take. */
  ranges(length: number): Range[] {
    const threads = Math.min(this.threads, Math.max(FEW_THREADS, Math.floor(length / LEAST_SHARE)));
    return rangesOf(length, threads * Math.ceil(length / LONGEST_RANGE / threads));
  }

  /** Runs a task on each range of an array of this length, in ascending order. */
  async overRanges<N extends TaskName>(
    name: N,
    length: number,
    args: Omit<TaskArgs<N>, keyof Range>,
  ): Promise<TaskResult<N>[]> {
    const list = this.ranges(length);
    const taken = sharedInts(1);
    const claimer = () => this.send({ name, list, claims: { common: args, taken } });
    try {
      const results = (await Promise.all(list.slice(0, this.threads).map(claimer))).flat();
      return results.sort(([a], [b]) => a - b).map(([, result]) => result);
    } finally {
      // If the job has been cancelled, this leaves nothing to claim.
      Atomics.store(taken, 0, list.length);
    }
  }

  /** Starts work on items, up to `ahead` of them before their turn, and yields the results in order. */
  async *inOrder<T, R>(
    items: AsyncIterable<T> | Iterable<T>,
    start: (item: T) => Promise<R>,
    ahead = Infinity,
  ): AsyncGenerator<[T, R]> {
    const started: [T, Promise<R>][] = [];
    const finish = async (): Promise<[T, R]> => {
      const [item, result] = started.shift() as [T, Promise<R>];
      return [item, await result];
    };
    // A failure to come by the next item waits for its turn too, since an earlier result may end the work.
    const failures: unknown[] = [];
    async function* untilFailure(): AsyncGenerator<T> {
      try {
        yield* items;
      } catch (error) {
        failures.push(error);
      }
    }
    for await (const item of untilFailure()) {
      const result = start(item);
      // A failure is raised in its turn, or not at all if an earlier one ends the job.
      result.catch(() => {});
      started.push([item, result]);
      if (started.length > Math.min(ahead, 3 * this.threads)) yield await finish();
    }
    while (started.length > 0) yield await finish();
    if (failures.length > 0) throw failures[0];
  }

  progress(phase: Progress['phase'], done: number, total?: number): void {
    this.options.onProgress?.({ phase, done, total });
  }
}
