import {
  BYTE_ORDER_MARK_START,
  DOUBTFUL_MARKS,
  MISSING_MARKS,
  NIL_IDS,
  Spelling,
  WORD_MARKS,
} from '../../assembly/constants.js';
import { kernels, putText, withHeap } from '../../engine/index.js';

/** The spelling of some text. assembly/spelling.ts has the rule. */
export const spellingOf = (text: string): Spelling =>
  withHeap(() => {
    const start = putText(text) + 8;
    return text === '' ? Spelling.text : kernels.readSpelling(start, start + Buffer.byteLength(text));
  });

/** The integer that the kernels have last found to be spelled. */
export function lastInteger(): bigint {
  const magnitude = BigInt.asUintN(64, kernels.magnitude.value);
  return kernels.negative.value ? -magnitude : magnitude;
}

/** The integer that some text spells in any way, if it does. */
export const integerSpelledBy = (text: string): bigint | undefined =>
  withHeap(() => (spellingOf(text) > Spelling.respelled ? undefined : lastInteger()));

export function spells(word: Uint8Array, bytes: Uint8Array, start: number, end: number): boolean {
  if (end - start !== word.length) return false;
  for (let i = 0; i < word.length; i++) if (bytes[start + i] !== word[i]) return false;
  return true;
}

const MISSING_WORDS = MISSING_MARKS.map((text) => Buffer.from(text));

export const isMissingMark = (bytes: Uint8Array, start: number, end: number): boolean =>
  MISSING_WORDS.some((word) => spells(word, bytes, start, end));

/** How surely some text stands for a missing value. A `sign` is one of punctuation, and a `word` is a mark in another case. */
export type Mark = 'nil' | 'missing' | 'doubtful' | 'sign' | 'word';

const LOWER_MARKS = new Set([...MISSING_MARKS, ...DOUBTFUL_MARKS, ...WORD_MARKS].map((mark) => mark.toLowerCase()));

export function markOf(text: string): Mark | undefined {
  if (text.length === 1) return /[!-/:-@[-`{-~]/.test(text) ? 'sign' : undefined;
  if (!LOWER_MARKS.has(text.toLowerCase())) return NIL_IDS.includes(text) ? 'nil' : undefined;
  return MISSING_MARKS.includes(text) ? 'missing' : DOUBTFUL_MARKS.includes(text) ? 'doubtful' : 'word';
}

export const startsWithByteOrderMark = (bytes: Uint8Array, at: number): boolean =>
  bytes[at] === BYTE_ORDER_MARK_START && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf;

/** A line of delimited text that starts with one of these is a comment. */
export const COMMENT_MARKS = '#%';
