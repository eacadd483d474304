// Interns ids that are not small integers, from all threads at once, without locks.
//
// `words` holds entries: a byte length, then the bytes, padded with zeros to whole words. The key of
// an id is ~(the index of its entry). `slots` is a hash table with linear probing, of [entry, hash]
// pairs. A thread writes an entry first and then claims a slot for it; entry 0 is never used.
import type { Range } from '../arrays.js';

export interface Dictionary {
  slots: Int32Array;
  words: Int32Array;
  /** At ENTRIES, the slots that are taken or promised; at WORDS, the words handed out. */
  used: Int32Array;
}

export const ENTRIES = 0;
export const WORDS = 1;
/** Ids are looked up in batches, so that their cache misses overlap. */
export const BATCH = 256;
const LONGEST_LEASE = 4096;
/** Where a 64-bit integer's entry ends, which may be in the next cache line. */
const USUAL_WORDS = 5;

const positions = new Int32Array(BATCH);
const guesses = new Int32Array(BATCH);
/** Takes the sum of the early loads, so that the compiler keeps them. */
const warmed = new Int32Array(1);

/** The words that an entry of `length` bytes takes. */
export const entryWords = (length: number): number => 1 + ((length + 3) >> 2);

/** Reads an entry for the sake of the cache. The value means nothing. */
export const touchEntry = (words: Int32Array, entry: number): number =>
  words[entry] ^ words[Math.min(entry + USUAL_WORDS, words.length - 1)];

/** Takes `count` words, and returns the first, or 0 if the dictionary is full. */
export function takeWords({ words, used }: Dictionary, count: number): number {
  for (;;) {
    const first = Atomics.load(used, WORDS);
    if (first + count > words.length) return 0;
    if (Atomics.compareExchange(used, WORDS, first, first + count) === first) return first;
  }
}

/**
 * `names` is a run of [hash, entry], each padded to an even number of words. Replaces each hash with the
 * id's key in the dictionary. Returns false if the dictionary is full.
 */
export function intern(dictionary: Dictionary, names: Int32Array): boolean {
  const lease = { next: 0, end: 0, size: 0 };
  for (let next = 0; next < names.length; ) {
    let count = 0;
    for (; next < names.length && count < BATCH; next += (entryWords(names[next + 1]) + 2) & ~1)
      positions[count++] = next;
    // The table stays at most half full.
    const promised = Atomics.add(dictionary.used, ENTRIES, count) + count;
    const added = 4 * promised <= dictionary.slots.length ? internBatch(dictionary, names, count, lease) : -1;
    // A batch that failed keeps its promise, because it may have taken some slots.
    if (added < 0) return false;
    Atomics.sub(dictionary.used, ENTRIES, count - added);
  }
  return true;
}

/** Words that this thread has taken and not yet filled. Leases grow, so that few words are wasted. */
interface Lease {
  next: number;
  end: number;
  size: number;
}

/** Fetches the slot and the entry that each name of the batch most likely needs, in loops short enough to run ahead. */
function warmUp(slots: Int32Array, words: Int32Array, names: Int32Array, count: number): void {
  const mask = slots.length - 2;
  for (let i = 0; i < count; i++) guesses[i] = (names[positions[i]] << 1) & mask;
  let sum = 0;
  for (let i = 0; i < count; i++) sum ^= slots[guesses[i]];
  for (let i = 0; i < count; i++) {
    const isSecond = +(slots[guesses[i] + 1] !== names[positions[i]]);
    guesses[i] = slots[(guesses[i] + (isSecond << 1)) & mask];
  }
  for (let i = 0; i < count; i++) sum ^= touchEntry(words, guesses[i]);
  warmed[0] = sum;
}

/** Returns how many of the ids were new, or -1 if the words ran out. */
function internBatch(dictionary: Dictionary, names: Int32Array, count: number, lease: Lease): number {
  const { slots, words } = dictionary;
  const mask = slots.length - 2;
  warmUp(slots, words, names, count);
  let added = 0;
  for (let i = 0; i < count; i++) {
    const name = positions[i] + 1;
    const hash = names[name - 1];
    const size = entryWords(names[name]);
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      let entry = slots[slot];
      if (entry === 0) {
        if (lease.next + size > lease.end) {
          lease.size = size + Math.min(2 * lease.size, LONGEST_LEASE);
          lease.next = takeWords(dictionary, lease.size);
          lease.end = lease.next + lease.size;
          if (lease.next === 0) return -1;
        }
        for (let word = 0; word < size; word++) words[lease.next + word] = names[name + word];
        entry = Atomics.compareExchange(slots, slot, 0, lease.next);
        if (entry === 0) {
          slots[slot + 1] = hash;
          names[name - 1] = ~lease.next;
          lease.next += size;
          added++;
          break;
        }
      }
      // A hash of 0 may be one that its thread has yet to write.
      const stored = slots[slot + 1];
      if (stored !== hash && stored !== 0) continue;
      let same = 0;
      while (same < size && words[entry + same] === names[name + same]) same++;
      if (same === size) {
        names[name - 1] = ~entry;
        break;
      }
    }
  }
  return added;
}

/** Moves a range of the slots of a full table to a larger one. */
export function rehash({ old, slots, from, to }: Range & { old: Int32Array; slots: Int32Array }): void {
  const mask = slots.length - 2;
  for (let i = from; i < to; i++) {
    const entry = old[2 * i];
    if (entry === 0) continue;
    const hash = old[2 * i + 1];
    let slot = (hash << 1) & mask;
    while (Atomics.compareExchange(slots, slot, 0, entry) !== 0) slot = (slot + 2) & mask;
    slots[slot + 1] = hash;
  }
}
