// For each cluster, a set of positive integers that no other cluster which joins it may have.
//
// A cluster's cell is 0, its one value, or ~p for a hash table at word p of this thread's memory. A table is the bits
// of its size, the number of its values, and its slots. All tables hash alike, so two are read side by side.
import { PairMap } from './pair-map.js';

const [BITS, COUNT, SLOTS] = [0, 1, 2];
const LEAST_BITS = 2;
/** Comparing larger sets again would take longer than to remember that they overlap. */
const MOST_FORGOTTEN = 32;

/** A value's share of its table, and of the tables that were left for larger ones. */
export const VALUE_BYTES = 20;

export class ValueSets {
  private words: Int32Array;
  private end = 1;
  /** For each size, the first of a list of free tables, which are linked through their counts. */
  private readonly free = new Int32Array(32);
  private readonly overlapping = new PairMap();

  /** With room for so many values from the start, the tables are seldom copied. Untouched room is free. */
  constructor(
    private readonly cells: Int32Array,
    values: number,
  ) {
    this.words = new Int32Array(Math.min((VALUE_BYTES / 2) * values, 2 ** 31));
  }

  add(root: number, value: number): void {
    const { cells } = this;
    if (cells[root] === 0) cells[root] = value;
    else if (cells[root] !== value) this.insert(this.withRoom(root, 1), value);
  }

  allows(large: number, small: number): boolean {
    const { cells } = this;
    const isSmaller = this.countOf(cells[small]) <= this.countOf(cells[large]);
    const fewer = cells[isSmaller ? small : large];
    const more = cells[isSmaller ? large : small];
    if (fewer === 0) return true;
    if (fewer > 0) return more > 0 ? more !== fewer : this.words[this.slotOf(~more, fewer)] === 0;
    const isLarge = this.countOf(fewer) > MOST_FORGOTTEN;
    if (isLarge && this.overlapping.get(Math.min(large, small), Math.max(large, small)) !== 0) return false;
    if (!this.overlap(~fewer, ~more)) return true;
    if (isLarge) this.overlapping.add(Math.min(large, small), Math.max(large, small));
    return false;
  }

  /** The smaller set moves, so each value moves log n times. */
  merge(large: number, small: number): void {
    const { cells } = this;
    let fewer = cells[small];
    if (this.countOf(fewer) > this.countOf(cells[large])) {
      fewer = cells[large];
      cells[large] = cells[small];
    }
    if (fewer > 0) this.add(large, fewer);
    if (fewer < 0) this.move(~fewer, this.withRoom(large, this.countOf(fewer)));
  }

  private countOf(cell: number): number {
    return cell < 0 ? this.words[~cell + COUNT] : Math.sign(cell);
  }

  /** The word that has the value, or else the free one that it would take. */
  private slotOf(table: number, value: number): number {
    const { words } = this;
    const bits = words[table + BITS];
    let slot = Math.imul(value, 0x9e3779b1) >>> (32 - bits);
    while (words[table + SLOTS + slot] !== 0 && words[table + SLOTS + slot] !== value)
      slot = (slot + 1) & ((1 << bits) - 1);
    return table + SLOTS + slot;
  }

  private overlap(table: number, other: number): boolean {
    const { words } = this;
    for (let at = table + SLOTS, end = at + (1 << words[table + BITS]); at < end; at++)
      if (words[at] !== 0 && words[this.slotOf(other, words[at])] !== 0) return true;
    return false;
  }

  private insert(table: number, value: number): void {
    const slot = this.slotOf(table, value);
    this.words[table + COUNT] += +(this.words[slot] === 0);
    this.words[slot] = value;
  }

  /** Moves the values of a table to another, and frees it. */
  private move(table: number, target: number): void {
    const { words, free } = this;
    const bits = words[table + BITS];
    for (let at = table + SLOTS, end = at + (1 << bits); at < end; at++) {
      if (words[at] !== 0) this.insert(target, words[at]);
      words[at] = 0;
    }
    words[table + COUNT] = free[bits];
    free[bits] = table;
  }

  /** The table of a root that has a value, which stays a quarter empty with so many more. */
  private withRoom(root: number, more: number): number {
    const cell = this.cells[root];
    const count = this.countOf(cell) + more;
    const bits = Math.max(32 - Math.clz32(count + Math.ceil(count / 3) - 1), LEAST_BITS);
    if (cell < 0 && bits <= this.words[~cell + BITS]) return ~cell;
    const table = this.newTable(bits);
    if (cell < 0) this.move(~cell, table);
    else this.insert(table, cell);
    this.cells[root] = ~table;
    return table;
  }

  private newTable(bits: number): number {
    const table = this.free[bits] || this.end;
    if (table === this.end) this.end += SLOTS + 2 ** bits;
    else this.free[bits] = this.words[table + COUNT];
    if (this.end > this.words.length) {
      const larger = new Int32Array(Math.min(4 * this.end, 2 ** 31));
      larger.set(this.words.subarray(0, table));
      this.words = larger;
    }
    this.words[table + BITS] = bits;
    this.words[table + COUNT] = 0;
    return table;
  }
}
