// The cores and the memory of this machine. Node 20 does not know of a container's CPU quota, and no version of Node
// heeds a limit on a parent control group.
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { posix } from 'node:path';
import { counted } from './units.js';

export const MOST_THREADS = 256;

/** What the command line has found that the process may take. With 0 threads, all work stays on the calling one. */
export const ceilings = { threads: Infinity, threadsSetBy: '', memory: Infinity };

/** Empty if the file cannot be read, as on another system. */
export function systemFile(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/**
 * The least limit of this process's control group and those above it. In a container the mount shows only the group
 * itself, as its top folder. `root` is that of the file system.
 */
function leastLimit(root: string, controller: string, limitOf: (group: string) => number): number {
  let least = Infinity;
  for (const [, controllers, path] of systemFile(`${root}/proc/self/cgroup`).matchAll(/^\d+:([^:\n]*):(\/.*)$/gm)) {
    if (controllers !== '' && !controllers.split(',').includes(controller)) continue;
    const mount = `${root}/sys/fs/cgroup${controllers === '' ? '' : `/${controller}`}`;
    for (let group = posix.normalize(path); ; group = posix.dirname(group)) {
      // For no limit, version 2 writes `max` and version 1 may write -1.
      const limit = limitOf(mount + group);
      if (limit > 0) least = Math.min(least, limit);
      if (group === '/') break;
    }
  }
  return least;
}

/** In cores, rounded up. */
export const cpuQuota = (root = ''): number =>
  leastLimit(root, 'cpu', (group) => {
    const [quota, period = systemFile(`${group}/cpu.cfs_period_us`)] = (
      systemFile(`${group}/cpu.max`) || systemFile(`${group}/cpu.cfs_quota_us`)
    ).split(' ');
    return Math.ceil(Number(quota) / Number(period));
  });

export const memoryQuota = (root = ''): number =>
  leastLimit(root, 'memory', (group) =>
    Number(systemFile(`${group}/memory.max`) || systemFile(`${group}/memory.limit_in_bytes`)),
  );

export const availableThreads = (): number =>
  Math.min(availableParallelism(), cpuQuota(), MOST_THREADS, ceilings.threads || 1);

let memory: number | undefined;

export const availableMemory = (): number => (memory ??= Math.min(totalmem(), memoryQuota()));

/** What a reader of timings needs to know about where they were taken. */
export const describeMachine = (): string =>
  `${cpus()[0]?.model.trim() ?? 'Unknown processor'}, ${counted(availableThreads(), 'core')}, Node ${process.versions.node}`;
