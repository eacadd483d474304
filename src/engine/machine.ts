// The cores of this machine.
import { availableParallelism, cpus } from 'node:os';
import { cpuQuota } from './quota.js';
import { counted } from './units.js';

export const MOST_THREADS = 256;

export const availableThreads = (): number => Math.min(availableParallelism(), cpuQuota(), MOST_THREADS);

/** What a reader of timings needs to know about where they were taken. */
export const describeMachine = (): string =>
  `${cpus()[0]?.model.trim() ?? 'Unknown processor'}, ${counted(availableThreads(), 'core')}, Node ${process.versions.node}`;
