// The fast path for Parquet: turns decoded values into a column of codes, of spans or of weights, and marks
// those that need a judgement.
//
// Row i has value i or, where there are `indices`, the value that its index picks; -1 is a null.
import { dtoa_buffered } from 'util/number';
import { LONGEST_ROW, MINUS, UNJUDGED, ValueKind } from './constants';
import { powerOfTen, SAFE_DIGITS, writeDigits } from './digits';
import { integerMarks } from './marks';
import { codeLimit, packedCodes, plainCode, plainIntegerCode, wideCodes } from './names';
import { scaled } from './scaling';
import { plainWeight } from './weight';

const LARGEST_EXACT: f64 = 9007199254740991;

/** The `ValueKind` of the column, and the digits behind the point of its decimals. Below 0, that adds zeros. */
export let valueKind = 0;
export let valueScale = 0;
/** What `integerAt` found beside the bits. */
let isNegative = false;
let fits = true;

function bigEndianAt(span: usize): u64 {
  const length = load<u32>(span, 4);
  const start = <usize>load<u32>(span);
  const sign = length > 0 ? <i64>load<i8>(start) >> 7 : 0;
  let bits = sign;
  let changes: i64 = 0;
  for (let at = start; at < start + length; at++) {
    changes |= (bits ^ sign) >>> 56;
    bits = (bits << 8) | load<u8>(at);
  }
  isNegative = sign < 0;
  fits = changes === 0 && (bits < 0 || !isNegative);
  return bits;
}

function integerAt(kind: i32, values: usize, index: u32): u64 {
  if (kind === ValueKind.bigEndian) return bigEndianAt(values + 8 * index);
  let bits: i64 = 0;
  if (kind >= ValueKind.int64) bits = load<i64>(values + 8 * index);
  else bits = kind === ValueKind.int32 ? <i64>load<i32>(values + 4 * index) : <i64>load<u32>(values + 4 * index);
  isNegative = (bits < 0) & (kind !== ValueKind.uint64) & (kind !== ValueKind.uint32);
  fits = true;
  return bits;
}

function decimalCode(bits: u64, scale: u32): i32 {
  const magnitude = select(-bits, bits, isNegative);
  if (scale > SAFE_DIGITS || magnitude % powerOfTen(scale) !== 0) return UNJUDGED;
  const whole = magnitude / powerOfTen(scale);
  return plainIntegerCode(select(-whole, whole, isNegative), isNegative);
}

function codeAt(kind: i32, scale: u32, values: usize, index: u32): i32 {
  if (kind <= ValueKind.bigEndian) {
    const bits = inline.always(integerAt(kind, values, index));
    if (!fits) return UNJUDGED;
    return scale === 0 ? inline.always(plainIntegerCode(bits, isNegative)) : decimalCode(bits, scale);
  }
  const at = values + 8 * index;
  if (kind === ValueKind.text) {
    return load<u32>(at, 4) > LONGEST_ROW
      ? UNJUDGED
      : inline.always(plainCode(load<u32>(at), load<u32>(at) + load<u32>(at, 4)));
  }
  if (kind !== ValueKind.double) return UNJUDGED;
  const value = load<f64>(at);
  return abs(value) <= LARGEST_EXACT && trunc(value) === value ? plainIntegerCode(<i64>value, value < 0) : UNJUDGED;
}

/** Takes four integers at a time for as long as they are their own codes, and returns how many it took. */
function smallCodes(values: usize, isWide: bool, count: u32, codes: usize): u32 {
  const limit = i32x4.splat(codeLimit);
  let done: u32 = 0;
  for (; done + 4 <= count; done += 4) {
    let lows = v128.load(values + 4 * done);
    if (isWide) {
      const first = v128.load(values + 8 * done);
      const second = v128.load(values + 8 * done, 16);
      if (v128.any_true(i32x4.shuffle(first, second, 1, 3, 5, 7))) break;
      lows = i32x4.shuffle(first, second, 0, 2, 4, 6);
    }
    if (!i32x4.all_true(i32x4.lt_u(lows, limit))) break;
    v128.store(codes + 4 * done, lows);
  }
  return done;
}

