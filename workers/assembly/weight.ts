// Reads weights. NaN stands for one that needs a judgement.
import { CLOSING_BRACKET, DOT, LETTER_E, LOWER_CASE, PERCENT, PLUS, ZERO } from './bytes';
import { CLOSING_BRACE, COMMA, MINUS, OPENING_BRACE, OPENING_BRACKET, QUOTE } from './constants';
import { digitsEnd, digitsValue, nonDigits, powerOfTen, SAFE_DIGITS, shortValue } from './digits';
import { BYTES, lengthOf } from './entry';
import { scaled } from './scaling';

/** Rows of a lower or a higher weight give only their nodes. */
export let leastWeight: f64 = 0;
export let mostWeight: f64 = 0;
/** The range of the finite weights in the batches so far, and whether any was no integer. */
export let leastSeen: f64 = 0;
export let mostSeen: f64 = 0;
export let hasFraction = false;
/** Whether a weight is only compared with those limits and that range, and need be no more exact than that takes. */
export let mayBeRough = false;
let commaIsPoint = false;
let groupedAllowed = false;

/** The first four letters of `true` and of `false`, as they are loaded. */
const TRUE: u32 = 0x65757274;
const FALS: u32 = 0x736c6166;

/** Says whether a comma is a decimal point, and whether it is so even in a weight such as `1,200`. */
export function allowCommas(asPoint: bool, grouped: bool): void {
  commaIsPoint = asPoint;
  groupedAllowed = grouped;
}

export function forgetWeights(): void {
  leastSeen = f64.POSITIVE_INFINITY;
  mostSeen = f64.NEGATIVE_INFINITY;
  hasFraction = false;
}

/** Adds some weights to the range. It writes one more behind them. */
export function noteWeights(weights: usize, count: u32): void {
  let least = f64x2.splat(leastSeen);
  let most = f64x2.splat(mostSeen);
  let fractions = i64x2.splat(0);
  store<f64>(weights + 8 * count, f64.NaN);
  for (let at = weights; at < weights + 8 * count; at += 16) {
    const values = v128.load(at);
    // Infinities become NaN, which every comparison passes over.
    const finite = f64x2.add(values, f64x2.sub(values, values));
    least = f64x2.pmin(least, finite);
    most = f64x2.pmax(most, finite);
    fractions = v128.or(fractions, f64x2.lt(f64x2.floor(finite), finite));
  }
  leastSeen = min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
  mostSeen = max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1));
  hasFraction = hasFraction || v128.any_true(fractions);
}

function truthValue(start: usize, end: usize): f64 {
  const letters = load<u32>(start) | (LOWER_CASE * 0x01010101);
  if (end - start === 1) return <u8>letters === <u8>TRUE ? 1 : <u8>letters === <u8>FALS ? 0 : f64.NaN;
  if (end - start === 4 && letters === TRUE) return 1;
  return end - start === 5 && letters === FALS && (load<u8>(start, 4) | LOWER_CASE) === LETTER_E ? 0 : f64.NaN;
}

function anyWeight(start: usize, stop: usize): f64 {
  if (stop === start) return f64.NaN;
  const isPerCent = load<u8>(stop - 1) === PERCENT;
  const end = stop - <usize>isPerCent;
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
  if (wholeDigits + fractionDigits === 0) return truthValue(start, stop);

  let exponent = 0;
  if (at < end) {
    const sign = <u32>load<u8>(at, 1);
    const first = at + 1 + <usize>(sign === MINUS || sign === PLUS);
    if ((load<u8>(at) | LOWER_CASE) !== LETTER_E || first >= end || end - first > 3) return f64.NaN;
    if (digitsEnd(first, end) !== end) return f64.NaN;
    exponent = <i32>digitsValue(first, <u32>(end - first)) * (sign === MINUS ? -1 : 1);
  }
  const size = inline.always(scaled(digits, exponent - <i32>taken - 2 * <i32>isPerCent, taken < fractionDigits));
  return select(-size, size, isNegative);
}

/** A weight that is written as a number, exactly. */
export function plainNumber(start: usize, end: usize): f64 {
  return <u32>load<u8>(end - 1) - ZERO <= 9 ? anyWeight(start, end) : f64.NaN;
}

/** The value of a digit, a point, and one to eight `places`. */
export function shortFraction(start: usize, places: u32): f64 {
  const unit = <i32>powerOfTen(places);
  return <f64>(<i32>(load<u8>(start) - ZERO) * unit + <i32>inline.always(shortValue(start + 2, places))) / <f64>unit;
}

export function plainWeight(start: usize, end: usize): f64 {
  if (end - start === 1 && <u32>load<u8>(start) - ZERO <= 9) return <u32>load<u8>(start) - ZERO;
  // Most weights are a digit, a point and more digits, of which eight nearly always decide.
  const places = <u32>(end - start) - 2;
  if (places - 1 >= 29 || (inline.always(nonDigits(start)) & ((4 << places) - 1)) !== 2 || load<u8>(start, 1) !== DOT)
    return anyWeight(start, end);
  const taken = min<u32>(places, 8);
  const weight = inline.always(shortFraction(start, taken));
  const isInRange = (weight > leastSeen) & (weight + 2e-8 < mostSeen);
  const isClear = mayBeRough & isInRange & (abs(weight - leastWeight) > 2e-8) & (abs(weight - mostWeight) > 2e-8);
  return taken === places || isClear ? weight : anyWeight(start, end);
}

/** The number behind the entry `key`, such as `'weight': `, in a dictionary of Python that has nothing nested before it. */
export function attributeWeight(key: usize, start: usize, end: usize): f64 {
  const length = lengthOf(key);
  if (load<u8>(start) !== OPENING_BRACE) return f64.NaN;
  let at = start + 1;
  while (load<u32>(at) !== load<u32>(key, BYTES) || memory.compare(at, key + BYTES, length) !== 0) {
    const byte = <u32>load<u8>(at++);
    if (at + length >= end || byte === OPENING_BRACE || byte === QUOTE) return f64.NaN;
  }
  let value = at + length;
  for (at = value; at < end; at++) {
    const byte = <u32>load<u8>(at);
    // NumPy writes `np.float64(0.9)`.
    if (byte === OPENING_BRACKET && load<u8>(value + 2) === DOT) value = at + 1;
    else if (byte === CLOSING_BRACKET || byte === COMMA || byte === CLOSING_BRACE) return plainWeight(value, at);
  }
  return f64.NaN;
}
