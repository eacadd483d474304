// Whether the bytes of an id spell an integer.
import { anyWithin, DOT, equalTo, LETTER_E, LOWER_CASE, PLUS, splat, ZERO } from './bytes';
import { MINUS, Spelling } from './constants';
import { digitsEnd, digitsValue, nonDigits, SAFE_DIGITS } from './digits';

const ROUNDED_FROM_EXPONENT: u32 = 11;
/** The magnitude of the most negative integer. */
const LEAST_MAGNITUDE: u64 = (<u64>1) << 63;
const NINE: u32 = 57;

/** The integer that `readSpelling` last accepted. */
export let negative = false;
export let magnitude: u64 = 0;

/** Puts a digit behind the magnitude, and returns whether it still fits 64 bits. */
function append(digit: u32): bool {
  if (magnitude > u64.MAX_VALUE / 10) return false;
  magnitude = 10 * magnitude + digit;
  return magnitude >= digit;
}

/** Tells most text by its first sixteen bytes, with one branch. */
export function hasLetters(start: usize, length: u32): bool {
  const bytes = v128.or(v128.load(start), splat(LOWER_CASE));
  return inline.always(anyWithin(v128.andnot(i8x16.gt_s(bytes, splat(NINE)), equalTo(bytes, LETTER_E)), length));
}

function readNumber(start: usize, end: usize): i32 {
  const first = <u32>load<u8>(start);
  const whole = start + <usize>(first === MINUS);
  const wholeEnd = inline.always(digitsEnd(whole, end));
  const wholeDigits = <u32>(wholeEnd - whole);
  const isZero = load<u8>(whole) === ZERO;
  if (wholeEnd <= whole || (isZero && wholeDigits > 1)) return Spelling.text;

  let fraction = wholeEnd;
  let fractionEnd = wholeEnd;
  if (wholeEnd < end && load<u8>(wholeEnd) === DOT) {
    fractionEnd = digitsEnd(++fraction, end);
    if (fractionEnd === fraction) return Spelling.text;
  }
  // `2.000` is two thousand in some countries.
  if (fractionEnd === end && end - fraction === 3 && wholeDigits <= 3 && !isZero) return Spelling.text;
  let exponent: u32 = 0;
  if (fractionEnd < end) {
    const digits = fractionEnd + (load<u8>(fractionEnd, 1) === PLUS ? 2 : 1);
    if ((load<u8>(fractionEnd) | LOWER_CASE) !== LETTER_E || wholeDigits > 1) return Spelling.text;
    // Without a point or a plus sign, `1e5` is likelier hexadecimal.
    if (fraction === wholeEnd && digits === fractionEnd + 1) return Spelling.text;
    if (digits >= end || end - digits > 2 || digitsEnd(digits, end) !== end) return Spelling.text;
    exponent = <u32>digitsValue(digits, <u32>(end - digits));
    if (isZero && exponent > 0) return Spelling.text;
    if (exponent >= ROUNDED_FROM_EXPONENT && fractionEnd - fraction < exponent) return Spelling.rounded;
  }

  magnitude = inline.always(digitsValue(whole, min(wholeDigits, SAFE_DIGITS)));
  for (let at = whole + SAFE_DIGITS; at < wholeEnd; at++) if (!append(load<u8>(at) - ZERO)) return Spelling.text;
  for (let at = fraction; at < fraction + exponent; at++) {
    if (!append(at < fractionEnd ? load<u8>(at) - ZERO : 0)) return Spelling.text;
  }
  for (let at = fraction + exponent; at < fractionEnd; at++) if (load<u8>(at) !== ZERO) return Spelling.text;
  negative = (first === MINUS) & !isZero;
  if (negative & (magnitude > LEAST_MAGNITUDE)) return Spelling.text;
  return wholeEnd === end && (whole === start) | negative ? Spelling.integer : Spelling.respelled;
}

export function readSpelling(start: usize, end: usize): i32 {
  const length = <u32>(end - start);
  if (inline.always(hasLetters(start, length))) return Spelling.text;
  const sign = <u32>(load<u8>(start) === MINUS);
  const digits = length - sign;
  const isShort = digits - 1 < SAFE_DIGITS && <u32>ctz(inline.always(nonDigits(start + sign))) >= digits;
  if (!isShort || load<u8>(start + sign) === ZERO) return readNumber(start, end);
  negative = sign === 1;
  magnitude = inline.always(digitsValue(start + sign, digits));
  return negative & (magnitude > LEAST_MAGNITUDE) ? Spelling.text : Spelling.integer;
}
