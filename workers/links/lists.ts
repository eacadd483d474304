// Searches in sorted lists of neighbours.
import { firstWhere } from '../engine/index.js';
import type { Adjacency } from '../graph/neighbors.js';

/** The first index in the ascending range whose value is at least `value`. */
export function lowerBound(values: Int32Array, from: number, to: number, value: number): number {
  let low = from;
  for (let high = to; low < high; ) {
    const middle = (low + high) >>> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function adjacent({ offsets, neighbors }: Adjacency, u: number, v: number): boolean {
  const end = offsets[u + 1];
  const at = lowerBound(neighbors, offsets[u], end, v);
  return at < end && neighbors[at] === v;
}

/** The first rank of this degree or less. */
export const firstOfDegree = (offsets: Int32Array, degree: number): number =>
  firstWhere(offsets.length - 1, (rank) => offsets[rank + 1] - offsets[rank] <= degree);
