// Starts the pool before the arguments are parsed. This is only a guess at them: a wrong one costs time, nothing else.
import { readdirSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';
import { sumOf } from '../../workers/engine/arrays.js';
import { compileInForeground, compileOnlyHotCode } from '../../workers/engine/bytecode.js';
import { availableThreads, ceilings, MOST_THREADS } from '../engine/machine.js';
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

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** What may be read for an argument. The files of a folder are taken to be like the last. */
function inputAt(path: string): { path: string; length?: number; files: number } {
  const stats = statsOf(path);
  const names = stats?.isDirectory() ? namesIn(path) : [];
  if (names.length === 0)
    return { path, length: path === '-' || stats?.isFIFO() ? undefined : (stats?.size ?? 0), files: 1 };
  const last = join(path, names[names.length - 1]);
  return { path: last, length: names.length * (statsOf(last)?.size ?? 0), files: names.length };
}

export function warmUp([command, ...args]: string[]): void {
  compileInForeground();
  if (!['components', 'cluster', 'path', 'links', 'stats'].includes(command)) return;
  const asked = Number(/--threads[ =](\d+)/.exec(args.join(' '))?.[1]);
  const inputs = args.filter((_, i) => !/^(-o|--output)$/.test(args[i - 1])).map(inputAt);
  const work = workOfReading(inputs);
  const threads = Math.min(asked || defaultThreads(work, availableThreads()), ceilings.threads);
  if (threads > 0 && threads <= MOST_THREADS && (asked > 1 || isWorthPool(work))) Pool.acquire(threads).release();
  if (sumOf(inputs.map(({ files }) => files)) > MANY_FILES) compileOnlyHotCode();
}
