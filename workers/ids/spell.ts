// Before ids are sorted, gives each key a dictionary entry in the form of the graph's kind of ids.
import type { Range } from '../arrays.js';
import { heap, take, wordsAt } from '../engine/heap.js';
import { kernels } from '../engine/kernels.js';
import { type Dictionary, entryWords, takeWords } from './dictionary.js';
import { type Cells, forCells } from './gather.js';

/** The most words that the new entry of a small integer takes, and that of any integer. */
export const SMALL_INTEGER_WORDS = entryWords(10);
export const INTEGER_WORDS = entryWords(20);

export interface SpellTask extends Range {
  /** They ascend, so those of names come first. */
  keys: Int32Array;
  /** Filled, with the entry of each key. */
  entries: Int32Array;
  dictionary: Dictionary;
  asText: boolean;
  /** Whether some names may be in the wrong form. */
  respell: boolean;
}

/** Has a kernel make new entries, moves them to the dictionary, and notes them in `entries`. */
function addEntries(
  kernel: typeof kernels.spellKeys,
  { at, count }: Cells,
  { dictionary, asText }: SpellTask,
  entries: Int32Array,
): void {
  const start = take(4 * INTEGER_WORDS * count);
  const made = wordsAt(start, kernel(at, count, asText, start));
  const first = takeWords(dictionary, made.length);
  dictionary.words.set(made, first);
  for (let i = 0; i < count; i++) {
    const address = heap.words[(at >> 2) + i];
    if (address !== 0) entries[i] = first + ((address - start) >> 2);
  }
}

/** Returns how many of the ids it found to be integers. The dictionary has room for the new entries. */
export function spell(task: SpellTask): number {
  const { keys, entries, dictionary, respell, from, to } = task;
  let small = from;
  for (; small < to && keys[small] < 0; small++) entries[small] = dictionary.entries[~keys[small]];
  let integers = to - small;
  if (respell) {
    forCells(dictionary.words, entries.subarray(from, small), (cells, first) => {
      addEntries(kernels.respellEntries, cells, task, entries.subarray(from + first));
      integers += kernels.integers.value;
    });
  }
  forCells(undefined, keys.subarray(small, to), (cells, first) =>
    addEntries(kernels.spellKeys, cells, task, entries.subarray(small + first)),
  );
  return integers;
}
