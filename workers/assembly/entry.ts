import { INTEGER_LENGTH, MINUS, NEGATIVE_TAG } from './constants';
import { writeDigits } from './digits';

export const BYTES: usize = 8;
const POSITIVE_TAG: u32 = NEGATIVE_TAG + 1;

export function lengthOf(entry: usize): u32 {
  return load<u32>(entry, 4);
}

/** What an entry takes whose id has `length` bytes. */
export function sizeFor(length: u32): u32 {
  return <u32>BYTES + ((length + 3) & ~3);
}

export function sizeOf(entry: usize): u32 {
  return inline.always(sizeFor(lengthOf(entry)));
}

/** Whether two entries have the same id. It reads as much of the first as the second takes. */
export function isSame(a: usize, b: usize): bool {
  const last = inline.always(sizeOf(b)) - 8;
  let changes = (load<u64>(a, 4) ^ load<u64>(b, 4)) | (load<u64>(a + last) ^ load<u64>(b + last));
  for (let at: u32 = 12; at < last; at += 8) changes |= load<u64>(a + at) ^ load<u64>(b + at);
  return changes === 0;
}

/** Whether some bytes are the id of one of these cells' entries. */
export function isAmong(cells: usize, count: u32, start: usize, length: u32): bool {
  for (let i: u32 = 0; i < count; i++) {
    const entry = <usize>load<u32>(cells + 4 * i);
    if (lengthOf(entry) === length && memory.compare(entry + BYTES, start, length) === 0) return true;
  }
  return false;
}

/** Writes nothing past the end of the copy, and returns that. */
export function copyEntry(to: usize, from: usize): usize {
  const size = inline.always(sizeOf(from));
  store<u64>(to, load<u64>(from));
  store<u64>(to + size - 8, load<u64>(from + size - 8));
  if (size > 16) {
    for (let at: u32 = 0; at + 16 < size; at += 16) v128.store(to + at, v128.load(from + at));
    v128.store(to + size - 16, v128.load(from + size - 16));
  }
  return to + size;
}

/** Writes all but the code, with zeros up to sixteen bytes. `bits` is in two's complement. */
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
