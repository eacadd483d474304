// Makes one name of a prefix and the values of some columns: an id of several parts, an id of one side, or a shared value.
//
// A recipe, which read/join.ts writes, has these words: the entry of the prefix, a rule, the number of parts, and for
// each part the address of its spans. A span is a start and a length. The rule is SHARED_RULE, ID_RULE, or the highest
// number that the format declares.
import { copyBytes, LOWER_CASE, PERCENT } from './bytes';
import { COLON, ID_RULE, OPENING_BRACE, SHARED_RULE, Spelling, UNJUDGED, UUID_LENGTH } from './constants';
import { BYTES, lengthOf } from './entry';
import { mayBeMark } from './marks';
import { isMarked, isPlainPart, namesEnd, textCode } from './names';
import { magnitude, negative, readSpelling } from './spelling';

const PARTS: usize = 12;

function isSharedRecipe(recipe: usize): bool {
  return load<i32>(recipe, 4) === SHARED_RULE;
}

/** Whether a recipe is that of a shared value of which this row lacks a part. */
export function lacksSharedValue(recipe: usize, row: u32): bool {
  if (recipe === 0 || !isSharedRecipe(recipe)) return false;
  const end = recipe + PARTS + 4 * load<u32>(recipe, 8);
  for (let part = recipe + PARTS; part < end; part += 4) if (load<u32>(load<u32>(part) + 8 * row, 4) === 0) return true;
  return false;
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
    out = copyEscaped(out, load<u32>(span), load<u32>(span, 4));
  }
  const span = <usize>load<u32>(last) + 8 * row;
  out = inline.always(copyBytes(out, load<u32>(span), load<u32>(span, 4)));
  return textCode(start, <u32>(out - start), isSharedRecipe(recipe));
}

function needsNoJudgement(rule: i32, start: usize, length: u32): bool {
  if (<i32>length <= 0) return false;
  if (rule === ID_RULE) return inline.always(isPlainPart(start, start + length));
  if (rule !== SHARED_RULE)
    return readSpelling(start, start + length) === Spelling.integer && !negative && magnitude - 1 < <u64>rule;
  // What starts with a square bracket or a brace may be a list, unless it is a UUID in braces.
  if ((load<u8>(start) | LOWER_CASE) === OPENING_BRACE && length !== UUID_LENGTH + 2) return false;
  return !inline.always(mayBeMark(start, length)) && !inline.always(isMarked(start, length));
}

/** The code of a joined name, or UNJUDGED if a part needs a judgement, as a span without a positive length does. */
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