export function columnCodes(values: usize, indices: usize, from: u32, to: u32, codes: usize): void {
  if (valueKind === ValueKind.code) {
    for (let row = from, out = codes; row < to; row++, out += 4) {
      const index = load<i32>(indices + 4 * row);
      store<i32>(out, select(UNJUDGED, load<i32>(values + 4 * max(index, 0)), index < 0));
    }
    return;
  }
  const isWide = valueKind >= ValueKind.int64;
  const arePlain = indices === 0 && valueKind <= ValueKind.uint64 && valueScale === 0 && integerMarks === 0;
  let done = arePlain ? smallCodes(values + (from << (isWide ? 3 : 2)), isWide, to - from, codes) : 0;
  if (arePlain && isWide) {
    wideCodes(values + 8 * (from + done), to - from - done, valueKind === ValueKind.int64, codes + 4 * done);
    return;
  }
  if (indices === 0 && valueKind === ValueKind.text) done = packedCodes(values + 8 * from, to - from, codes);
  for (let row = from + done, out = codes + 4 * done; row < to; row++, out += 4) {
    const index = indices === 0 ? <i32>row : load<i32>(indices + 4 * row);
    store<i32>(out, index < 0 ? UNJUDGED : inline.always(codeAt(valueKind, valueScale, values, index)));
  }
}

/** The length of a span whose value needs a judgement. That of a null is 0. */
const ODD_LENGTH: u32 = u32.MAX_VALUE;
const DIGITS_ROOM: usize = 32;
const WIDE_DIGITS = memory.data(128);

/** Whether a fraction may be spelled with a digit more than JavaScript would give it. That is so for a field that is no key. */
export let spellsFractions = false;

function spellFraction(value: f64, room: usize): u32 {
  if (!spellsFractions || !Number.isFinite(value) || abs(value) > LARGEST_EXACT) return ODD_LENGTH;
  const length = dtoa_buffered(WIDE_DIGITS, value);
  for (let i: u32 = 0; i < length; i++) store<u8>(room + i, load<u8>(WIDE_DIGITS + 2 * i));
  return length;
}

/** The days from 1970 to the years 1000 and 10000, and from the first of March in the year 0 to 1970. */
const FIRST_DAY = -354285;
const LAST_DAY = 2932897;
const DAYS_TO_1970 = 719468;

function twoDigits(value: u32): u32 {
  return 0x3030 + value / 10 + ((value % 10) << 8);
}

/** Years are counted from March, so that a leap day ends one. The calendar repeats every 146097 days. */
function spellDate(days: i32, room: usize): u32 {
  if (days < FIRST_DAY || days >= LAST_DAY) return ODD_LENGTH;
  const quarters = 4 * <u32>(days + DAYS_TO_1970) + 3;
  const inCentury = (quarters % 146097) | 3;
  const fifths = 5 * ((inCentury % 1461) >> 2) + 2;
  const month = fifths / 153;
  writeDigits(room, 100 * (quarters / 146097) + inCentury / 1461 + <u32>(month >= 10));
  store<u32>(room, MINUS | (twoDigits(month < 10 ? month + 3 : month - 9) << 8) | (MINUS << 24), 4);
  store<u16>(room, twoDigits((fifths % 153) / 5 + 1), 8);
  return 10;
}

