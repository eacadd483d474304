// What the bytes of an id mean: an integer, a missing-value mark, or text.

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

const PLUS = 43;
export const MINUS = 45;
const DOT = 46;
const ZERO = 48;
const LETTER_E = 101;
const LOWER_CASE = 32;
const ROUNDED_FROM_EXPONENT = 11;
const MOST_DIGITS = 20;
const LARGEST = Buffer.from('18446744073709551615');
const SMALLEST = Buffer.from('9223372036854775808');

/** The usual spelling of the integer that `readSpelling` last accepted. */
export const usual = { bytes: new Uint8Array(MOST_DIGITS + 1), length: 0 };

function digitsEnd(bytes: Uint8Array, from: number, end: number): number {
  let at = from;
  while (at < end && (bytes[at] - ZERO) >>> 0 <= 9) at++;
  return at;
}

function fits64Bits(negative: boolean): boolean {
  const limit = negative ? SMALLEST : LARGEST;
  const sign = negative ? 1 : 0;
  const digits = usual.length - sign;
  if (digits !== limit.length) return digits < limit.length;
  let at = 0;
  while (at < digits - 1 && usual.bytes[sign + at] === limit[at]) at++;
  return usual.bytes[sign + at] <= limit[at];
}

export function readSpelling(bytes: Uint8Array, start: number, end: number): Spelling {
  const negative = bytes[start] === MINUS;
  const whole = negative || bytes[start] === PLUS ? start + 1 : start;
  const wholeEnd = digitsEnd(bytes, whole, end);
  const wholeDigits = wholeEnd - whole;
  const isZero = bytes[whole] === ZERO;
  if (wholeDigits === 0 || (isZero && wholeDigits > 1)) return Spelling.text;

  const fraction = wholeEnd < end && bytes[wholeEnd] === DOT ? wholeEnd + 1 : wholeEnd;
  const fractionEnd = digitsEnd(bytes, fraction, end);
  if (fraction > wholeEnd && fractionEnd === fraction) return Spelling.text;

  let exponent = 0;
  if (fractionEnd < end) {
    const digits = bytes[fractionEnd + 1] === PLUS ? fractionEnd + 2 : fractionEnd + 1;
    const isExponent = (bytes[fractionEnd] | LOWER_CASE) === LETTER_E && digitsEnd(bytes, digits, end) === end;
    if (!isExponent || wholeDigits > 1 || digits >= end || end - digits > 2) return Spelling.text;
    for (let at = digits; at < end; at++) exponent = 10 * exponent + bytes[at] - ZERO;
    if (isZero && exponent > 0) return Spelling.text;
    if (exponent >= ROUNDED_FROM_EXPONENT && fractionEnd - fraction < exponent) return Spelling.rounded;
  }
  if (wholeDigits + exponent > MOST_DIGITS) return Spelling.text;
  for (let at = fraction + exponent; at < fractionEnd; at++) if (bytes[at] !== ZERO) return Spelling.text;

  let length = 0;
  if (negative && !isZero) usual.bytes[length++] = MINUS;
  for (let at = whole; at < wholeEnd; at++) usual.bytes[length++] = bytes[at];
  for (let at = fraction; at < fraction + exponent; at++) usual.bytes[length++] = at < fractionEnd ? bytes[at] : ZERO;
  usual.length = length;
  if (!fits64Bits(negative && !isZero)) return Spelling.text;
  return wholeEnd === end && length === end - start ? Spelling.integer : Spelling.respelled;
}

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
