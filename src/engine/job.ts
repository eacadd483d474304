// One call's use of the threads: runs tasks, is the barrier between them, and carries budget, progress and cancellation.
import { setImmediate } from 'node:timers/promises';
import type { Range } from '../../workers/engine/arrays.js';
import { sharedInts } from '../../workers/engine/arrays.js';
import { packViews, unpackViews } from '../../workers/engine/views.js';
import type { TaskArgs, TaskName, TaskResult } from '../../workers/tasks.js';
import { runTasks } from '../../workers/tasks.js';
import { checkWholeNumber } from './errors.js';
import { collections, dropped, jobEnds, jobStarts } from './garbage.js';
import { availableThreads, MOST_THREADS } from './machine.js';
import { Budget } from './memory.js';
import type { Progress, RunOptions } from './options.js';
import { Pool, workerError } from './pool.js';
import { rangesOf } from './shards.js';

/** Work on an array is cut into ranges of at most this length, so that threads stay level and cancelling is quick. */
const LONGEST_RANGE = 2 ** 20;
/** The fewest pairs that are worth a thread of their own. */
const THREAD_WORK = 2 ** 16;
/** With this many messages of small tasks for each, the threads stay level. */
const MESSAGES = 12;

export class Job {
  readonly threads: number;
  readonly budget: Budget;
  /** Long tasks watch this, and return early once it is not zero. */
  readonly cancelled = sharedInts(1);
  private readonly pool: Pool | undefined;
  private readonly waiting = new Set<(reason: unknown) => void>();

  /** Runs `work` as a job. A `small` one stays on this thread, unless the options ask for more. */
  static async run<T>(options: RunOptions, small: boolean, work: (job: Job) => Promise<T>): Promise<T> {
    const { signal } = options;
    signal?.throwIfAborted();
    const job = new Job(options, small);
    jobStarts(job.budget);
    const cancel = (): void => {
      Atomics.store(job.cancelled, 0, 1);
      for (const reject of job.waiting) reject(signal?.reason);
    };
    signal?.addEventListener('abort', cancel);
    try {
      const result = await work(job);
      signal?.throwIfAborted();
      return result;
    } finally {
      signal?.removeEventListener('abort', cancel);
      Atomics.store(job.cancelled, 0, 1);
      job.pool?.release();
      jobEnds(job.budget);
    }
  }

  private constructor(
    private readonly options: RunOptions,
    small: boolean,
  ) {
    this.threads = options.threads ?? (small ? 1 : availableThreads());
    checkWholeNumber('--threads', this.threads, 1, MOST_THREADS);
    this.budget = new Budget(this.threads, options.memory);
    this.pool = small && this.threads === 1 ? undefined : Pool.acquire(this.threads);
  }

  /** Whether tasks run on the calling thread. */
  get isLocal(): boolean {
    return this.pool === undefined;
  }

  /** The same job on no more threads than this much work is worth. Each thread compiles a kernel before it is fast. */
  narrowedTo(work: number): Job {
    return Object.create(this, { threads: { value: Math.min(this.threads, Math.ceil(work / THREAD_WORK) || 1) } });
  }

  /** Settles as `promise` does, or rejects as soon as the job is cancelled. */
  wait<T>(promise: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.waiting.add(reject);
      promise.then(resolve, reject).finally(() => this.waiting.delete(reject));
      this.options.signal?.throwIfAborted();
    });
  }

  private async send<N extends TaskName>(name: N, list: TaskArgs<N>[]): Promise<TaskResult<N>[]> {
    this.options.signal?.throwIfAborted();
    if (this.cancelled[0] !== 0) throw new Error('The job has ended.');
    const results = this.pool
      ? this.pool.run({ name, list: packViews(list) as unknown[], collections }).then(unpackViews)
      : setImmediate().then(() => runTasks(name, list).catch((error) => Promise.reject(workerError(error))));
    return this.wait(results as Promise<TaskResult<N>[]>);
  }

  async task<N extends TaskName>(name: N, args: TaskArgs<N>): Promise<TaskResult<N>> {
    return (await this.send(name, [args]))[0];
  }

  /** Runs one task for each of the arguments, and waits for all: the barrier. A message has `together` of them. */
  async tasks<N extends TaskName>(
    name: N,
    list: TaskArgs<N>[],
    onDone?: (done: number) => void,
    together = 1,
  ): Promise<TaskResult<N>[]> {
    const results: TaskResult<N>[][] = [];
    let next = 0;
    let done = 0;
    const lane = async (): Promise<void> => {
      while (next * together < list.length) {
        const index = next++;
        results[index] = await this.send(name, list.slice(index * together, next * together));
        done += results[index].length;
        onDone?.(done);
      }
    };
    await Promise.all(Array.from({ length: 2 * this.threads }, lane));
    return results.flat() as TaskResult<N>[];
  }

  /** Likewise for hundreds of tasks that each take little longer than a message. */
  smallTasks<N extends TaskName>(name: N, list: TaskArgs<N>[]): Promise<TaskResult<N>[]> {
    return this.tasks(name, list, undefined, Math.ceil(list.length / (MESSAGES * this.threads)));
  }

  /** Cuts an array of this length into the ranges that tasks take. */
  ranges(length: number): Range[] {
    return rangesOf(length, this.threads * Math.ceil(length / LONGEST_RANGE / this.threads));
  }

  /** Runs a task on each range of an array of this length, in ascending order. */
  overRanges<N extends TaskName>(
    name: N,
    length: number,
    args: Omit<TaskArgs<N>, keyof Range>,
  ): Promise<TaskResult<N>[]> {
    return this.tasks(
      name,
      this.ranges(length).map((range) => ({ ...args, ...range }) as TaskArgs<N>),
    );
  }

  /** Starts work on several items at a time, and yields the results in order. */
  async *inOrder<T, R>(items: AsyncIterable<T> | Iterable<T>, start: (item: T) => Promise<R>): AsyncGenerator<[T, R]> {
    const started: [T, Promise<R>][] = [];
    const finish = async (): Promise<[T, R]> => {
      const [item, result] = started.shift() as [T, Promise<R>];
      return [item, await result];
    };
    for await (const item of items) {
      const result = start(item);
      // A failure is raised in its turn, or not at all if an earlier one ends the job.
      result.catch(() => {});
      started.push([item, result]);
      if (started.length > 3 * this.threads) yield await finish();
    }
    while (started.length > 0) yield await finish();
  }

  progress(phase: Progress['phase'], done: number, total?: number): void {
    this.options.onProgress?.({ phase, done, total });
  }

  /** Says that shared arrays of this size are no longer referred to, so that they are freed before long. */
  dropped(bytes: number): void {
    dropped(bytes, this.budget);
  }
}
