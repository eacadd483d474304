// For each cluster, how many of its records have each value, such as a true cluster.
//
// One record stands for each value of a cluster, and those are linked in a list that starts at the root. A hash table
// finds them, but for the root itself. So a cluster whose records all agree needs no look-up.
import { touchedInts } from '../engine/index.js';
import { PairMap } from './pair-map.js';

export class ValueCounts {
  /** By root and value: one more than the record that stands for it. */
  private readonly holders = new PairMap();

  /** For each record: one more than the next in its list, and how many further records it stands for. */
  private readonly next: Int32Array;
  private readonly more: Int32Array;

  /** `values` has 0 for a record without one. */
  constructor(private readonly values: Int32Array) {
    this.next = touchedInts(values.length);
    this.more = touchedInts(values.length);
  }

  /** Returns how many pairs of records, one from each cluster, have the same value. */
  merge(large: number, small: number): number {
    const { next, more } = this;
    let pairs = 0;
    for (let record = small, following = 0; record >= 0; record = following) {
      following = next[record] - 1;
      const value = this.values[record];
      if (value === 0) continue;
      const holder = this.holderIn(large, value);
      if (holder >= 0) {
        pairs += (more[holder] + 1) * (more[record] + 1);
        more[holder] += more[record] + 1;
      } else {
        this.holders.add(large, value, record + 1);
        next[record] = next[large];
        next[large] = record + 1;
      }
    }
    return pairs;
  }

  private holderIn(root: number, value: number): number {
    if (this.values[root] === value) return root;
    return this.next[root] === 0 ? -1 : this.holders.get(root, value) - 1;
  }
}
