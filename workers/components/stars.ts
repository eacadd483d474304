// CCF-Iterate for the default algorithm, on the stars that the combiner leaves in its forests.
//
// A node is the key, and its root in each forest is a value. As in the paper, the key is paired with
// its smallest value m, and each other value v gives a new pair (v, m). The pair (key, m) becomes the
// key's pointer and leaves the rounds; both ends of a new pair follow their pointers first.
import { type Range, sharedCopy } from '../engine/index.js';
import { flatten, rootOf } from './forest.js';

export interface StarsTask extends Range {
  forests: Int32Array[];
  pointers: Int32Array;
}

function keepSmaller(pointers: Int32Array, roots: Int32Array, from: number, to: number): void {
  for (let node = from; node < to; node++) pointers[node] = Math.min(pointers[node], roots[node]);
}

/** Points each node of a range at its smallest value. */
export function retire({ forests, pointers, from, to }: StarsTask): void {
  for (const forest of forests) flatten({ forest, from, to });
  pointers.set(forests[0].subarray(from, to), from);
  for (const forest of forests.slice(1)) keepSmaller(pointers, forest, from, to);
}

const RECENT_BITS = 10;

class NewPairs {
  count = 0;
  length = 0;
  pairs = new Int32Array(1024);
  /** Most new pairs repeat a recent one, and need not reach the shuffle. */
  private readonly recent = new Int32Array(2 << RECENT_BITS);

  add(high: number, low: number): void {
    this.count++;
    const slot = (Math.imul(high, 0x9e3779b1 | 0) >>> (32 - RECENT_BITS)) << 1;
    if (this.recent[slot] === high && this.recent[slot + 1] === low) return;
    this.recent[slot] = high;
    this.recent[slot + 1] = low;
    if (this.length === this.pairs.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.pairs);
      this.pairs = larger;
    }
    this.pairs[this.length++] = high;
    this.pairs[this.length++] = low;
  }
}

function pairRoots(roots: Int32Array, pointers: Int32Array, from: number, to: number, found: NewPairs): void {
  for (let node = from; node < to; node++) {
    const smallest = pointers[node];
    if (roots[node] === smallest || roots[node] === node) continue;
    const other = rootOf(pointers, roots[node]);
    if (other !== smallest) found.add(Math.max(other, smallest), Math.min(other, smallest));
  }
}

/** The new pairs of a range of keys: how many there were, and a block that has each at least once. */
export function newPairs({ forests, pointers, from, to }: StarsTask): { count: number; pairs: Int32Array } {
  const found = new NewPairs();
  flatten({ forest: pointers, from, to });
  for (const roots of forests) pairRoots(roots, pointers, from, to, found);
  return { count: found.count, pairs: sharedCopy(found.pairs.subarray(0, found.length)) };
}

/** Hands labels back a round: `survivors` has the node here of each node in the next round's numbering. */
export function adopt(task: Range & { pointers: Int32Array; survivors: Int32Array; labels: Int32Array }): void {
  const { pointers, survivors, labels, from, to } = task;
  for (let node = from; node < to; node++) pointers[survivors[node]] = survivors[labels[node]];
}
