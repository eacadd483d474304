// Packs ids of one shape into a few bytes each, which are in the order of the ids: a 64-bit integer into eight, and
// hexadecimal text such as a UUID into half its digits. The last eight bytes are filled up with zeros.
// biome-ignore-all lint/correctness/noPrecisionLoss: in AssemblyScript, these literals are 64-bit integers
import { firstLanes, LOWER_CASE, MINUS, ZERO } from './bytes';
import { FIRST_TRAIT, INTEGER_LENGTH, NEGATIVE_TAG, PREFIXED, SECOND_TRAIT, UUID_LENGTH } from './constants';
import { BYTES, isInteger, lengthOf, sizeFor } from './entry';
import { integerCode, textCode } from './names';

const LETTER_A: u32 = 97;
/** `0x`, as it is loaded. */
const HEX_PREFIX: u32 = 0x7830;
const FEWEST_DIGITS: u32 = 16;
const MOST_DIGITS: u32 = 64;
const DIGITS = memory.data<u64>([0x3736353433323130, 0x6665646362613938, 0x3736353433323130, 0x4645444342413938], 16);

/** The traits of the ids that have been packed. With both, one of them did not fit. */
export let traits: u32 = 0;

function digitsIn(shape: u32): u32 {
  return shape === UUID_LENGTH ? 32 : shape >= PREFIXED ? shape - PREFIXED - 2 : shape;
}

export function packedSize(shape: u32): u32 {
  return shape === 0 ? 8 : 8 * ((digitsIn(shape) + 15) >> 4);
}

/** The shape that an entry could be packed in, or -1. */
export function shapeOf(entry: usize): i32 {
  if (isInteger(entry)) return 0;
  const length = lengthOf(entry);
  const shape = length + (load<u16>(entry, BYTES) === HEX_PREFIX ? PREFIXED : 0);
  return length < PREFIXED && digitsIn(shape) - FEWEST_DIGITS <= MOST_DIGITS - FEWEST_DIGITS ? shape : -1;
}

/** Writes the eight bytes of sixteen digits, and returns their traits. */
function packDigits(digits: v128, out: usize): u32 {
  const isDigit = i8x16.lt_s(i8x16.add(digits, i8x16.splat(<i8>(128 - ZERO))), i8x16.splat(-128 + 10));
  const small = v128.or(digits, i8x16.splat(<i8>LOWER_CASE));
  const isLetter = i8x16.lt_s(i8x16.add(small, i8x16.splat(<i8>(128 - LETTER_A))), i8x16.splat(-128 + 6));
  const values = i8x16.add(v128.and(digits, i8x16.splat(15)), v128.and(isLetter, i8x16.splat(9)));
  const pairs = v128.and(v128.or(i16x8.shl(values, 4), i16x8.shr_u(values, 8)), i16x8.splat(0xff));
  v128.store64_lane(out, i8x16.narrow_i16x8_u(pairs, pairs), 0);
  const letters = i8x16.bitmask(isLetter);
  const others = i8x16.bitmask(v128.or(isDigit, isLetter)) ^ 0xffff;
  const lower = i8x16.bitmask(i16x8.shl(digits, 2));
  return (
    <u32>(((letters & lower) | others) !== 0) * FIRST_TRAIT + <u32>(((letters & ~lower) | others) !== 0) * SECOND_TRAIT
  );
}

function packUuid(text: usize, out: usize): u32 {
  const first = i8x16.shuffle(
    v128.load(text),
    v128.load(text, 16),
    0,
    1,
    2,
    3,
    4,
    5,
    6,
    7,
    9,
    10,
    11,
    12,
    14,
    15,
    16,
    17,
  );
  const second = v128.load32_lane(text + 19, v128.load(text, 20), 0);
  const dashes =
    load<u8>(text, 8) |
    ((<u32>load<u8>(text, 13)) << 8) |
    ((<u32>load<u8>(text, 18)) << 16) |
    ((<u32>load<u8>(text, 23)) << 24);
  const found = inline.always(packDigits(first, out)) | inline.always(packDigits(second, out + 8));
  return dashes === MINUS * 0x01010101 ? found : FIRST_TRAIT | SECOND_TRAIT;
}

function packHex(text: usize, shape: u32, out: usize): u32 {
  const start = text + (shape >= PREFIXED ? 2 : 0);
  const count = digitsIn(shape);
  let found: u32 = start > text && load<u16>(text) !== HEX_PREFIX ? FIRST_TRAIT | SECOND_TRAIT : 0;
  for (let done: u32 = 0; done < count; done += 16) {
    const digits = v128.bitselect(v128.load(start + done), i8x16.splat(<i8>ZERO), firstLanes(min(count - done, 16)));
    found |= inline.always(packDigits(digits, out + (done >> 1)));
  }
  return found;
}

/** Packs a list of names, and gives the n-th the code ~(first + n). Returns the end of the output. */
export function packNames(names: usize, end: usize, shape: u32, first: i32, output: usize): usize {
  const length = shape === 0 ? INTEGER_LENGTH : shape & (PREFIXED - 1);
  const size = packedSize(shape);
  let found = traits;
  let out = output;
  for (let name = names, code = ~first; name < end; name += sizeFor(length), out += size) {
    if (lengthOf(name) !== length || isInteger(name) !== (shape === 0)) {
      found = FIRST_TRAIT | SECOND_TRAIT;
      break;
    }
    store<i32>(name, code--);
    if (shape === 0) {
      store<u64>(out, load<u64>(name, BYTES + 1));
      const isNegative = load<u8>(name, BYTES) === NEGATIVE_TAG;
      found |= select(FIRST_TRAIT, (<u32>load<u8>(out) >> 7) * SECOND_TRAIT, isNegative);
    } else {
      found |= shape === UUID_LENGTH ? inline.always(packUuid(name + BYTES, out)) : packHex(name + BYTES, shape, out);
    }
  }
  traits = found;
  return out;
}

function unpackDigits(packed: usize, table: v128): v128 {
  const bytes = i16x8.extend_low_i8x16_u(v128.load64_zero(packed));
  return i8x16.swizzle(table, v128.and(v128.or(i16x8.shr_u(bytes, 4), i16x8.shl(bytes, 8)), i8x16.splat(15)));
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
  const table = v128.load(DIGITS + (own === SECOND_TRAIT ? 16 : 0));
  store<u32>(entry, length, 4);
  if (shape === UUID_LENGTH) {
    const first = inline.always(unpackDigits(packed, table));
    const second = inline.always(unpackDigits(packed + 8, table));
    v128.store(
      text,
      i8x16.shuffle(first, i8x16.splat(<i8>MINUS), 0, 1, 2, 3, 4, 5, 6, 7, 16, 8, 9, 10, 11, 16, 12, 13),
    );
    v128.store(text, second, 20);
    v128.store16_lane(text + 16, first, 7);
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

/** Replaces each cell with the code that its id gets when it is read. */
export function codeCells(cells: usize, count: u32): void {
  for (let at = cells; at < cells + 4 * count; at += 4) {
    const entry = <usize>load<u32>(at);
    const code = isInteger(entry)
      ? integerCode(bswap(load<u64>(entry, BYTES + 1)), load<u8>(entry, BYTES) === NEGATIVE_TAG)
      : textCode(entry + BYTES, lengthOf(entry), false);
    store<i32>(at, code);
  }
}
