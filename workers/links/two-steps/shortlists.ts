// Remembers, for a set of hubs, the nodes that score best by those hubs alone.
//
// A set is the start of some node's list. `words` holds a hash table with chains, and the entries follow it. All are
// forgotten when it is full. It lives in a workspace, so that it outlasts a task.

import { SHORTLIST_WORDS } from '../workspace.js';
import type { Scorer } from './scorer.js';

export const LONGEST_SHORTLIST = SHORTLIST_WORDS / 8;

const SLOT_BITS = 16;
/** After the slots: how many words the entries take, and the stamp of the search that they belong to. */
const USED = 2 ** SLOT_BITS;
const STAMP = USED + 1;
const ENTRIES = STAMP + 1;
/** The words of an entry. Its set is the first COUNT neighbours of OWNER. Of SIZE ranks that were wanted, it has LENGTH. */
const [NEXT, OWNER, COUNT, SIZE, LENGTH, RANKS] = [0, 1, 2, 3, 4, 5];

export class Shortlists {
  /** `stamp` differs between searches that score differently. */
  constructor(
    private readonly scorer: Scorer,
    private readonly words: Int32Array,
    stamp: number,
  ) {
    if (words[STAMP] !== stamp) this.forget();
    words[STAMP] = stamp;
  }

  /** The ranks that were kept for the first `count` neighbours of u. Valid until the next `add` or `wasAsked`. */
  find(u: number, count: number, size: number): Int32Array | undefined {
    const { words } = this;
    const at = this.entryOf(u, count, size);
    return at > 0 && words[at + LENGTH] > 0 ? words.subarray(at + RANKS, at + RANKS + words[at + LENGTH]) : undefined;
  }

  /** Whether this is not the first call for the set. An entry without ranks remembers that. */
  wasAsked(u: number, count: number, size: number): boolean {
    if (this.entryOf(u, count, size) > 0) return true;
    this.add(u, count, size, 0);
    return false;
  }

  /** Room for `length` ranks, which the caller fills. */
  add(u: number, count: number, size: number, length: number): Int32Array {
    const { words } = this;
    if (ENTRIES + words[USED] + RANKS + length > words.length) this.forget();
    const at = ENTRIES + words[USED];
    const slot = this.slotOf(u, count, size);
    words.set([words[slot], u, count, size, length], at);
    words[slot] = at;
    words[USED] += RANKS + length;
    return words.subarray(at + RANKS, at + RANKS + length);
  }

  /** The latest entry for a set, or 0. */
  private entryOf(u: number, count: number, size: number): number {
    const { words } = this;
    let at = words[this.slotOf(u, count, size)];
    for (; at !== 0; at = words[at + NEXT])
      if (words[at + COUNT] === count && words[at + SIZE] === size && this.scoreAlike(u, words[at + OWNER], count))
        break;
    return at;
  }

  private forget(): void {
    this.words.fill(0, 0, STAMP);
  }

  /** What a score takes from a node besides its neighbours. */
  private traitOf(u: number): number {
    return this.scorer.metric.favorsSparse ? this.scorer.degree(u) : 0;
  }

  private scoreAlike(u: number, other: number, count: number): boolean {
    const { scorer } = this;
    for (let i = 0; i < count; i++) if (scorer.neighbor(u, i) !== scorer.neighbor(other, i)) return false;
    return this.traitOf(u) === this.traitOf(other);
  }

  private slotOf(u: number, count: number, size: number): number {
    let hash = Math.imul(size + this.traitOf(u), 0x2c1b3c6d);
    for (let i = 0; i < count; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ this.scorer.neighbor(u, i), 0x9e3779b1 | 0);
    return hash >>> (32 - SLOT_BITS);
  }
}
