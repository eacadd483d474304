// Steps over the values of JSON, and unescapes its strings. A function that returns an address gives 0 for what is not JSON.
import { DOT, LETTER_E, LOWER_CASE, PLUS, splat, wideStopsAt, ZERO } from './bytes';
import { BACKSLASH, CLOSING_BRACE, COLON, COMMA, MINUS, OPENING_BRACE, QUOTE, SPACE, TAB } from './constants';
import { nonDigits } from './digits';

const LETTER_A: u32 = 97;
const LETTER_U: u32 = 117;
const SLASH: u32 = 47;
/** As they are loaded. */
export const NULL: u32 = 0x6c6c756e;
const TRUE: u32 = 0x65757274;
const ALSE: u32 = 0x65736c61;
const LETTER_F: u32 = 102;
/** Deeper values are left to a judgement, so that no stack overflows. */
const MOST_DEPTH = 32;

export function skipBlanks(from: usize): usize {
  let at = from;
  while (load<u8>(at) <= SPACE && (load<u8>(at) === SPACE || load<u8>(at) === TAB)) at++;
  return at;
}

/** The first quote, backslash or control character from `from` on. */
export function textStop(from: usize): usize {
  let at = from;
  let found: u64 = 0;
  do {
    found = inline.always(wideStopsAt(at, splat(BACKSLASH)));
    at += 64;
  } while (found === 0);
  return at - 64 + <usize>ctz(found);
}

/** The value of four hexadecimal digits, or -1. */
function hexValue(start: usize): i32 {
  let value = 0;
  for (let at = start; at < start + 4; at++) {
    const digit = <u32>load<u8>(at) - ZERO;
    const letter = (<u32>load<u8>(at) | LOWER_CASE) - LETTER_A;
    if (digit > 9 && letter > 5) return -1;
    value = 16 * value + (digit > 9 ? letter + 10 : digit);
  }
  return value;
}

/** What a backslash and this byte stand for, or -1. */
function escapedByte(byte: u32): i32 {
  if (byte === QUOTE || byte === BACKSLASH || byte === SLASH) return byte;
  return byte === 98 ? 8 : byte === 116 ? 9 : byte === 110 ? 10 : byte === LETTER_F ? 12 : byte === 114 ? 13 : -1;
}

/** The closing quote of a string, which is searched from one of its stops. */
export function stringEnd(stop: usize): usize {
  let at = stop;
  while (load<u8>(at) === BACKSLASH) {
    const isUnit = load<u8>(at, 1) === LETTER_U;
    if ((isUnit ? hexValue(at + 2) : escapedByte(load<u8>(at, 1))) < 0) return 0;
    at = textStop(at + (isUnit ? 6 : 2));
  }
  return load<u8>(at) === QUOTE ? at : 0;
}

function writeUtf8(out: usize, point: u32): usize {
  const more: u32 = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  store<u8>(out, (more === 0 ? 0 : 0xff80 >> more) | (point >> (6 * more)));
  for (let i: u32 = 1; i <= more; i++) store<u8>(out + i, 0x80 | ((point >> (6 * (more - i))) & 0x3f));
  return out + 1 + more;
}

/** Copies a sound string without its escapes, and returns the end. Half a surrogate pair gives bytes that are not UTF-8. */
export function unescapeText(start: usize, end: usize, output: usize): usize {
  let out = output;
  for (let at = start; at < end; ) {
    if (load<u8>(at) !== BACKSLASH) {
      store<u8>(out++, load<u8>(at++));
    } else if (load<u8>(at, 1) !== LETTER_U) {
      store<u8>(out++, escapedByte(load<u8>(at, 1)));
      at += 2;
    } else {
      const unit = <u32>hexValue(at + 2);
      const next: u32 = load<u16>(at, 6) === BACKSLASH + (LETTER_U << 8) ? hexValue(at + 8) : 0;
      const isPair = unit >> 10 === 0xd800 >> 10 && next >> 10 === 0xdc00 >> 10;
      out = writeUtf8(out, isPair ? 0x10000 + ((unit & 0x3ff) << 10) + (next & 0x3ff) : unit);
      at += isPair ? 12 : 6;
    }
  }
  return out;
}

/** The end of one or more digits. */
function someDigits(start: usize): usize {
  let at = start;
  let run: u32 = 0;
  do {
    run = ctz(inline.always(nonDigits(at)));
    at += run;
  } while (run === 32);
  return at > start ? at : 0;
}

/** The end of the part of a number that stands before any point or exponent. */
export function wholeEnd(start: usize): usize {
  const first = start + <usize>(load<u8>(start) === MINUS);
  return load<u8>(first) === ZERO ? first + 1 : inline.always(someDigits(first));
}

function anyNumberEnd(start: usize): usize {
  let at = inline.always(wholeEnd(start));
  if (at !== 0 && load<u8>(at) === DOT) at = inline.always(someDigits(at + 1));
  if (at === 0 || (load<u8>(at) | LOWER_CASE) !== LETTER_E) return at;
  return someDigits(at + 1 + <usize>(load<u8>(at, 1) === MINUS || load<u8>(at, 1) === PLUS));
}

/** Finds the end of most numbers with one look at their bytes. */
function numberEnd(start: usize): usize {
  const first = start + <usize>(load<u8>(start) === MINUS);
  const stops = inline.always(nonDigits(first));
  const whole = ctz(stops);
  const length = load<u8>(first + whole) === DOT ? ctz(stops & (stops - 1)) : whole;
  const isPlain = (whole === 1) | ((whole > 1) & (load<u8>(first) !== ZERO));
  const end = first + length;
  return isPlain && length !== whole + 1 && length < 32 && (load<u8>(end) | LOWER_CASE) !== LETTER_E
    ? end
    : anyNumberEnd(start);
}

/** The start of the value behind the key that starts at `start`. */
export function afterKey(start: usize): usize {
  const end = load<u8>(start) === QUOTE ? stringEnd(textStop(start + 1)) : 0;
  if (end === 0) return 0;
  const colon = skipBlanks(end + 1);
  return load<u8>(colon) === COLON ? skipBlanks(colon + 1) : 0;
}

/** The end of a list or an object. Their closing brackets are two above the opening ones. */
function nestedEnd(start: usize, depth: i32): usize {
  const closing = <u32>load<u8>(start) + 2;
  let at = skipBlanks(start + 1);
  if (load<u8>(at) === closing) return at + 1;
  while (depth < MOST_DEPTH) {
    if (closing === CLOSING_BRACE) at = afterKey(at);
    if (at !== 0) at = valueEnd(at, depth + 1);
    if (at === 0) break;
    at = skipBlanks(at);
    if (load<u8>(at) !== COMMA) return load<u8>(at) === closing ? at + 1 : 0;
    at = skipBlanks(at + 1);
  }
  return 0;
}

export function valueEnd(start: usize, depth: i32): usize {
  const first = <u32>load<u8>(start);
  if (first === QUOTE) {
    const end = inline.always(stringEnd(inline.always(textStop(start + 1))));
    return end === 0 ? 0 : end + 1;
  }
  if (first <= ZERO + 9) return inline.always(numberEnd(start));
  if ((first | LOWER_CASE) === OPENING_BRACE) return nestedEnd(start, depth);
  if (load<u32>(start) === NULL || load<u32>(start) === TRUE) return start + 4;
  return first === LETTER_F && load<u32>(start, 1) === ALSE ? start + 5 : 0;
}
