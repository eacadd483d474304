import type { Tally } from '../../workers/graph/sizes.js';
import type { Job } from '../engine/index.js';

/** Joins the tallies of consecutive ranges, by ascending value. */
export function joinTallies(ranges: Tally[][]): Tally[] {
  const joined = new Map<number, Tally>();
  for (const tally of ranges.flat()) {
    const known = joined.get(tally.value);
    if (known) known.count += tally.count;
    else joined.set(tally.value, { ...tally });
  }
  return [...joined.values()].sort((a, b) => a.value - b.value);
}

/** How often each value occurs: over all nodes or, given `labels`, over the roots. */
export const tallyOf = async (job: Job, values: Int32Array, labels?: Int32Array): Promise<Tally[]> =>
  joinTallies(await job.overRanges('sizes.tally', values.length, { values, labels }));

export interface Bin {
  from: number;
  /** The last value in the bin. */
  to: number;
  count: number;
}

/** Bins that double in width (0, 1, 2–3, 4–7…), without the empty ones. */
export function doublingBins(tallies: Tally[]): Bin[] {
  const bins: Bin[] = [];
  for (const { value, count } of tallies) {
    const bits = 32 - Math.clz32(value);
    bins[bits] ??= { from: Math.floor(2 ** (bits - 1)), to: 2 ** bits - 1, count: 0 };
    bins[bits].count += count;
  }
  return Object.values(bins);
}
