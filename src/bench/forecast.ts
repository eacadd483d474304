// How long a comparison has still to run. Variants differ fortyfold, so counting settings would say little.
import { needsRows } from '../components/algorithms.js';
import { availableThreads, sumOf } from '../engine/index.js';
import { type BenchOptions, nameOf, type Setting } from './runs.js';
import { LEAST_WARM_UP_MS } from './timing.js';

/** A first guess at the nanoseconds that one thread takes for an edge. */
const GUESS = { combining: 7, published: 700, noDedup: 1200, reading: 35 };
/** Threads gain about their number to this power. */
const SCALING = 0.8;
/** Starting a pool, and the checks between runs. */
const SETTING_MS = 200;

export interface Planned extends Setting {
  edges: number;
}

export class Forecast {
  /** For each variant that has run, its time as a multiple of the guess. */
  private readonly factors = new Map<string, number>();
  private latest = 1;

  constructor(private readonly options: BenchOptions) {}

  /** Learns from the time of one run. */
  observe(setting: Planned, ms: number): void {
    if (setting.edges === 0) return;
    this.latest = ms / this.guess(setting);
    this.factors.set(nameOf(setting), this.latest);
  }

  /** The milliseconds that these settings will take. */
  of(settings: Planned[]): number {
    const { repeats, warmups } = this.options;
    const times = settings.map((setting) => {
      // Another variant's factor is mostly that of the machine, but may also be its fixed costs.
      const run = this.guess(setting) * (this.factors.get(nameOf(setting)) ?? Math.min(this.latest, 2));
      return SETTING_MS + repeats * run + (warmups > 0 ? Math.max(warmups * run, LEAST_WARM_UP_MS) : 0);
    });
    return sumOf(times);
  }

  private guess(setting: Planned): number {
    const solving = GUESS[setting.dedup ? (needsRows(setting) ? 'published' : 'combining') : 'noDedup'];
    const nanoseconds = setting.edges * (solving + (this.options.wholeJob ? GUESS.reading : 0));
    return nanoseconds / 1e6 / Math.min(setting.threads, availableThreads()) ** SCALING;
  }
}
