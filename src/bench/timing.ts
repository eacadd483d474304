// Repeats one job, and says how far its time can be trusted.
import { Bench } from 'tinybench';
import { CcfError } from '../engine/index.js';
import type { BenchOptions, Timing } from './runs.js';

/** On a small graph, one run is over before the threads have compiled their kernels. */
export const LEAST_WARM_UP_MS = 400;
/** In a shorter time, barriers and the system's scheduler weigh as much as the work. */
export const SHORTEST_MS = 100;
export const WIDEST_SPREAD = 0.05;
/** Fewer runs than this say nothing about their spread. */
export const FEWEST_REPEATS = 3;

function medianOf(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function timingOf(samples: number[]): Timing {
  const medianMs = medianOf(samples);
  const spread = medianOf(samples.map((ms) => Math.abs(ms - medianMs))) / medianMs || 0;
  return {
    medianMs,
    minMs: samples.reduce((a, b) => Math.min(a, b)),
    maxMs: samples.reduce((a, b) => Math.max(a, b)),
    spread,
    tooShort: medianMs < SHORTEST_MS,
    tooNoisy: spread > WIDEST_SPREAD || samples.length < FEWEST_REPEATS,
  };
}

/** `after` gets what each run gave, warm-ups included, and is not timed. */
export async function time<T>(
  run: () => Promise<T>,
  after: (result: T) => void,
  { repeats, warmups }: BenchOptions,
): Promise<Timing> {
  const bench = new Bench({
    time: 0,
    iterations: repeats,
    warmup: warmups > 0,
    warmupTime: LEAST_WARM_UP_MS,
    warmupIterations: warmups,
    retainSamples: true,
    throws: true,
  });
  let last: T | undefined;
  const timed = async (): Promise<void> => {
    last = await run();
  };
  const afterEach = (): void => {
    if (last) after(last);
    last = undefined;
  };
  bench.add('job', timed, { async: true, afterEach });
  const [{ result }] = await bench.run();
  if (result.state !== 'completed') throw new CcfError('worker', `The benchmark ended as ${result.state}.`);
  return timingOf([...(result.latency.samples ?? [])]);
}
