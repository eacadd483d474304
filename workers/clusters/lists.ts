// The lists on which average linkage works: for each cluster, its neighbours and the sum of the weights to each.
//
// A record starts with one segment of entries. A join links the segments of two clusters, and reading a list packs it
// back into its first segments, so no list ever needs new room. Weights are whole numbers, so no order of adding matters.
import { inBatches, prefetch, type Range } from '../engine/index.js';
import type { EdgeBlock } from './order.js';

/** An entry is a neighbour, a word that is used while the lists are made, and a double. */
export const ENTRY_WORDS = 4;
/** A segment starts with a header as large as an entry. It has the entries, and the start of the next segment or -1. */
export const LENGTH = 0;
export const NEXT = 1;
/** The header of a root also counts how often a round has read its list. */
export const VISITS = 2;

export interface SumLists {
  /** The records are numbered anew, so that those which may join lie close in memory. This has the node of each. */
  nodes: Int32Array;
  /** The word at which each record's segment starts. */
  starts: Int32Array;
  entries: Int32Array;
}

/** The sum of the entry at word w is at w / 2 + 1. */
export const sumsOf = ({ buffer, length }: Int32Array): Float64Array => new Float64Array(buffer, 0, length / 2);

/** How weights become whole numbers. A distance counts by how far it lies below `most`. */
export interface FixedPoint {
  sign: number;
  most: number;
  unit: number;
}

export const fixed = (weight: number, { sign, most, unit }: FixedPoint): number =>
  Math.round(unit * (sign > 0 ? weight : most - weight));

/** A list that one thread works on. */
export class WorkingList {
  others = new Int32Array(0);
  sums = new Float64Array(0);
  private places = new Int32Array(0);

  makeRoom(length: number): void {
    if (length <= this.others.length) return;
    const { others, sums } = this;
    this.others = new Int32Array(2 * length);
    this.sums = new Float64Array(2 * length);
    this.others.set(others);
    this.sums.set(sums);
  }

  /** Leaves one entry for each neighbour in a range, with the sum or else the highest of its weights. Returns their end. */
  combine(from: number, to: number, adds: boolean): number {
    if (to - from < 2) return to;
    const shift = Math.clz32(to - from) - 1;
    const mask = -1 >>> shift;
    if (this.places.length <= mask) this.places = new Int32Array(mask + 1);
    const { others, sums, places } = this;
    for (let slot = 0; slot <= mask; slot++) places[slot] = -1;
    let end = from;
    for (let i = from; i < to; i++) {
      const other = others[i];
      let slot = Math.imul(other, 0x9e3779b1) >>> shift;
      while (places[slot] >= 0 && others[places[slot]] !== other) slot = (slot + 1) & mask;
      const place = places[slot];
      if (place >= 0) {
        sums[place] = adds ? sums[place] + sums[i] : Math.max(sums[place], sums[i]);
      } else {
        places[slot] = end;
        others[end] = other;
        sums[end++] = sums[i];
      }
    }
    return end;
  }
}

/** Replaces the `labels` of some components, which have these `sizes`, with new numbers that keep each together. */
export function renumber({ labels, sizes, nodes }: Record<'labels' | 'sizes' | 'nodes', Int32Array>): void {
  let free = 0;
  inBatches(0, labels.length, (from, to) => {
    prefetch(sizes, labels, from, to);
    for (let node = from; node < to; node++) {
      const label = labels[node];
      if (label === node) {
        free += sizes[node];
        sizes[node] = free - sizes[node];
      }
      labels[node] = sizes[label]++;
    }
    for (let node = from; node < to; node++) nodes[labels[node]] = node;
  });
}

/** Gives the ends their new `numbers`, and counts them by bucket. A bucket has the numbers that agree but for their last `shift` bits. */
export function count(
  task: Record<'pairs' | 'numbers' | 'ends', Int32Array> & { shift: number; buckets: number },
): Int32Array {
  const { pairs, numbers, ends, shift } = task;
  const counts = new Int32Array(task.buckets);
  inBatches(0, pairs.length, (from, to) => {
    prefetch(numbers, pairs, from, to);
    for (let end = from; end < to; end++) ends[end] = numbers[pairs[end]];
    for (let end = from; end < to; end++) counts[ends[end] >> shift] += +(pairs[end] !== pairs[end ^ 1]);
  });
  return counts;
}

export function scatter(task: {
  block: EdgeBlock;
  scale: FixedPoint;
  shift: number;
  places: Int32Array;
  entries: Int32Array;
}): void {
  const { scale, shift, places, entries } = task;
  const { pairs, weights } = task.block as Required<EdgeBlock>;
  const sums = sumsOf(entries);
  for (let end = 0; end < pairs.length; end++) {
    if (pairs[end] === pairs[end ^ 1]) continue;
    const entry = places[pairs[end] >> shift]++;
    entries[ENTRY_WORDS * entry] = pairs[end ^ 1];
    entries[ENTRY_WORDS * entry + 1] = pairs[end];
    sums[2 * entry + 1] = fixed(weights[end >> 1], scale);
  }
}

const sorted = new WorkingList();

/** Sorts the `count` entries from the `first` on into the segments of their records. A repeated edge keeps its highest weight. */
export function group(task: SumLists & Range & { first: number; count: number }): void {
  const { starts, entries, from, to, first, count } = task;
  const sums = sumsOf(entries);
  const places = new Int32Array(to - from + 2);
  sorted.makeRoom(count);
  for (let entry = first; entry < first + count; entry++) places[entries[ENTRY_WORDS * entry + 1] - from + 2]++;
  for (let i = 2; i < places.length; i++) places[i] += places[i - 1];
  for (let entry = first; entry < first + count; entry++) {
    const place = places[entries[ENTRY_WORDS * entry + 1] - from + 1]++;
    sorted.others[place] = entries[ENTRY_WORDS * entry];
    sorted.sums[place] = sums[2 * entry + 1];
  }
  for (let record = from, at = ENTRY_WORDS * first; record < to; record++) {
    const start = places[record - from];
    const end = sorted.combine(start, places[record - from + 1], false);
    starts[record] = at;
    entries[at + LENGTH] = end - start;
    entries[at + NEXT] = -1;
    entries[at + VISITS] = 0;
    at += ENTRY_WORDS;
    for (let i = start; i < end; i++, at += ENTRY_WORDS) {
      entries[at] = sorted.others[i];
      sums[(at >> 1) + 1] = sorted.sums[i];
    }
  }
}
