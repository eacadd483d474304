// Starts the pool before the arguments are parsed. This is only a guess at them: a wrong one costs time, nothing else.
import { statSync } from 'node:fs';
import { Pool } from '../pool.js';
import { availableThreads, isSmallInput, MOST_THREADS } from '../threads.js';

function sizeOf(path: string): number | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return path === '-' || stats?.isFIFO() ? undefined : (stats?.size ?? 0);
  } catch {
    return 0;
  }
}

export function warmUp([command, ...args]: string[]): void {
  if (!['components', 'links', 'stats'].includes(command)) return;
  const asked = Number(/--threads[ =](\d+)/.exec(args.join(' '))?.[1]);
  const inputs = args
    .filter((_, i) => !/^(-o|--output)$/.test(args[i - 1]))
    .map((path) => ({ path, size: sizeOf(path) }));
  const threads = asked || availableThreads();
  if (threads <= MOST_THREADS && (asked > 1 || !isSmallInput(inputs))) Pool.acquire(threads).release();
}
