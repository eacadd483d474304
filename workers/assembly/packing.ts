// Packs ids of one shape into a few bytes each, which are in the order of the ids: a 64-bit integer into eight, and
// hexadecimal text such as a UUID into half its digits. The last eight bytes are filled up with zeros.
// biome-ignore-all lint/correctness/noPrecisionLoss: in AssemblyScript, these literals are 64-bit integers
import { firstLanes, reversed, splat, ZERO } from './bytes';
import {
  FIRST_TRAIT,
  INTEGER_LENGTH,
  MINUS,
  NEGATIVE_TAG,
  PREFIXED,
  SECOND_TRAIT,
  STEMMED,
  UUID_LENGTH,
} from './constants';
import { BYTES, sizeFor } from './entry';
import { packTail, survey } from './stems';

/** `0x`, as it is loaded. */
const HEX_PREFIX: u32 = 0x7830;
const NO_SHAPE = -1;
const FEWEST_DIGITS: u32 = 16;
const MOST_DIGITS: u32 = 64;
const DIGITS = memory.data<u64>([0x3736353433323130, 0x6665646362613938, 0x3736353433323130, 0x4645444342413938], 16);
/** Ones at the dashes of a UUID, from the first on. */
const DASHES = memory.data<u64>([0x0000ff00000000ff, 0xff00000000ff0000], 16);
const TRIAL = memory.data(32, 16);

/** The traits of the ids that have been packed. With both, one of them did not fit. */
export let traits: u32 = 0;
/** The shape of the first of them, and the bytes that each takes. */
export let packedShape = NO_SHAPE;
export let packedBytes: u32 = 8;

/** Given the bytes for the `tail` of an id, it packs only ids with the stem. */
export function startPacking(tail: u32): void {
  traits = 0;
  packedShape = tail > 0 ? STEMMED : NO_SHAPE;
  packedBytes = max(tail, 8);
}

function digitsIn(shape: u32): u32 {
  return shape === UUID_LENGTH ? 32 : shape >= PREFIXED ? shape - PREFIXED - 2 : shape;
}

function packedSize(shape: u32): u32 {
  return shape === 0 ? 8 : 8 * ((digitsIn(shape) + 15) >> 4);
}

function shapeOf(text: usize, length: u32): i32 {
  const shape = length + (load<u16>(text) === HEX_PREFIX ? PREFIXED : 0);
  return length < PREFIXED && digitsIn(shape) - FEWEST_DIGITS <= MOST_DIGITS - FEWEST_DIGITS ? shape : NO_SHAPE;
}

/** What is wrong with sixteen digits whose `values` these are, if they should be those of `table`. */
function faultsIn(digits: v128, values: v128, table: v128): v128 {
  return v128.xor(i8x16.swizzle(table, values), digits);
}

/** Any other byte gets some value too. */
function valuesOf(digits: v128): v128 {
  const areLetters = i8x16.gt_s(digits, splat(ZERO + 9));
  return v128.and(i8x16.add(digits, v128.and(areLetters, splat(9))), splat(15));
}

/** Each lane of 16 bits gets the byte that its two values make. */
function pairsOf(values: v128): v128 {
  return i16x8.shr_u(v128.or(i16x8.shl(values, 12), values), 8);
}

/** Packs a UUID, and returns whether it is one that has only these digits. */
export function packUuid(text: usize, table: v128, out: usize): bool {
  const start = v128.load64_lane(text + 9, v128.load(text), 1);
  const first = v128.load32_lane(text + 14, start, 3);
  const second = v128.load32_lane(text + 19, v128.load(text, 20), 0);
  const dashes = v128.and(v128.xor(v128.load(text, 8), splat(MINUS)), v128.load(DASHES));
  const high = inline.always(valuesOf(first));
  const low = inline.always(valuesOf(second));
  v128.store(out, i8x16.narrow_i16x8_u(pairsOf(high), pairsOf(low)));
  return !v128.any_true(v128.or(dashes, v128.or(faultsIn(first, high, table), faultsIn(second, low, table))));
}

function packHex(text: usize, table: v128, out: usize): bool {
  const start = text + (<u32>packedShape >= PREFIXED ? 2 : 0);
  const count = digitsIn(packedShape);
  let faults = i8x16.splat(0);
  for (let done: u32 = 0; done < count; done += 16) {
    const digits = v128.bitselect(v128.load(start + done), splat(ZERO), firstLanes(min(count - done, 16)));
    const values = inline.always(valuesOf(digits));
    const pairs = pairsOf(values);
    v128.store64_lane(out + (done >> 1), i8x16.narrow_i16x8_u(pairs, pairs), 0);
    faults = v128.or(faults, faultsIn(digits, values, table));
  }
  return !v128.any_true(faults);
}

