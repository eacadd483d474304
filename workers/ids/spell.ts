// Before ids are sorted, gives each key a dictionary entry that holds its final spelling.
import type { Range } from '../arrays.js';
import { type Dictionary, entryWords, takeWords } from './dictionary.js';
import { viewOf, writeDigits } from './digits.js';
import { readSpelling, Spelling, usual } from './spelling.js';
import { EntryCursor } from './table.js';

/** The most words that the entry of a small integer takes, and that of any integer. */
export const SMALL_INTEGER_WORDS = entryWords(10);
export const INTEGER_WORDS = entryWords(20);

export interface SpellTask extends Range {
  /** Keys on the way in, and entries on the way out. */
  keys: Int32Array;
  dictionary: Dictionary;
  /** `count` the integers among text, `respell` integers such as `2.0`, or `keep` entries unread. */
  names: 'count' | 'respell' | 'keep';
}

/** Returns how many of the ids it found to be integers. The dictionary has room for the new entries. */
export function spell({ keys, dictionary, names, from, to }: SpellTask): number {
  const { words } = dictionary;
  const cursor = new EntryCursor(words);
  const write = (entry: number, bytes: Uint8Array, length: number): number => {
    words[entry] = length;
    cursor.seek(entry);
    for (let at = 0; at < length; at++) cursor.bytes[cursor.start + at] = bytes[at];
    return entry;
  };
  let integers = 0;
  let i = from;
  // Keys ascend, so the names come first.
  for (; i < to && keys[i] < 0; i++) {
    keys[i] = ~keys[i];
    if (names === 'keep') continue;
    cursor.seek(keys[i]);
    const spelling = readSpelling(cursor.bytes, cursor.start, cursor.end);
    if (spelling <= Spelling.respelled) integers++;
    if (spelling !== Spelling.respelled || names !== 'respell') continue;
    keys[i] = write(takeWords(dictionary, entryWords(usual.length)), usual.bytes, usual.length);
  }
  integers += to - i;
  const digits = new Uint8Array(4 * SMALL_INTEGER_WORDS);
  const view = viewOf(digits);
  for (let entry = takeWords(dictionary, (to - i) * SMALL_INTEGER_WORDS); i < to; i++, entry += SMALL_INTEGER_WORDS) {
    keys[i] = write(entry, digits, writeDigits(view, 0, keys[i]));
  }
  return integers;
}
