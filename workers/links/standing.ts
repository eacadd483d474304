// What all threads know of the K-th best score. Each has only its share of the best links, so its own K-th lags
// behind, and the more so the more threads there are. So they count the scores of their links in one histogram.
// Whatever a thread misses of another's writes only makes it prune less.
import { sharedDoubles, sharedInts } from '../engine/index.js';

export interface Standing {
  /** One score, which K links are known to reach. */
  reached: Float64Array;
  /** Cell 0 has the highest bin in use. */
  bins: Int32Array;
}

/** A bin is the exponent of a score and the first bits of its fraction, for scores from 2^-64 to 2^64. */
const DROPPED_BITS = 12;
const BINS = 128 << (20 - DROPPED_BITS);
const BIN_ZERO = (1023 - 64) << (20 - DROPPED_BITS);
const bits = new DataView(new ArrayBuffer(8));

export const newStanding = (): Standing => ({ reached: sharedDoubles(1), bins: sharedInts(BINS) });

/** Each link may be counted once. */
export function countScore(bins: Int32Array, score: number): void {
  bits.setFloat64(0, score);
  const bin = Math.min((bits.getInt32(0) >> DROPPED_BITS) - BIN_ZERO, BINS - 1);
  if (bin < 1) return;
  Atomics.add(bins, bin, 1);
  if (bin > bins[0]) bins[0] = bin;
}

/** A score that `top` of the counted links reach, or 0. */
export function scoreOfTop(bins: Int32Array, top: number): number {
  for (let bin = bins[0], count = 0; bin >= 1; bin--) {
    count += bins[bin];
    if (count < top) continue;
    bits.setInt32(0, (bin + BIN_ZERO) << DROPPED_BITS);
    bits.setInt32(4, 0);
    return bits.getFloat64(0);
  }
  return 0;
}
