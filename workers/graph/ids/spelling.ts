import {
  BYTE_ORDER_MARK_START,
  DOUBTFUL_MARKS,
  INTEGER_MARKS,
  MISSING_MARKS,
  PLACEHOLDERS,
  Spelling,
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

function isOneOf(texts: string[]): (bytes: Uint8Array, start: number, end: number) => boolean {
  const words = texts.map((text) => Buffer.from(text));
  const longest = Math.max(...words.map(({ length }) => length));
  return (bytes, start, end) => end - start <= longest && words.some((word) => spells(word, bytes, start, end));
}

export const isMissingMark = isOneOf(MISSING_MARKS);
export const isDoubtfulMark = isOneOf(DOUBTFUL_MARKS);
export const isPlaceholder = isOneOf(PLACEHOLDERS);
export const isNA = isOneOf(INTEGER_MARKS);

export const startsWithByteOrderMark = (bytes: Uint8Array, at: number): boolean =>
  bytes[at] === BYTE_ORDER_MARK_START && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf;

/** A line of delimited text that starts with one of these is a comment. */
export const COMMENT_MARKS = '#%';

/** True for one sign of punctuation, which some programs write for no partner. */
export const isSign = (bytes: Uint8Array, start: number, end: number): boolean =>
  end - start === 1 && /[!-/:-@[-`{-~]/.test(String.fromCharCode(bytes[start]));
