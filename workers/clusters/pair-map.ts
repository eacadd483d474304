// A hash table from pairs of integers of 0 or more to positive integers, for one thread. It grows as it fills.
import { touchedInts } from '../engine/index.js';

/** A slot is the two integers and their value, which is 0 while it is empty. */
const SLOT = 3;
const MOST_LOAD = 2 / 3;
const LEAST_BITS = 8;

export const hashOfPair = (a: number, b: number): number => {
  const mixed = Math.imul(Math.imul(a, 0x9e3779b1) ^ b, 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
};

export class PairMap {
  private slots: Int32Array;
  private bits: number;
  private size = 0;

  /** It takes the `expected` number of pairs without growing. */
  constructor(expected = 0) {
    this.bits = Math.max(Math.ceil(Math.log2(expected / MOST_LOAD + 1)), LEAST_BITS);
    this.slots = touchedInts(SLOT * 2 ** this.bits);
  }

  /** The value of a pair, or 0. */
  get(a: number, b: number): number {
    return this.slots[this.slotOf(a, b) + 2];
  }

  /** Returns whether the pair is new. Otherwise it keeps its value. */
  add(a: number, b: number, value = 1): boolean {
    const { slots } = this;
    const at = this.slotOf(a, b);
    if (slots[at + 2] !== 0) return false;
    slots[at] = a;
    slots[at + 1] = b;
    slots[at + 2] = value;
    if (SLOT * ++this.size > MOST_LOAD * slots.length) this.grow();
    return true;
  }

  private slotOf(a: number, b: number): number {
    const { slots } = this;
    let at = SLOT * (hashOfPair(a, b) >>> (32 - this.bits));
    while (slots[at + 2] !== 0 && (slots[at] !== a || slots[at + 1] !== b))
      at = at + SLOT === slots.length ? 0 : at + SLOT;
    return at;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = touchedInts(SLOT * 2 ** ++this.bits);
    this.size = 0;
    for (let at = 0; at < old.length; at += SLOT) if (old[at + 2] !== 0) this.add(old[at], old[at + 1], old[at + 2]);
  }
}
