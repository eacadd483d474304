// Fits a run into what `ulimit` leaves to this process on Linux: addresses, open files and threads.
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { availableParallelism, constants } from 'node:os';
import { memoryError } from '../engine/errors.js';
import { ceilings, systemFile } from '../engine/machine.js';
import { formatSize } from '../engine/units.js';

const GIB = 2 ** 30;
const WASM_PAGE = 2 ** 16;
/** The addresses that a memory of WebAssembly reserves: with guard pages around it, and at most without. */
const [GUARDED_BYTES, UNGUARDED_BYTES] = [10 * GIB, 4 * GIB];
/** Enough for the task with the largest chunk, and for the longest ids. */
const LEAST_WASM_BYTES = 0.5 * GIB;
/** Beside two for each thread, a large job has up to this many memories of WebAssembly, mostly for its ids. */
const JOB_MEMORIES = 32;
/** The addresses that Node takes for itself, and for each further thread. */
const [PROCESS_BYTES, THREAD_BYTES] = [1.25 * GIB, 0.375 * GIB];
/** The share of the addresses that is left to the graph. */
const GRAPH_SHARE = 0.4;
/** The files that a thread keeps open or is reading, and those that a job opens beside. */
const [THREAD_FILES, JOB_FILES] = [6, 8];
/** Node itself keeps most of these open. */
const LEAST_FILES = 24;
/** The threads with which Node starts, and those that it adds when it first reads or writes in the background. */
const [NODE_THREADS, IO_THREADS] = [7, 4];
const NO_GUARDS = '--disable-wasm-trap-handler';

const table = systemFile('/proc/self/limits');
const [addresses, files, tasks] = ['address space', 'open files', 'processes'].map((what) =>
  Number(new RegExp(`^Max ${what} +(\\d+)`, 'm').exec(table)?.[1] ?? Infinity),
);
const NAMES = {
  addresses: `ulimit -v (${formatSize(addresses)} of addresses)`,
  files: `ulimit -n (${files} open files)`,
  tasks: `ulimit -u (${tasks} processes and threads)`,
};
const tooLow = (limit: keyof typeof NAMES): string => `The limit of ${NAMES[limit]} is too low. Raise it.`;

const hasGuardPages = !`${process.execArgv} ${process.env.NODE_OPTIONS}`.includes(NO_GUARDS);
const unguardedBytes = Math.min(Math.max(addresses / 64, LEAST_WASM_BYTES), UNGUARDED_BYTES);

/** How many more threads and processes this user may start. The limit counts those of all the user's programs. */
function tasksLeft(): number {
  const user = process.getuid?.();
  const ofAllUsers = Number(/\/(\d+)/.exec(systemFile('/proc/loadavg'))?.[1] ?? 0);
  if (!user || tasks - ofAllUsers > 2 ** 9) return Infinity;
  let left = tasks;
  for (const name of readdirSync('/proc').filter((each) => /^\d+$/.test(each))) {
    const [, owner, threads] = /^Uid:\s+(\d+).*^Threads:\s+(\d+)/ms.exec(systemFile(`/proc/${name}/status`)) ?? [];
    if (Number(owner) === user) left -= Number(threads);
  }
  return left;
}

/** Node keeps its further open files from a child, such as the pipe that `<(zcat g.gz)` names as /dev/fd/63. */
function filesFor(args: string[]): (number | 'ignore')[] {
  const named = args.map((arg) => Number(/\/(?:dev|proc\/self)\/fd\/(\d{1,4})$/.exec(arg)?.[1] ?? 0));
  const open = [0, 1, 2, ...named.filter((file) => existsSync(`/proc/self/fd/${file}`))];
  return Array.from({ length: Math.max(...open) + 1 }, (_, file) => (open.includes(file) ? file : 'ignore'));
}

/** Runs the command in a second Node that reserves few addresses, which only flags at its start can ask for. */
async function relaunch(args: string[]): Promise<number> {
  const { spawn } = await import('node:child_process');
  const flags = [NO_GUARDS, `--wasm-max-mem-pages=${Math.floor(unguardedBytes / WASM_PAGE)}`, ...process.execArgv];
  const child = spawn(process.execPath, [...flags, process.argv[1], ...args], { stdio: filesFor(args) });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => child.kill(signal));
  const [code, signal] = (await once(child, 'exit')) as [number, NodeJS.Signals | null];
  // V8 aborts when it cannot get memory for itself.
  if (signal === 'SIGABRT' || signal === 'SIGTRAP') throw memoryError(tooLow('addresses'));
  return signal ? 128 + constants.signals[signal] : code;
}

/** Runs the command on no more threads and memory than the limits allow, and gives its exit code. */
export async function underLimits(args: string[], run: () => Promise<number>): Promise<number> {
  const left = tasksLeft();
  const needsRelaunch = hasGuardPages && addresses < 2 * GUARDED_BYTES * (2 * availableParallelism() + JOB_MEMORIES);
  if (files < LEAST_FILES) throw memoryError(tooLow('files'));
  if (left < 1 + (needsRelaunch ? NODE_THREADS : 0)) throw memoryError(tooLow('tasks'));
  if (needsRelaunch) return relaunch(args);
  // Node aborts if it cannot start these.
  if (left < IO_THREADS) process.env.UV_THREADPOOL_SIZE = String(left);

  // A thread may have two memories of WebAssembly: ours, and that of zstd.
  const wasm = hasGuardPages ? GUARDED_BYTES : unguardedBytes;
  const openFiles = files < 2 ** 12 ? readdirSync('/proc/self/fd').length : 0;
  const [[limit, threads]] = Object.entries({
    addresses: ((1 - GRAPH_SHARE) * addresses - PROCESS_BYTES - wasm) / (2 * wasm + THREAD_BYTES),
    files: (files - openFiles - JOB_FILES) / THREAD_FILES,
    tasks: left - IO_THREADS - 1,
  }).sort(([, a], [, b]) => a - b);
  ceilings.threads = Math.max(Math.floor(threads), 0);
  ceilings.threadsSetBy = NAMES[limit as keyof typeof NAMES];
  ceilings.memory = GRAPH_SHARE * addresses;
  return run();
}

/** Names the limit that a failure has met, if it has met one. */
export function limitBehind({ message, cause }: Error): string | undefined {
  const text = `${message} ${cause ?? ''}`;
  if (/EMFILE|too many open files/.test(text)) return tooLow('files');
  if (/EAGAIN/.test(text) && /worker|spawn|thread/i.test(text)) return tooLow('tasks');
  const isOutOfAddresses = /allocat|out of memory/i.test(text) || text.includes(`is ${formatSize(ceilings.memory)}.`);
  return isOutOfAddresses && Number.isFinite(addresses) ? tooLow('addresses') : undefined;
}
