// Sums by rank, in one plain array. An addition is quick, since it keeps no list of the ranks that have a sum. A sweep over
// all ranks finds those afterwards.

/** A sweep takes so many ranks at a time, whose degrees are alike. */
export const BLOCK_RANKS = 1024;
/** Shared memory is filled with a number byte by byte, and with a pattern at the speed of a copy. */
const ZEROS = new Uint8Array(4096);

/** By fours, because V8's own work for each turn of a loop is more than one addition. */
export function addTo(sums: Float64Array, ranks: Int32Array, from: number, to: number, weight: number): void {
  let at = from;
  for (; at + 4 <= to; at += 4) {
    sums[ranks[at]] += weight;
    sums[ranks[(at + 1) | 0]] += weight;
    sums[ranks[(at + 2) | 0]] += weight;
    sums[ranks[(at + 3) | 0]] += weight;
  }
  for (; at < to; at++) sums[ranks[at]] += weight;
}

/** The first place from `from` on whose sum is above `bar`, or `to`. */
export function firstAbove(sums: Float64Array, from: number, to: number, bar: number): number {
  let at = from;
  for (; at + 8 <= to; at += 8) {
    if (sums[at] > bar || sums[(at + 1) | 0] > bar || sums[(at + 2) | 0] > bar || sums[(at + 3) | 0] > bar) break;
    if (sums[(at + 4) | 0] > bar || sums[(at + 5) | 0] > bar || sums[(at + 6) | 0] > bar || sums[(at + 7) | 0] > bar)
      break;
  }
  while (at < to && sums[at] <= bar) at++;
  return at;
}

export function clear({ buffer, byteOffset }: Float64Array, from: number, to: number): void {
  Buffer.from(buffer, byteOffset + 8 * from, 8 * (to - from)).fill(ZEROS);
}