export function digitsOf(trait: u32): v128 {
  return v128.load(DIGITS + 16 * <usize>(trait === SECOND_TRAIT));
}

/** Packs text of the known shape, and returns whether its letters have only this trait. */
function packAs(trait: u32, text: usize, out: usize): bool {
  return packedShape === UUID_LENGTH ? packUuid(text, digitsOf(trait), out) : packHex(text, digitsOf(trait), out);
}

/** Takes the shape of the first id, and returns whether another has it too. */
function fits(own: i32): bool {
  if (packedShape === NO_SHAPE && own !== NO_SHAPE) {
    packedShape = own;
    packedBytes = packedSize(own);
  }
  if (own === packedShape && own !== NO_SHAPE && traits !== (FIRST_TRAIT | SECOND_TRAIT)) return true;
  traits = FIRST_TRAIT | SECOND_TRAIT;
  // The list of names has room only for what the ids themselves take, and this one may be short.
  packedBytes = 8;
  return false;
}

/** The text may stand eight bytes behind `out`. */
export function packText(text: usize, length: u32, out: usize): void {
  if (packedShape === STEMMED) {
    if (inline.always(packTail(text, length, packedBytes, out))) return;
    traits = FIRST_TRAIT | SECOND_TRAIT;
    survey(text, length);
    return;
  }
  if (!inline.always(fits(shapeOf(text, length)))) {
    survey(text, length);
    return;
  }
  if (traits === 0)
    traits =
      (<u32>!packAs(SECOND_TRAIT, text, TRIAL) * FIRST_TRAIT) | (<u32>!packAs(FIRST_TRAIT, text, TRIAL) * SECOND_TRAIT);
  if (!packAs(traits, text, out)) traits = FIRST_TRAIT | SECOND_TRAIT;
}

/** `bits` is in two's complement. */
export function packInteger(bits: u64, isNegative: bool, out: usize): void {
  if (packedShape !== 0 && !fits(0)) return;
  v128.store64_lane(out, inline.always(reversed(i64x2.splat(bits))), 0);
  traits |= select(FIRST_TRAIT, <u32>(bits >> 63) * SECOND_TRAIT, isNegative);
}

function unpackDigits(packed: usize, table: v128): v128 {
  const bytes = i16x8.extend_low_i8x16_u(v128.load64_zero(packed));
  return i8x16.swizzle(table, v128.and(v128.or(i16x8.shr_u(bytes, 4), i16x8.shl(bytes, 8)), splat(15)));
}

/** Writes the entry of a packed id but for its code. It may write up to sixteen zeros behind that. */
function unpack(packed: usize, shape: u32, own: u32, entry: usize): void {
  const text = entry + BYTES;
  if (shape === 0) {
    store<u32>(entry, INTEGER_LENGTH, 4);
    store<u8>(text, NEGATIVE_TAG + <u32>(own === SECOND_TRAIT || load<i8>(packed) >= 0));
    store<u64>(text, load<u64>(packed), 1);
    store<u32>(text, 0, INTEGER_LENGTH);
    return;
  }
  const length = shape & (PREFIXED - 1);
  const table = digitsOf(own);
  store<u32>(entry, length, 4);
  if (shape === UUID_LENGTH) {
    const first = inline.always(unpackDigits(packed, table));
    const second = inline.always(unpackDigits(packed + 8, table));
    v128.store(text, first);
    store<u8>(text, MINUS, 8);
    v128.store32_lane(text + 9, first, 2);
    store<u8>(text, MINUS, 13);
    v128.store(text, second, 20);
    v128.store32_lane(text + 14, first, 3);
    store<u8>(text, MINUS, 18);
    v128.store32_lane(text + 19, second, 0);
    store<u8>(text, MINUS, 23);
    return;
  }
  const start = text + (shape >= PREFIXED ? 2 : 0);
  store<u16>(text, HEX_PREFIX);
  for (let done: u32 = 0; start + done < text + length; done += 16)
    v128.store(start + done, inline.always(unpackDigits(packed + (done >> 1), table)));
  store<u32>(text + length, 0);
}

/** Makes an entry of each packed id, whose trait is `own`, and a cell with its address. Returns the end of the entries. */
export function unpackIds(packed: usize, count: u32, shape: u32, own: u32, cells: usize, output: usize): usize {
  const size = packedSize(shape);
  const step = sizeFor(shape === 0 ? INTEGER_LENGTH : shape & (PREFIXED - 1));
  for (let i: u32 = 0; i < count; i++) {
    inline.always(unpack(packed + size * i, shape, own, output + step * i));
    store<u32>(cells + 4 * i, output + step * i);
  }
  return output + step * count;
}
