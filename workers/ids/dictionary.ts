// Interns ids that are not small integers, from all threads at once, without locks, and numbers them as it meets them.
//
// `words` holds entries as assembly/entry.ts describes them: a key, a byte length, then the bytes, padded with
// zeros to whole words. The n-th id has the key ~n, and `entries[n]` is the index of its entry. `slots` is a hash
// table with linear probing, of [entry, hash] pairs. A thread writes an entry first and then claims a slot for it;
// entry 0 is never used. Where two threads meet an id at once, a key goes unused.
import type { Range } from '../arrays.js';
import { prefetch } from '../engine/cache.js';

export interface Dictionary {
  slots: Int32Array;
  entries: Int32Array;
  words: Int32Array;
  /** At KEYS and WORDS, how many have been handed out. INTEGERS is 1 once there is an integer. */
  used: Int32Array;
}

export const KEYS = 0;
export const WORDS = 1;
export const INTEGERS = 2;
/** Names are looked up this many at a time: enough for their misses to overlap, and few enough for the address cache. */
export const BATCH = 64;
/** An integer's entry starts with this byte if it is negative, and else with the next. */
export const NEGATIVE_TAG = 0xfe;

const positions = new Int32Array(BATCH);
const guesses = new Int32Array(BATCH);
const cells = new Int32Array(2 * BATCH);

/** The words that an entry of `length` bytes takes. */
export const entryWords = (length: number): number => 2 + ((length + 3) >> 2);

/** A hash's first slot follows its highest bits, so that a table is read and written in order when it grows. */
const shiftFor = (slots: Int32Array): number => Math.clz32(slots.length >>> 1) + 1;

/** Takes `count` words, and returns the first, or 0 if the dictionary is full. */
export function takeWords({ words, used }: Dictionary, count: number): number {
  for (;;) {
    const first = Atomics.load(used, WORDS);
    if (first + count > words.length) return 0;
    if (Atomics.compareExchange(used, WORDS, first, first + count) === first) return first;
  }
}

/**
 * `names` is a run of entries with a hash in place of the key, each padded to an even number of words. Replaces
 * each hash with the id's key. Returns false if the dictionary is full.
 */
export function intern(dictionary: Dictionary, names: Int32Array): boolean {
  const { slots, words } = dictionary;
  for (let next = 0; next < names.length; ) {
    let count = 0;
    for (; next < names.length && count < BATCH; next += (entryWords(names[next + 1]) + 1) & ~1)
      positions[count++] = next;
    guessEntries(slots, names, count);
    touchEntries(words, names, count);
    const missing = confirmGuesses(words, names, count);
    if (missing > 0 && !addNames(dictionary, names, missing)) return false;
  }
  return true;
}

/** Finds the first entry with each name's hash, or 0. */
function guessEntries(slots: Int32Array, names: Int32Array, count: number): void {
  const shift = shiftFor(slots);
  const mask = (slots.length - 2) | 0;
  for (let i = 0; i < count; i++) cells[i] = (names[positions[i]] >>> shift) << 1;
  prefetch(slots, cells, 0, count);
  for (let i = 0; i < count; i++) {
    const hash = names[positions[i]];
    let slot = cells[i];
    while (slots[slot + 1] !== hash && slots[slot] !== 0) slot = (slot + 2) & mask;
    guesses[i] = slots[slot];
  }
}

/** Fetches both ends of each guess. */
function touchEntries(words: Int32Array, names: Int32Array, count: number): void {
  const last = words.length - 1;
  for (let i = 0; i < count; i++) {
    cells[2 * i] = guesses[i];
    cells[2 * i + 1] = Math.min(guesses[i] + entryWords(names[positions[i] + 1]) - 1, last);
  }
  prefetch(words, cells, 0, 2 * count);
}

function isSame(words: Int32Array, entry: number, names: Int32Array, name: number): boolean {
  const length = names[name + 1];
  if (words[entry + 1] !== length) return false;
  let changes = 0;
  let word = entryWords(length) - 1;
  // Unrolled, because V8's own work for each turn of a loop is more than this body.
  for (; word > 3; word -= 3) {
    const a = (entry + word) | 0;
    const b = (name + word) | 0;
    changes |= (words[a] ^ names[b]) | (words[a - 1] ^ names[b - 1]) | (words[a - 2] ^ names[b - 2]);
  }
  for (; word > 1; word--) changes |= words[entry + word] ^ names[name + word];
  return changes === 0;
}

/** Gives each name whose guess is right its key. Leaves the positions of the others, and returns their number. */
function confirmGuesses(words: Int32Array, names: Int32Array, count: number): number {
  let missing = 0;
  for (let i = 0; i < count; i++) {
    const name = positions[i];
    if (isSame(words, guesses[i], names, name)) names[name] = words[guesses[i]];
    else positions[missing++] = name;
  }
  return missing;
}

function addNames(dictionary: Dictionary, names: Int32Array, count: number): boolean {
  const { slots, entries, words, used } = dictionary;
  let total = 0;
  for (let i = 0; i < count; i++) total += entryWords(names[positions[i] + 1]);
  if (Atomics.load(used, KEYS) + count > entries.length) return false;
  let entry = takeWords(dictionary, total);
  const first = entry === 0 ? entries.length : Atomics.add(used, KEYS, count);
  if (first + count > entries.length) return false;

  let hasInteger = false;
  for (let i = 0; i < count; i++) {
    const name = positions[i];
    const size = entryWords(names[name + 1]);
    words[entry] = ~(first + i);
    for (let word = 1; word < size; word++) words[entry + word] = names[name + word];
    entries[first + i] = entry;
    entry += size;
    hasInteger ||= (names[name + 2] & 0xff) >= NEGATIVE_TAG;
  }
  if (hasInteger) used[INTEGERS] = 1;
  for (let i = 0; i < count; i++)
    names[positions[i]] = words[claim(slots, words, entries[first + i], names, positions[i])];
  return true;
}

/** Puts a name's new entry in a slot, and returns it, or the entry that got there first. */
function claim(slots: Int32Array, words: Int32Array, entry: number, names: Int32Array, name: number): number {
  const hash = names[name];
  const mask = (slots.length - 2) | 0;
  for (let slot = (hash >>> shiftFor(slots)) << 1; ; slot = (slot + 2) & mask) {
    const other = slots[slot] || Atomics.compareExchange(slots, slot, 0, entry);
    if (other === 0) {
      slots[slot + 1] = hash;
      return entry;
    }
    // A hash of 0 may be one that its thread has yet to write.
    const stored = slots[slot + 1];
    if ((stored === hash || stored === 0) && isSame(words, other, names, name)) return other;
  }
}

/** Moves a range of the slots of a full table to a larger one. */
export function rehash({ old, slots, from, to }: Range & { old: Int32Array; slots: Int32Array }): void {
  const shift = shiftFor(slots);
  const mask = (slots.length - 2) | 0;
  for (let i = from; i < to; i++) {
    const entry = old[2 * i];
    if (entry === 0) continue;
    const hash = old[2 * i + 1];
    let slot = (hash >>> shift) << 1;
    while (slots[slot] !== 0 || Atomics.compareExchange(slots, slot, 0, entry) !== 0) slot = (slot + 2) & mask;
    slots[slot + 1] = hash;
  }
}
