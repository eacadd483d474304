// What the bytes of an id mean: an integer, a missing-value mark, or text.
import { putText, withHeap } from '../../engine/heap.js';
import { kernels } from '../../engine/kernels.js';

export const Spelling = {
  /** An integer from -2^63 to 2^64 - 1, written the usual way. */
  integer: 0,
  /** Such an integer as `2.0`, `1e+05` or `+7`. */
  respelled: 1,
  /** An exponent form from 10^11 up whose digits stop short of the units. */
  rounded: 2,
  text: 3,
} as const;
export type Spelling = (typeof Spelling)[keyof typeof Spelling];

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

const MARKS = ['NaN', 'NULL', 'null', '\\N'].map((mark) => Buffer.from(mark));
const NA = Buffer.from('NA');

/** True for a mark that stands for a missing value among ids of any kind. */
export function isMissingMark(bytes: Uint8Array, start: number, end: number): boolean {
  if (end - start > 4) return false;
  for (const mark of MARKS) if (spells(mark, bytes, start, end)) return true;
  return false;
}

const MARK_LIKE = ['nan', 'None', 'Null', 'N/A', 'n/a', '#N/A', '<NA>'].map((mark) => Buffer.from(mark));

/** True for a name that some programs write for a missing value. */
export const isMarkLike = (bytes: Uint8Array, start: number, end: number): boolean =>
  end - start <= 4 && MARK_LIKE.some((mark) => spells(mark, bytes, start, end));

/** `NA` is R's missing value among integers, and Namibia among text. */
export const isNA = (bytes: Uint8Array, start: number, end: number): boolean => spells(NA, bytes, start, end);

/** True for one sign of punctuation, which some programs write for no partner. */
export const isSign = (bytes: Uint8Array, start: number, end: number): boolean =>
  end - start === 1 && /[!-/:-@[-`{-~]/.test(String.fromCharCode(bytes[start]));
