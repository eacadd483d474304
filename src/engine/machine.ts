// The cores of this machine. Node 20 does not know of a container's CPU quota, and later versions miss one below a core
// or on a parent group.
import { availableParallelism, cpus } from 'node:os';
import { posix } from 'node:path';
import { textOf, threadRoom } from './limits.js';
import { counted } from './units.js';

export const MOST_THREADS = 256;

/** The cores that a group may use. Version 2 writes `max` for no limit, and version 1 writes -1. */
function coresOf(group: string): number {
  const limit =
    textOf(`${group}/cpu.max`) || `${textOf(`${group}/cpu.cfs_quota_us`)} ${textOf(`${group}/cpu.cfs_period_us`)}`;
  const [quota, period] = limit.trim().split(/\s+/).map(Number);
  return quota > 0 && period > 0 ? quota / period : Number.POSITIVE_INFINITY;
}

/**
 * The least quota of this process's control group and those above it, in cores, rounded up. In a container the mount
 * shows only the group itself, as its top folder. `root` is that of the file system.
 */
export function cpuQuota(root = ''): number {
  let cores = Number.POSITIVE_INFINITY;
  for (const [, controllers, path] of textOf(`${root}/proc/self/cgroup`).matchAll(/^\d+:([^:\n]*):(\/.*)$/gm)) {
    if (controllers !== '' && !controllers.split(',').includes('cpu')) continue;
    const mount = `${root}/sys/fs/cgroup${controllers === '' ? '' : '/cpu'}`;
    for (let group = posix.normalize(path); ; group = posix.dirname(group)) {
      cores = Math.min(cores, coresOf(mount + group));
      if (group === '/') break;
    }
  }
  return Math.ceil(cores);
}

export const availableThreads = (): number =>
  Math.min(availableParallelism(), cpuQuota(), MOST_THREADS, threadRoom().threads || 1);

/** What a reader of timings needs to know about where they were taken. */
export const describeMachine = (): string =>
  `${cpus()[0]?.model.trim() ?? 'Unknown processor'}, ${counted(availableThreads(), 'core')}, Node ${process.versions.node}`;
