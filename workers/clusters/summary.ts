// A row for each cluster, largest first and then by label.
import type { Tally } from '../graph/sizes.js';

export interface SummaryRows {
  /** The label of each row. */
  roots: Int32Array;
  edges: Float64Array;
  density: Float64Array;
}

export interface SummaryTask extends SummaryRows {
  labels: Int32Array;
  sizes: Int32Array;
  sizeTally: Tally[];
  /** Overwritten: each root gets its row in place of its degree. */
  degrees: Int32Array;
}

export function fillRows({ labels, sizes, sizeTally, degrees, roots, edges, density }: SummaryTask): void {
  // A counting sort of the roots by falling size.
  const places = new Int32Array((sizeTally.at(-1)?.value ?? 0) + 1);
  let place = 0;
  for (const { value, count } of sizeTally.toReversed()) {
    places[value] = place;
    place += count;
  }
  for (let node = 0; node < labels.length; node++) {
    if (labels[node] !== node) continue;
    const row = places[sizes[node]]++;
    roots[row] = node;
    edges[row] = degrees[node] / 2;
    degrees[node] = row;
  }
  for (let node = 0; node < labels.length; node++)
    if (labels[node] !== node) edges[degrees[labels[node]]] += degrees[node] / 2;
  for (let row = 0; row < roots.length; row++) {
    const size = sizes[roots[row]];
    if (size > 1) density[row] = (2 * edges[row]) / (size * (size - 1));
  }
}
