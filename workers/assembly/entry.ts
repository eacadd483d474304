// An id as the dictionary holds it: a word for its key, its length, and its bytes.
//
// An integer is nine bytes: a tag that no UTF-8 text starts with, and then its value with the highest byte first.
// So integers compare by their bytes as text does, and the dictionary and the sort need not tell them apart.
import { MINUS } from './bytes';
import { writeDigits } from './digits';

export const BYTES: usize = 8;
export const INTEGER_LENGTH: u32 = 9;
const NEGATIVE_TAG: u32 = 0xfe;
const POSITIVE_TAG: u32 = 0xff;

export function lengthOf(entry: usize): u32 {
  return load<u32>(entry, 4);
}

/** Writes all but the key, with zeros up to sixteen bytes. `bits` is in two's complement. */
export function storeInteger(entry: usize, bits: u64, isNegative: bool): void {
  const swapped = bswap(bits);
  store<u32>(entry, INTEGER_LENGTH, 4);
  store<u64>(entry, (swapped << 8) | select(NEGATIVE_TAG, POSITIVE_TAG, isNegative), BYTES);
  store<u64>(entry, swapped >> 56, BYTES + 8);
}

export function isInteger(entry: usize): bool {
  return load<u8>(entry, BYTES) >= NEGATIVE_TAG;
}

export function bitsOf(entry: usize): u64 {
  return bswap(load<u64>(entry, BYTES + 1));
}

export function magnitudeOf(entry: usize): u64 {
  const bits = inline.always(bitsOf(entry));
  return select(-bits, bits, load<u8>(entry, BYTES) === NEGATIVE_TAG);
}

/** Writes an integer's usual spelling, and returns its end. */
export function writeInteger(at: usize, entry: usize): usize {
  const sign = <usize>(load<u8>(entry, BYTES) === NEGATIVE_TAG);
  const value = inline.always(magnitudeOf(entry));
  store<u8>(at, MINUS);
  return writeDigits(at + sign, value);
}
