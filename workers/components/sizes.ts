// The sizes of components, from their labels.
import type { Range } from '../arrays.js';
import { BATCH, inBatches, prefetch } from '../engine/cache.js';

export interface SizesTask extends Range {
  labels: Int32Array;
  /** For each root, the number of nodes in its component. */
  sizes: Int32Array;
}

const PENDING = 1024;
/** Counts gather in this small cache, or all threads would queue at the giant's. */
const roots = new Int32Array(PENDING);
const counts = new Int32Array(PENDING);
/** Roots that a batch has put out of the cache, with their counts. */
const doneRoots = new Int32Array(BATCH);
const doneCounts = new Int32Array(BATCH);

function addCounts(sizes: Int32Array, someRoots: Int32Array, theirCounts: Int32Array, length: number): void {
  prefetch(sizes, someRoots, 0, length);
  for (let i = 0; i < length; i++) Atomics.add(sizes, someRoots[i], theirCounts[i]);
}

/** Returns how many roots it put out of the cache. */
function countBatch(labels: Int32Array, from: number, to: number): number {
  let done = 0;
  for (let node = from; node < to; node++) {
    const root = labels[node];
    const slot = root & (PENDING - 1);
    const isOther = +(roots[slot] !== root);
    doneRoots[done] = roots[slot];
    doneCounts[done] = counts[slot];
    done += isOther;
    roots[slot] = root;
    counts[slot] = (counts[slot] & (isOther - 1)) + 1;
  }
  return done;
}

/** Adds a range of nodes to the sizes. */
export function countMembers({ labels, sizes, from, to }: SizesTask): void {
  roots.fill(0);
  counts.fill(0);
  inBatches(from, to, (start, end) => addCounts(sizes, doneRoots, doneCounts, countBatch(labels, start, end)));
  addCounts(sizes, roots, counts, PENDING);
}

/** How often a value occurs, and the first node that has it. */
export interface Tally {
  value: number;
  count: number;
  first: number;
}

/** Values below this are counted in an array, and only the first of each reaches the map. */
const SMALL = 1024;
const picked = new Int32Array(BATCH);

function tallyBatch(
  tallies: Map<number, Tally>,
  smallCounts: Int32Array,
  values: Int32Array,
  labels: Int32Array | undefined,
  from: number,
  to: number,
): void {
  let length = 0;
  for (let node = from; node < to; node++) {
    picked[length] = node;
    length += labels ? +(labels[node] === node) : 1;
  }
  for (let i = 0; i < length; i++) {
    const value = values[picked[i]];
    if (value < SMALL && smallCounts[value]++ > 0) continue;
    const known = tallies.get(value);
    if (known) known.count++;
    else tallies.set(value, { value, count: 1, first: picked[i] });
  }
}

/** Tallies `values` over a range of nodes: over all of them or, given `labels`, over the roots. */
export function tally({ values, labels, from, to }: Range & { values: Int32Array; labels?: Int32Array }): Tally[] {
  const tallies = new Map<number, Tally>();
  const smallCounts = new Int32Array(SMALL);
  inBatches(from, to, (start, end) => tallyBatch(tallies, smallCounts, values, labels, start, end));
  return [...tallies.values()].map((one) => (one.value < SMALL ? { ...one, count: smallCounts[one.value] } : one));
}
