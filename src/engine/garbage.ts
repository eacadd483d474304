// When memory goes back to the system. V8 sees no pressure from shared arrays, so the engine asks for collections.
import { collectGarbage } from '../../workers/engine/garbage.js';
import { releaseHeap } from '../../workers/engine/heap.js';
import { Pool } from './pool.js';

/** Released arrays are freed once they add up to this, or to a sixteenth of the allowance if that is less. */
const GARBAGE_BYTES = 64 * 2 ** 20;
/** Each thread must collect for that, so that many bytes may wait for every so many threads. */
const GARBAGE_THREADS = 4;
/** What finished jobs may have left behind is freed once it adds up to this, or to a sixteenth of the allowance. */
const LEFTOVER_BYTES = 2 ** 30;
/** Less is not worth a collection, however small the budget. */
const LEAST_GARBAGE_BYTES = 2 ** 22;
/** After so long without a job, the threads end and the leftovers are freed. */
const IDLE_MS = 5000;

let garbage = 0;
let leftovers = 0;
let jobs = 0;
let idleTimer: NodeJS.Timeout | undefined;
/** How often this thread has collected. The pool's threads follow suit. */
export let collections = 0;

function collect(): void {
  garbage = 0;
  leftovers = 0;
  collections++;
  collectGarbage();
}

function rest(): void {
  Pool.closeUnused();
  if (!isDue(garbage + leftovers, 0)) return;
  garbage = leftovers = 0;
  releaseHeap();
}

const isDue = (bytes: number, most: number): boolean => bytes > Math.max(most, LEAST_GARBAGE_BYTES);

export function jobStarts(allowance: number, threads: number): void {
  jobs++;
  clearTimeout(idleTimer);
  collectIfDue(allowance, threads);
  if (isDue(leftovers, Math.min(LEFTOVER_BYTES, allowance / 16))) collect();
  // Less garbage than is due counts among the leftovers from here on, so that many small calls cause no collections.
  if (jobs === 1) garbage = 0;
}

export function jobEnds(peak: number): void {
  leftovers += peak;
  if (--jobs === 0) idleTimer = setTimeout(rest, IDLE_MS).unref();
}

export function addGarbage(bytes: number): void {
  garbage += bytes;
}

/** Runs before each task. At the moment of a release, the caller still refers to the arrays. */
export function collectIfDue(allowance: number, threads: number): void {
  const most = GARBAGE_BYTES * Math.ceil(threads / GARBAGE_THREADS);
  if (isDue(garbage, Math.min(most, allowance / 16))) collect();
}
