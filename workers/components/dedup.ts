// CCF-Dedup: leaves the distinct pairs of a partition, in place.
import { powerOfTwoFrom, scratchInts } from '../arrays.js';
import type { Partition } from '../engine/shuffle.js';

const tableScratch = scratchInts();

/** Returns the number of distinct pairs, which now come first. */
export const dedup = ({ pairs, count }: Partition): number => keepDistinct(pairs, count) / 2;

function keepDistinct(pairs: Int32Array, count: number): number {
  // An open-addressed set, whose cells hold the end of a kept pair, or 0.
  const size = powerOfTwoFrom(2 * count + 2);
  const table = tableScratch(size).fill(0, 0, size);
  const shift = Math.clz32(size) + 1;
  const mask = size - 1;
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const key = pairs[2 * i];
    const value = pairs[2 * i + 1];
    let cell = (Math.imul(key, 0x9e3779b1 | 0) + Math.imul(value, 0x85ebca6b | 0)) >>> shift;
    let end = table[cell];
    while (end !== 0 && (pairs[end - 2] !== key || pairs[end - 1] !== value)) {
      cell = (cell + 1) & mask;
      end = table[cell];
    }
    if (end !== 0) continue;
    pairs[kept++] = key;
    pairs[kept++] = value;
    table[cell] = kept;
  }
  return kept;
}
