// The sizes of components, from their labels.
import { BATCH, inBatches, type Range } from '../engine/index.js';

export interface SizesTask {
  labels: Int32Array;
  /** For each root, the number of nodes in its component. */
  sizes: Int32Array;
  /** This task counts for every `owners`-th page of `sizes`, which is a power of two, from page `owner` on. */
  owner: number;
  owners: number;
}

const PAGE_BITS = 10;
const picked = new Int32Array(BATCH);

/** The first node's label is counted apart, or the owner of a giant component would have all the work. */
function countBatch({ labels, sizes, owner, owners }: SizesTask, from: number, to: number): void {
  const first = labels[from];
  let common = 0;
  let length = 0;
  for (let node = from; node < to; node++) {
    const root = labels[node];
    picked[length] = root;
    length += +(root !== first) & +(((root >> PAGE_BITS) & (owners - 1)) === owner);
    common += +(root === first);
  }
  for (let i = 0; i < length; i++) sizes[picked[i]]++;
  if (((first >> PAGE_BITS) & (owners - 1)) === owner) sizes[first] += common;
}

/** Every task reads all labels, which costs less than an atomic addition for each. */
export function countMembers(task: SizesTask): void {
  inBatches(0, task.labels.length, (from, to) => countBatch(task, from, to));
}

/** How often a value occurs, and the first node that has it. */
export interface Tally {
  value: number;
  count: number;
  first: number;
}

/** Values below this are counted in an array, and only the first of each reaches the map. */
const SMALL = 1024;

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
