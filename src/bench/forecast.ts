// About how long a setting takes to time. Variants differ fortyfold, so counting settings would say little.
import { needsRows } from '../components/algorithms.js';
import { availableThreads } from '../engine/index.js';
import type { BenchOptions, Setting } from './runs.js';
import { LEAST_WARM_UP_MS } from './timing.js';

/** A guess at the nanoseconds that one thread takes for an edge. */
const GUESS = { combining: 7, published: 700, noDedup: 1200, reading: 35 };
/** Threads gain about their number to this power. */
const SCALING = 0.8;
/** Starting a pool, and the checks between runs. */
const SETTING_MS = 200;

/** The milliseconds for all runs of a setting on an input of so many edges, with their warm-up. */
export function forecastOf(setting: Setting, edges: number, { repeats, warmups, wholeJob }: BenchOptions): number {
  const solving = GUESS[setting.dedup ? (needsRows(setting) ? 'published' : 'combining') : 'noDedup'];
  const nanoseconds = setting.fraction * edges * (solving + (wholeJob ? GUESS.reading : 0));
  const run = nanoseconds / 1e6 / Math.min(setting.threads, availableThreads()) ** SCALING;
  return SETTING_MS + repeats * run + (warmups > 0 ? Math.max(warmups * run, LEAST_WARM_UP_MS) : 0);
}
