// For each cluster, how many of its records have each value, such as a true cluster.
//
// One record stands for each value of a cluster, and those are linked in a list that starts at the root. A hash table
// finds them, but for the root itself. So a cluster whose records all agree needs no look-up.
import { PairMap } from './pair-map.js';

export class ValueCounts {
  /** By root and value: one more than the record that stands for it. */
  private readonly holders = new PairMap();

  /**
   * `values` has 0 for a record without one, and is shorter than the vertices where some are no records. `next` and `more`
   * start as zeros: one more than the next record in the list, and how many further records one stands for.
   */
  constructor(
    private readonly values: Int32Array,
    private readonly next: Int32Array,
    private readonly more: Int32Array,
  ) {}

  /** Returns how many pairs of records, one from each cluster, have the same value. */
  merge(large: number, small: number): number {
    const { next, more } = this;
    let pairs = 0;
    for (let record = small, following = 0; record >= 0; record = following) {
      following = next[record] - 1;
      const value = this.valueOf(record);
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

  private valueOf(vertex: number): number {
    return vertex < this.values.length ? this.values[vertex] : 0;
  }

  private holderIn(root: number, value: number): number {
    if (this.valueOf(root) === value) return root;
    return this.next[root] === 0 ? -1 : this.holders.get(root, value) - 1;
  }
}
