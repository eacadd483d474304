import { cpus } from 'node:os';
import { availableThreads } from './engine/threads.js';
import { counted } from './units.js';

/** What a reader of timings needs to know about where they were taken. */
export const describeMachine = (): string =>
  `${cpus()[0]?.model.trim() ?? 'Unknown processor'}, ${counted(availableThreads(), 'core')}, Node ${process.versions.node}`;