/** Spells a value at `room`, and returns its length. */
function spellAt(kind: i32, scale: i32, values: usize, index: u32, room: usize): u32 {
  let magnitude: u64 = 0;
  if (kind === ValueKind.date) return spellDate(load<i32>(values + 4 * index), room);
  if (kind === ValueKind.double || kind === ValueKind.float) {
    const value = kind === ValueKind.double ? load<f64>(values + 8 * index) : <f64>load<f32>(values + 4 * index);
    if (!(abs(value) <= LARGEST_EXACT && trunc(value) === value)) return spellFraction(value, room);
    isNegative = value < 0;
    magnitude = <u64>abs(value);
  } else {
    if (kind > ValueKind.bigEndian || scale > <i32>SAFE_DIGITS) return ODD_LENGTH;
    const bits = inline.always(integerAt(kind, values, index));
    if (!fits) return ODD_LENGTH;
    magnitude = select(-bits, bits, isNegative);
    if (scale !== 0) {
      const unit = powerOfTen(abs(scale));
      if (scale > 0 ? magnitude % unit !== 0 : magnitude > u64.MAX_VALUE / unit) return ODD_LENGTH;
      magnitude = scale > 0 ? magnitude / unit : magnitude * unit;
    }
  }
  store<u8>(room, MINUS);
  return <u32>(writeDigits(room + <usize>isNegative, magnitude) - room);
}

/** Gives each row a span of text, for join.ts. The digits of integers follow the spans. Returns the greatest length. */
export function columnSpans(values: usize, indices: usize, from: u32, to: u32, spans: usize): i32 {
  let room = spans + 8 * (to - from);
  let longest = 0;
  for (let row = from, out = spans; row < to; row++, out += 8, room += DIGITS_ROOM) {
    const index = indices === 0 ? <i32>row : load<i32>(indices + 4 * row);
    let length: u32 = 0;
    if (index >= 0 && valueKind === ValueKind.text) {
      store<u32>(out, load<u32>(values + 8 * index));
      length = load<u32>(values + 8 * index, 4);
      if (length > LONGEST_ROW) length = ODD_LENGTH;
    } else if (index >= 0) {
      store<u32>(out, <u32>room);
      length = inline.always(spellAt(valueKind, valueScale, values, index, room));
    }
    store<u32>(out, length, 4);
    longest = max(longest, <i32>length);
  }
  return longest;
}

/** A half is a float with fewer bits: moved into place, only its exponent is off, by 112. */
export function halfValue(bits: u32): f64 {
  const value = reinterpret<f32>(((bits & 0x8000) << 16) | ((bits & 0x7fff) << 13));
  if ((bits & 0x7c00) !== 0x7c00) return <f64>value * reinterpret<f64>((<u64>(1023 + 112)) << 52);
  return (bits & 0x3ff) === 0 ? <f64>value * f64.POSITIVE_INFINITY : f64.NaN;
}

function weightAt(kind: i32, scale: u32, values: usize, index: u32): f64 {
  const at = values + 8 * index;
  if (kind === ValueKind.double) return load<f64>(at);
  if (kind === ValueKind.float) return load<f32>(values + 4 * index);
  if (kind === ValueKind.half) return halfValue(load<u16>(load<u32>(at)));
  if (kind === ValueKind.text) return plainWeight(load<u32>(at), load<u32>(at) + load<u32>(at, 4));
  if (kind > ValueKind.bigEndian) return f64.NaN;
  const bits = inline.always(integerAt(kind, values, index));
  const size = fits ? scaled(select(-bits, bits, isNegative), -scale, false) : f64.NaN;
  return select(-size, size, isNegative);
}

export function columnWeights(values: usize, indices: usize, from: u32, to: u32, weights: usize): void {
  for (let row = from, out = weights; row < to; row++, out += 8) {
    const index = indices === 0 ? <i32>row : load<i32>(indices + 4 * row);
    store<f64>(out, index < 0 ? f64.NaN : inline.always(weightAt(valueKind, valueScale, values, index)));
  }
}

/** Parts codes that come in turns into two columns. */
export function splitPairs(pairs: usize, count: u32, firsts: usize, seconds: usize): void {
  for (let at: usize = 0; at < 4 * count; at += 16) {
    const low = v128.load(pairs + 2 * at);
    const high = v128.load(pairs + 2 * at, 16);
    v128.store(firsts + at, i32x4.shuffle(low, high, 0, 2, 4, 6));
    v128.store(seconds + at, i32x4.shuffle(low, high, 1, 3, 5, 7));
  }
}
