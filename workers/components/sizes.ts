// The sizes of components, from their labels.
import type { Range } from '../arrays.js';

export interface SizesTask extends Range {
  labels: Int32Array;
  /** For each root, the number of nodes in its component. */
  sizes: Int32Array;
}

const PENDING = 1024;

/** Adds a range of nodes to the sizes. Counts gather in a small cache, or all threads would queue at the giant's. */
export function countMembers({ labels, sizes, from, to }: SizesTask): void {
  const roots = new Int32Array(PENDING);
  const counts = new Int32Array(PENDING);
  for (let node = from; node < to; node++) {
    const root = labels[node];
    const slot = root & (PENDING - 1);
    if (roots[slot] !== root) {
      if (counts[slot] > 0) Atomics.add(sizes, roots[slot], counts[slot]);
      roots[slot] = root;
      counts[slot] = 0;
    }
    counts[slot]++;
  }
  for (let slot = 0; slot < PENDING; slot++) if (counts[slot] > 0) Atomics.add(sizes, roots[slot], counts[slot]);
}

/** How often a value occurs, and the first node that has it. */
export interface Tally {
  value: number;
  count: number;
  first: number;
}

/** Tallies `values` over a range of nodes: over all of them or, given `labels`, over the roots. */
export function tally({ values, labels, from, to }: Range & { values: Int32Array; labels?: Int32Array }): Tally[] {
  const tallies = new Map<number, Tally>();
  for (let node = from; node < to; node++) {
    if (labels && labels[node] !== node) continue;
    const known = tallies.get(values[node]);
    if (known) known.count++;
    else tallies.set(values[node], { value: values[node], count: 1, first: node });
  }
  return [...tallies.values()];
}
