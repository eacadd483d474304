// Makes one name of a prefix and the values of some columns: an id of several parts, an id of one side, or the value of
// a field.
//
// A recipe, which read/join.ts writes, has these words: the entry of the prefix, the highest number that the format
// declares or else -1, the number of parts, and for each part the address of its spans. A span is a start and a length.
import { copyBytes, DOT, LOWER_CASE, PERCENT, ZERO } from './bytes';
import { COLON, OPENING_BRACE, Spelling, UNJUDGED, UUID_LENGTH } from './constants';
import { BYTES, lengthOf } from './entry';
import { mayBeMark } from './marks';
import { isMarked, isPlainPart, namesEnd, packedCodes, spelledCode, textCode } from './names';
import { magnitude, negative, readSpelling } from './spelling';

const PARTS: usize = 12;

/** A bit for each `Spelling` that the values of a field have had. */
export let spellingsSeen: u32 = 0;

/** Whether `555.0` is read as `555`, as it is in keys and attributes. */
export let dropsZeros = false;

/** The length of a part, less a point and zeros that are dropped. */
function lengthAt(span: usize): u32 {
  const start = <usize>load<u32>(span);
  const length = load<u32>(span, 4);
  if (!dropsZeros || load<u8>(start + length - 1) !== ZERO) return length;
  let end = start + length - 1;
  while (end > start && load<u8>(end) === ZERO) end--;
  const isWhole = load<u8>(end) === DOT && readSpelling(start, start + length) === Spelling.respelled;
  return isWhole ? <u32>(end - start) : length;
}

/** Copies a part that is not the last, with `%25` and `%3A` for `%` and `:`, and then a colon. Returns their end. */
function copyEscaped(to: usize, start: usize, length: u32): usize {
  let out = to;
  for (let at = start; at < start + length; at++) {
    const byte = <u32>load<u8>(at);
    if (byte === PERCENT || byte === COLON) {
      store<u32>(out, byte === PERCENT ? 0x353225 : 0x413325);
      out += 3;
    } else {
      store<u8>(out++, byte);
    }
  }
  store<u8>(out, COLON);
  return out + 1;
}

/** The code of the name that a recipe makes of a row's spans, or UNJUDGED if that is not well formed. */
export function joinedCode(recipe: usize, row: u32): i32 {
  const start = namesEnd() + BYTES;
  const prefix = <usize>load<u32>(recipe);
  const last = recipe + PARTS + 4 * (load<u32>(recipe, 8) - 1);
  let out = inline.always(copyBytes(start, prefix + BYTES, lengthOf(prefix)));
  for (let part = recipe + PARTS; part < last; part += 4) {
    const span = <usize>load<u32>(part) + 8 * row;
    out = copyEscaped(out, load<u32>(span), inline.always(lengthAt(span)));
  }
  const span = <usize>load<u32>(last) + 8 * row;
  out = inline.always(copyBytes(out, load<u32>(span), inline.always(lengthAt(span))));
  return textCode(start, <u32>(out - start));
}

function needsNoJudgement(declared: i32, start: usize, length: u32): bool {
  if (<i32>length <= 0) return false;
  if (declared < 0) return inline.always(isPlainPart(start, start + length));
  return readSpelling(start, start + length) === Spelling.integer && !negative && magnitude - 1 < <u64>declared;
}

/** The code of a joined id, or UNJUDGED if a part needs a judgement, as a span without a positive length does. */
export function plainJoinedCode(recipe: usize, row: u32): i32 {
  const end = recipe + PARTS + 4 * load<u32>(recipe, 8);
  for (let part = recipe + PARTS; part < end; part += 4) {
    const span = <usize>load<u32>(part) + 8 * row;
    if (!inline.always(needsNoJudgement(load<i32>(recipe, 4), load<u32>(span), load<u32>(span, 4)))) return UNJUDGED;
  }
  return inline.always(joinedCode(recipe, row));
}

export function joinColumns(recipe: usize, count: u32, codes: usize): void {
  for (let row: u32 = 0; row < count; row++) store<i32>(codes + 4 * row, plainJoinedCode(recipe, row));
}

/** The code of a row's value in a field. One that has a single part may be an integer. */
export function valueCode(recipe: usize, row: u32): i32 {
  const span = <usize>load<u32>(recipe, PARTS) + 8 * row;
  const start = <usize>load<u32>(span);
  const length = inline.always(lengthAt(span));
  const isJoined = load<u32>(recipe, 8) > 1;
  const spelling = isJoined ? Spelling.text : inline.always(readSpelling(start, start + length));
  spellingsSeen |= 1 << spelling;
  return isJoined ? joinedCode(recipe, row) : inline.always(spelledCode(spelling, start, length));
}

function isPlainValue(start: usize, length: u32): bool {
  if (<i32>length <= 0) return false;
  // What starts with a square bracket or a brace may be a list, unless it is a UUID in braces.
  if ((load<u8>(start) | LOWER_CASE) === OPENING_BRACE && length !== UUID_LENGTH + 2) return false;
  return !inline.always(mayBeMark(start, length)) && !inline.always(isMarked(start, length));
}

export function spannedBytes(spans: usize, count: u32): f64 {
  let bytes: u64 = 0;
  for (let at = spans; at < spans + 8 * count; at += 8) bytes += max(load<i32>(at, 4), 0);
  return <f64>bytes;
}

/** Gives the rows of a field their codes, or UNJUDGED where a part is empty or needs a judgement. */
export function valueCodes(recipe: usize, count: u32, codes: usize): void {
  const end = recipe + PARTS + 4 * load<u32>(recipe, 8);
  const packed = end === recipe + PARTS + 4 ? packedCodes(load<u32>(recipe, PARTS), count, codes) : 0;
  if (packed > 0) spellingsSeen |= 1 << Spelling.text;
  for (let row = packed; row < count; row++) {
    let isPlain = true;
    for (let part = recipe + PARTS; isPlain && part < end; part += 4) {
      const span = <usize>load<u32>(part) + 8 * row;
      isPlain = inline.always(isPlainValue(load<u32>(span), load<u32>(span, 4)));
    }
    store<i32>(codes + 4 * row, isPlain ? inline.always(valueCode(recipe, row)) : UNJUDGED);
  }
}
