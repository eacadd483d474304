// Reads weights. NaN stands for one that needs a judgement.
import { DOT, LETTER_E, LOWER_CASE, MINUS, PLUS, ZERO } from './bytes';
import { COMMA } from './constants';
import { digitsEnd, digitsValue, nonDigits, powerOfTen, SAFE_DIGITS, shortValue } from './digits';
import { scaled } from './scaling';

/** Rows of a lower or a higher weight give only their nodes. */
export let leastWeight: f64 = 0;
export let mostWeight: f64 = 0;
/** Whether a weight is only compared with those limits, and need be no more exact than that takes. */
export let mayBeRough = false;
let commaIsPoint = false;
let groupedAllowed = false;

/** Says whether a comma is a decimal point, and whether it is so even in a weight such as `1,200`. */
export function allowCommas(asPoint: bool, grouped: bool): void {
  commaIsPoint = asPoint;
  groupedAllowed = grouped;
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
    let zeros: u32 = 0;
    while (digits === 0 && zeros < fractionDigits && load<u8>(fraction + zeros) === ZERO) zeros++;
    const more = min(fractionDigits - zeros, digits === 0 ? SAFE_DIGITS : SAFE_DIGITS - wholeDigits);
    digits = digits * powerOfTen(more) + inline.always(digitsValue(fraction + zeros, more));
    taken = zeros + more;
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
  const size = inline.always(scaled(digits, exponent - <i32>taken, taken < fractionDigits));
  return select(-size, size, isNegative);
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
  const isClear = mayBeRough & (abs(weight - leastWeight) > 2e-8) & (abs(weight - mostWeight) > 2e-8);
  return taken === places || isClear ? weight : anyWeight(start, end);
}
