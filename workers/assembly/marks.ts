// The marks for a missing id: the usual ones, and the user's own as read/marks.ts sets them.
import { LOWER_CASE, ZERO } from './bytes';
import { DOUBTFUL_MARKS, MISSING_MARKS, NIL_IDS, WORD_MARKS } from './constants';
import { isAmong } from './entry';

const LETTER_A: u32 = 97;
/** For each hash of three bytes of some text, a bit for the length of each usual mark that has it. */
const MARK_LENGTHS = memory.data(8 * 1024, 8);

/** The bits of a hash that the case of a letter changes. */
const ANY_CASE: u32 = LOWER_CASE | (LOWER_CASE << 3);

/** One in sixteen UUIDs starts as that of all zeros does, so the first byte alone will not do. */
function lengthsAt(first: u32, second: u32, last: u32): usize {
  return MARK_LENGTHS + 8 * (((first ^ (second << 3) ^ (last << 6)) | ANY_CASE) & 1023);
}

function noteMarks(marks: string[]): void {
  for (let i = 0; i < marks.length; i++) {
    const mark = marks[i];
    const at = lengthsAt(mark.charCodeAt(0), mark.charCodeAt(1), mark.charCodeAt(mark.length - 1));
    store<u64>(at, load<u64>(at) | ((<u64>1) << mark.length));
  }
}

noteMarks(MISSING_MARKS);
noteMarks(DOUBTFUL_MARKS);
noteMarks(NIL_IDS);
noteMarks(WORD_MARKS);

function spellsOneOf(marks: string[], start: usize, length: i32): bool {
  for (let i = 0; i < marks.length; i++) {
    let same = 0;
    while (
      marks[i].length === length &&
      same < length &&
      ((marks[i].charCodeAt(same) ^ load<u8>(start + same)) | LOWER_CASE) === LOWER_CASE
    )
      same++;
    if (same === length) return true;
  }
  return false;
}

function isUsualMark(start: usize, length: i32): bool {
  if (spellsOneOf(MISSING_MARKS, start, length) || spellsOneOf(DOUBTFUL_MARKS, start, length)) return true;
  return spellsOneOf(NIL_IDS, start, length) || spellsOneOf(WORD_MARKS, start, length);
}

/** Whether some text is one of the usual marks in any case, or one character that is no letter or digit. */
export function mayBeMark(start: usize, length: u32): bool {
  const first = <u32>load<u8>(start);
  if (length === 1) return first - ZERO > 9 && (first | LOWER_CASE) - LETTER_A >= 26;
  const lengths = load<u64>(inline.always(lengthsAt(first, load<u8>(start, 1), load<u8>(start + length - 1))));
  return ((lengths >> length) & 1) !== 0 && isUsualMark(start, length);
}

/** The user's marks: cells of their entries, and the 64-bit integers that some of them spell. */
export let markTexts: usize = 0;
export let textMarks: u32 = 0;
export let markIntegers: usize = 0;
export let integerMarks: u32 = 0;

/** Whether the id -1 needs a judgement, which counts its rows. */
export let watchesMinusOne = false;

export function isMinusOne(bits: u64, isNegative: bool): bool {
  return (<i64>bits === -1) & isNegative & watchesMinusOne;
}

export function isMarkedText(start: usize, length: u32): bool {
  return textMarks !== 0 && isAmong(markTexts, textMarks, start, length);
}

/** `bits` is in two's complement. */
export function isMarkedInteger(bits: u64): bool {
  for (let i: u32 = 0; i < integerMarks; i++) if (load<u64>(markIntegers + 8 * i) === bits) return true;
  return false;
}
