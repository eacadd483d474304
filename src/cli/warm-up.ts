// Starts the pool before the arguments are parsed. This is only a guess at them: a wrong one costs time, nothing else.
import { type Stats, statSync } from 'node:fs';
import { compileInForeground, compileOnlyHotCode } from '../../workers/engine/bytecode.js';
import { threadRoom } from '../engine/limits.js';
import { availableThreads, MOST_THREADS } from '../engine/machine.js';
import { Pool } from '../engine/pool.js';
import { defaultThreads, isWorthPool, workOfReading } from '../engine/work.js';

const MANY_FILES = 100;

/** What is at an argument, if it is a path. */
export function statsOf(arg: string): Stats | undefined {
  try {
    return statSync(arg, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function sizeOf(path: string): number | undefined {
  const stats = statsOf(path);
  return path === '-' || stats?.isFIFO() ? undefined : (stats?.size ?? 0);
}

export function warmUp([command, ...args]: string[]): void {
  compileInForeground();
  if (!['components', 'cluster', 'path', 'links', 'stats'].includes(command)) return;
  const asked = Number(/--threads[ =](\d+)/.exec(args.join(' '))?.[1]);
  const inputs = args
    .filter((_, i) => !/^(-o|--output)$/.test(args[i - 1]))
    .map((path) => ({ path, length: sizeOf(path) }));
  const work = workOfReading(inputs);
  const threads = Math.min(asked || defaultThreads(work, availableThreads()), threadRoom().threads);
  if (threads > 0 && threads <= MOST_THREADS && (asked > 1 || isWorthPool(work))) Pool.acquire(threads).release();
  if (inputs.length > MANY_FILES || inputs.some(({ path }) => statsOf(path)?.isDirectory())) compileOnlyHotCode();
}
