// Under `ulimit -v`, runs the command in a second Node that reserves few addresses. Only a flag at its start does that.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { availableParallelism, constants } from 'node:os';
import { memoryError } from '../engine/errors.js';
import { GUARDED_BYTES, hasGuardPages, limits, thriftyFlags } from '../engine/limits.js';

/** Beside two for each thread, a large job has up to this many memories of WebAssembly, mostly for its ids. */
const JOB_MEMORIES = 32;
const PASSED_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export const lacksAddresses = (): boolean =>
  limits.addresses < 2 * GUARDED_BYTES * (2 * availableParallelism() + JOB_MEMORIES) && hasGuardPages();

/** Node keeps its further open files from a child, such as the pipe that `<(zcat g.gz)` names as /dev/fd/63. */
function filesFor(args: string[]): (number | 'ignore')[] {
  const named = args.map((arg) => Number(/\/(?:dev|proc\/self)\/fd\/(\d{1,4})$/.exec(arg)?.[1] ?? 0));
  const open = [0, 1, 2, ...named.filter((file) => existsSync(`/proc/self/fd/${file}`))];
  return Array.from({ length: Math.max(...open) + 1 }, (_, file) => (open.includes(file) ? file : 'ignore'));
}

/** Gives the exit code. */
export async function relaunch(args: string[]): Promise<number> {
  const { spawn } = await import('node:child_process');
  const line = [...thriftyFlags(), ...process.execArgv, process.argv[1], ...args];
  const child = spawn(process.execPath, line, { stdio: filesFor(args) });
  for (const signal of PASSED_SIGNALS) process.on(signal, () => child.kill(signal));
  const [code, signal] = (await once(child, 'exit')) as [number, NodeJS.Signals | null];
  // V8 aborts when it cannot get memory for itself.
  if (signal === 'SIGABRT' || signal === 'SIGTRAP')
    throw memoryError('Node ran out of memory or addresses. Raise ulimit -v.');
  return signal ? 128 + constants.signals[signal] : code;
}
