// What `ulimit` leaves to this process on Linux: addresses, open files and threads.
import { readdirSync, readFileSync } from 'node:fs';
import { formatSize } from './units.js';

const GIB = 2 ** 30;
const WASM_PAGE = 2 ** 16;
/** The addresses that a memory of WebAssembly reserves: with guard pages around it, and at most without. */
export const GUARDED_BYTES = 10 * GIB;
const UNGUARDED_BYTES = 4 * GIB;
/** Enough for the task with the largest chunk, and for the longest ids. */
const LEAST_WASM_BYTES = 0.5 * GIB;
/** The addresses that Node takes for itself, and for each further thread. */
const [PROCESS_BYTES, THREAD_BYTES] = [1.25 * GIB, 0.375 * GIB];
/** The share of the addresses that is left to the graph. */
export const GRAPH_SHARE = 0.4;
/** The files that a thread keeps open or is reading, and those that a job opens beside. */
const [THREAD_FILES, JOB_FILES] = [6, 8];
/** Node starts so many threads of its own when it first reads or writes in the background, and aborts if it cannot. */
export const IO_THREADS = 4;

const NO_GUARDS = '--disable-wasm-trap-handler';
const MOST_PAGES = '--wasm-max-mem-pages=';

/** Empty if the file cannot be read, as on another system. */
export function textOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

const table = textOf('/proc/self/limits');
const limitOn = (what: string): number => Number(new RegExp(`^Max ${what} +(\\d+)`, 'm').exec(table)?.[1] ?? Infinity);

export const limits = {
  addresses: limitOn('address space'),
  files: limitOn('open files'),
  tasks: limitOn('processes'),
};

export const hasGuardPages = (): boolean => !`${process.execArgv} ${process.env.NODE_OPTIONS}`.includes(NO_GUARDS);

/** The flags under which Node reserves few addresses. Bounds are then checked by code, which is a little slower. */
export function thriftyFlags(): string[] {
  const bytes = Math.min(Math.max(limits.addresses / 64, LEAST_WASM_BYTES), UNGUARDED_BYTES);
  return [NO_GUARDS, `${MOST_PAGES}${Math.floor(bytes / WASM_PAGE)}`];
}

function wasmBytes(): number {
  if (hasGuardPages()) return GUARDED_BYTES;
  const pages = process.execArgv.find((flag) => flag.startsWith(MOST_PAGES))?.slice(MOST_PAGES.length);
  return pages ? WASM_PAGE * Number(pages) : UNGUARDED_BYTES;
}

/** How many more threads and processes this user may start. The limit counts those of all the user's programs. */
export function tasksLeft(): number {
  const user = process.getuid?.();
  const ofAllUsers = Number(/\/(\d+)/.exec(textOf('/proc/loadavg'))?.[1] ?? 0);
  if (!user || limits.tasks - ofAllUsers > 2 ** 9) return Infinity;
  let left = limits.tasks;
  for (const name of readdirSync('/proc').filter((each) => /^\d+$/.test(each))) {
    const [, owner, threads] = /^Uid:\s+(\d+).*^Threads:\s+(\d+)/ms.exec(textOf(`/proc/${name}/status`)) ?? [];
    if (Number(owner) === user) left -= Number(threads);
  }
  return left;
}

const limitNames = () => ({
  addresses: `ulimit -v${Number.isFinite(limits.addresses) ? ` (${formatSize(limits.addresses)} of addresses)` : ''}`,
  files: `ulimit -n (${limits.files} open files)`,
  tasks: `ulimit -u (${limits.tasks} processes and threads)`,
});

export interface ThreadRoom {
  /** With 0, all work stays on the calling thread. */
  threads: number;
  /** The limit that decides this, as a message names it. */
  limit: string;
}

let room: ThreadRoom | undefined;

/** A thread may have two memories of WebAssembly: ours, and that of zstd. */
export function threadRoom(): ThreadRoom {
  if (room) return room;
  const [wasm, names] = [wasmBytes(), limitNames()];
  const openFiles = limits.files < 2 ** 12 ? readdirSync('/proc/self/fd').length : 0;
  const [tightest] = [
    {
      threads: ((1 - GRAPH_SHARE) * limits.addresses - PROCESS_BYTES - wasm) / (2 * wasm + THREAD_BYTES),
      limit: names.addresses,
    },
    { threads: (limits.files - openFiles - JOB_FILES) / THREAD_FILES, limit: names.files },
    { threads: tasksLeft() - IO_THREADS - 1, limit: names.tasks },
  ].sort((a, b) => a.threads - b.threads);
  room = { ...tightest, threads: Math.max(Math.floor(tightest.threads), 0) };
  return room;
}

export function tooLow(limit: keyof typeof limits): string {
  const otherWay = limit === 'addresses' && hasGuardPages() ? `, or start Node with ${thriftyFlags().join(' ')}` : '';
  return `The limit of ${limitNames()[limit]} is too low. Raise it${otherWay}.`;
}

/** Says which limit a failure has met, if it has met one. */
export function limitBehind({ message }: Error): string | undefined {
  if (/EMFILE|too many open files/.test(message)) return tooLow('files');
  if (/EAGAIN/.test(message) && /worker|spawn|thread/i.test(message)) return tooLow('tasks');
  const isMemory = /allocat|memory/i.test(message) && Number.isFinite(limits.addresses);
  return isMemory ? tooLow('addresses') : undefined;
}
