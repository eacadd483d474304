// Repeats one job, and says how far its time can be trusted.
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

/** Warms up, and then gives what each of the runs that count has given. */
export async function repeat<T>(run: () => Promise<T>, { repeats, warmups }: BenchOptions): Promise<T[]> {
  const warm = warmups > 0 ? performance.now() + LEAST_WARM_UP_MS : 0;
  for (let done = 0; done < warmups || performance.now() < warm; done++) await run();
  const results: T[] = [];
  while (results.length < repeats) results.push(await run());
  return results;
}
