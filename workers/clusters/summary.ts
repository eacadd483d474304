// A row for each component, largest first and then by id.
import type { Tally } from '../graph/sizes.js';

/** What is known of each component, by its root. */
export interface Totals {
  sizes: Int32Array;
  /** The sum of its degrees, which is twice its edges. */
  ends: Float64Array;
}

export function addDegrees({
  labels,
  degrees,
  ends,
}: {
  labels: Int32Array;
  degrees: Int32Array;
  ends: Float64Array;
}): void {
  for (let node = 0; node < labels.length; node++) ends[labels[node]] += degrees[node];
}

/** A counting sort of the roots by falling size. */
export function orderRoots({
  sizes,
  sizeTally,
  roots,
}: {
  sizes: Int32Array;
  sizeTally: Tally[];
  roots: Int32Array;
}): void {
  const places = new Int32Array((sizeTally.at(-1)?.value ?? 0) + 1);
  let place = 0;
  for (const { value, count } of sizeTally.toReversed()) {
    places[value] = place;
    place += count;
  }
  for (let node = 0; node < sizes.length; node++) if (sizes[node] > 0) roots[places[sizes[node]]++] = node;
}

export const densityOf = (size: number, edges: number): number => (size > 1 ? (2 * edges) / (size * (size - 1)) : 0);
