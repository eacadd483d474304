// Reads weights exactly enough to compare them with the limit. NaN stands for one that needs a judgement.
import { COMMA, DOT, LETTER_E, LOWER_CASE, MINUS, PLUS, ZERO } from './bytes';
import { digitsEnd, digitsValue, nonDigits, powerOfTen, SAFE_DIGITS, shortValue } from './digits';

/** Scaling digits by a power of ten is off by far less than this, relatively. */
const ROUNDING: f64 = 1e-14;
const LARGEST_EXPONENT = 280;

/** Rows of a lower weight give only their nodes. */
export let leastWeight: f64 = 0;
let commaIsPoint = false;
let groupedAllowed = false;

export function setLeastWeight(least: f64): void {
  leastWeight = least;
}

/** Says whether a comma is a decimal point, and whether it is so even in a weight such as `1,200`. */
export function allowCommas(asPoint: bool, grouped: bool): void {
  commaIsPoint = asPoint;
  groupedAllowed = grouped;
}

/** ±digits × 10^exponent, where `isCut` says that further digits were left out. */
export function scaledWeight(digits: u64, isNegative: bool, exponent: i32, isCut: bool): f64 {
  const value = select(-(<f64>digits), <f64>digits, isNegative);
  // Both numbers are exact as doubles, so their quotient is the nearest double.
  if (digits < (<u64>1) << 53 && <u32>-exponent <= SAFE_DIGITS && !isCut) return value / <f64>powerOfTen(-exponent);
  if (abs(exponent) > LARGEST_EXPONENT) return f64.NaN;
  const unit = <u32>-exponent <= SAFE_DIGITS ? 1 / <f64>powerOfTen(-exponent) : 10 ** exponent;
  const weight = value * unit;
  return abs(weight - leastWeight) > ROUNDING * abs(weight) + (isCut ? unit : 0) ? weight : f64.NaN;
}

function anyWeight(start: usize, end: usize): f64 {
  const isNegative = load<u8>(start) === MINUS;
  const whole = start + <usize>isNegative;
  let at = inline.always(digitsEnd(whole, end));
  const wholeDigits = <u32>(at - whole);
  if (at < whole || wholeDigits > SAFE_DIGITS) return f64.NaN;
  let digits = inline.always(digitsValue(whole, wholeDigits));
  let fractionDigits: u32 = 0;
  let taken: u32 = 0;
  const point = <u32>load<u8>(at);
  if (at < end && (point === DOT || (point === COMMA && commaIsPoint))) {
    const fraction = at + 1;
    at = inline.always(digitsEnd(fraction, end));
    fractionDigits = <u32>(at - fraction);
    if (point === COMMA && fractionDigits === 3 && !groupedAllowed && load<u8>(whole) !== ZERO) return f64.NaN;
    taken = min(fractionDigits, digits === 0 ? SAFE_DIGITS : SAFE_DIGITS - wholeDigits);
    digits = digits * powerOfTen(taken) + inline.always(digitsValue(fraction, taken));
  }
  if (wholeDigits + fractionDigits === 0) return f64.NaN;

  let exponent = 0;
  if (at < end) {
    const sign = <u32>load<u8>(at, 1);
    const first = at + 1 + <usize>(sign === MINUS || sign === PLUS);
    if ((load<u8>(at) | LOWER_CASE) !== LETTER_E || first >= end || end - first > 3) return f64.NaN;
    if (digitsEnd(first, end) !== end) return f64.NaN;
    exponent = <i32>digitsValue(first, <u32>(end - first)) * (sign === MINUS ? -1 : 1);
  }
  return inline.always(scaledWeight(digits, isNegative, exponent - <i32>taken, taken < fractionDigits));
}

export function plainWeight(start: usize, end: usize): f64 {
  // Most weights are a digit, a point and more digits, of which eight nearly always decide.
  const places = <u32>(end - start) - 2;
  if (places - 1 >= 29 || (inline.always(nonDigits(start)) & ((4 << places) - 1)) !== 2 || load<u8>(start, 1) !== DOT)
    return anyWeight(start, end);
  const taken = min<u32>(places, 8);
  const unit = <i32>powerOfTen(taken);
  const weight =
    <f64>(<i32>(load<u8>(start) - ZERO) * unit + <i32>inline.always(shortValue(start + 2, taken))) / <f64>unit;
  return taken === places || abs(weight - leastWeight) > 2e-8 ? weight : anyWeight(start, end);
}
