// How long a comparison has still to run. Variants differ fortyfold, so counting settings would say little.
import { needsRows } from '../components/algorithms.js';
import { availableThreads } from '../engine/index.js';
import type { BenchInput } from './inputs.js';
import { type BenchOptions, nameOf, type Setting } from './runs.js';
import { LEAST_WARM_UP_MS } from './timing.js';

/** A first guess at the nanoseconds that one thread takes for an edge. */
const GUESS = { combining: 7, published: 700, noDedup: 1200, reading: 35 };
/** Threads gain about their number to this power. */
const SCALING = 0.8;
/** Starting a pool, and the checks between runs. */
const SETTING_MS = 200;

/** One setting of a comparison, with its input. */
export interface Step {
  setting: Setting;
  input: BenchInput;
  /** Whether it is the first on that input, which it must open. */
  isFirst: boolean;
}

export class Forecast {
  /** For each variant that has run, its time as a multiple of the guess. */
  private readonly factors = new Map<string, number>();
  private latest = 1;

  constructor(private readonly options: BenchOptions) {}

  /** Learns from the time of one run. */
  observe(step: Step, ms: number): void {
    if (step.input.edges === 0) return;
    this.latest = ms / this.guess(step);
    this.factors.set(nameOf(step.setting), this.latest);
  }

  /** The milliseconds that a step will take. */
  of(step: Step): number {
    const { repeats, warmups } = this.options;
    // Another variant's factor is mostly that of the machine, but may also be its fixed costs.
    const run = this.guess(step) * (this.factors.get(nameOf(step.setting)) ?? Math.min(this.latest, 2));
    const warmUp = warmups > 0 ? Math.max(warmups * run, LEAST_WARM_UP_MS) : 0;
    return (step.isFirst ? step.input.openingMs : 0) + SETTING_MS + warmUp + repeats * run;
  }

  private guess({ setting, input }: Step): number {
    const solving = GUESS[setting.dedup ? (needsRows(setting) ? 'published' : 'combining') : 'noDedup'];
    const nanoseconds = setting.fraction * input.edges * (solving + (this.options.wholeJob ? GUESS.reading : 0));
    return nanoseconds / 1e6 / Math.min(setting.threads, availableThreads()) ** SCALING;
  }
}
