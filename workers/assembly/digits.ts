// Decimal digits, read and written eight at a time.
// biome-ignore-all lint/correctness/noPrecisionLoss: in AssemblyScript, these literals are 64-bit integers
import { splat, ZERO } from './bytes';

/** Any number of this many digits fits 64 bits. */
export const SAFE_DIGITS: u32 = 19;
const EIGHT_DIGITS: u64 = 100000000;

const POWERS = memory.data<u64>([
  1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000, 10000000000, 100000000000, 1000000000000,
  10000000000000, 100000000000000, 1000000000000000, 10000000000000000, 100000000000000000, 1000000000000000000,
  10000000000000000000,
]);

/** `exponent` is at most SAFE_DIGITS. */
export function powerOfTen(exponent: u32): u64 {
  return load<u64>(POWERS + 8 * exponent);
}

/** Moves the digits to the lowest signed bytes, because an unsigned comparison takes four instructions. */
export function nonDigitLanes(bytes: v128): v128 {
  return i8x16.gt_s(i8x16.add(bytes, splat(0x80 - ZERO)), splat(0x80 + 9));
}

/** One bit for each of the 32 bytes at `at`, set where the byte is no digit. */
export function nonDigits(at: usize): u32 {
  const low = i8x16.bitmask(inline.always(nonDigitLanes(v128.load(at))));
  return low | (i8x16.bitmask(inline.always(nonDigitLanes(v128.load(at, 16)))) << 16);
}

/** The first byte from `from` on that is no digit, or `end`. */
export function digitsEnd(from: usize, end: usize): usize {
  let at = from;
  let run: u32 = 0;
  do {
    run = ctz(inline.always(nonDigits(at)));
    at += run;
  } while (run === 32 && at < end);
  return min(at, end);
}

/** The value of one to eight digits, all at once: pairs, then fours, then the whole. */
export function shortValue(at: usize, length: u32): u32 {
  let lanes = (load<u64>(at) << (64 - 8 * <u64>length)) & 0x0f0f0f0f0f0f0f0f;
  lanes = ((lanes * 2561) >> 8) & 0x00ff00ff00ff00ff;
  lanes = ((lanes * 6553601) >> 16) & 0x0000ffff0000ffff;
  return <u32>((lanes * 42949672960001) >> 32);
}

/** The value of up to SAFE_DIGITS digits. */
export function digitsValue(at: usize, length: u32): u64 {
  if (length === 0) return 0;
  let done = ((length - 1) & 7) + 1;
  let value = <u64>inline.always(shortValue(at, done));
  for (; done < length; done += 8) value = value * EIGHT_DIGITS + inline.always(shortValue(at + done, 8));
  return value;
}

/** The eight digits of a value below 10^8, as bytes from 0 to 9, the first in the lowest. Halves, then pairs, then ones. */
function spread(value: u32): u64 {
  const halves = <u64>(value / 10000) | ((<u64>(value % 10000)) << 32);
  const hundreds = ((halves * 10486) >> 20) & 0x0000007f0000007f;
  const pairs = hundreds | ((halves - 100 * hundreds) << 16);
  const tens = ((pairs * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((pairs - 10 * tens) << 8);
}

/** Writes the digits of a value, and returns their end. */
export function writeDigits(at: usize, value: u64): usize {
  if (value >= EIGHT_DIGITS) {
    const end = writeDigits(at, value / EIGHT_DIGITS);
    store<u64>(end, inline.always(spread(<u32>(value % EIGHT_DIGITS))) | 0x3030303030303030);
    return end + 8;
  }
  const digits = inline.always(spread(<u32>value));
  const zeros = ctz(digits | 0x0100000000000000) >> 3;
  store<u64>(at, (digits | 0x3030303030303030) >> (8 * zeros));
  return at + 8 - <usize>zeros;
}
