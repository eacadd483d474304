// Characters, and steps on sixteen bytes at a time. Loads and stores may pass the end of a region by less than
// the margin that engine/heap.ts leaves there.
import { CR, LF, SPACE } from './constants';

export const PERCENT: u32 = 37;
export const CLOSING_BRACKET: u32 = 41;
export const PLUS: u32 = 43;
export const MINUS: u32 = 45;
export const DOT: u32 = 46;
export const ZERO: u32 = 48;
export const LETTER_E: u32 = 101;
export const LOWER_CASE: u32 = 32;

export function equalTo(bytes: v128, byte: u32): v128 {
  return i8x16.eq(bytes, i8x16.splat(<i8>byte));
}

export function controls(bytes: v128): v128 {
  return i8x16.le_u(bytes, i8x16.splat(<i8>(SPACE - 1)));
}

/** Whether any of the first `length` lanes is set. */
export function anyWithin(lanes: v128, length: u32): bool {
  const found = i8x16.bitmask(lanes);
  return (found !== 0) & (<u32>ctz(found) < length);
}

/** Thirty-two bytes of ones, then as many of zeros. */
const MASKS = memory.data<i64>([-1, -1, -1, -1, 0, 0, 0, 0], 16);

/** Ones in the first `length` lanes, from -16 to 32. */
export function firstLanes(length: i32): v128 {
  return v128.load(MASKS + 32 - length);
}

/** Returns the end of the copy. For short runs this is much faster than `memory.copy`, which leaves WebAssembly. */
export function copyBytes(to: usize, from: usize, length: u32): usize {
  let done: u32 = 0;
  do {
    v128.store(to + done, v128.load(from + done));
    done += 16;
  } while (done < length);
  return to + length;
}

/** Appends `count` bytes that repeat those from `distance` before, which they may overlap. Returns their end. */
export function repeatBytes(out: usize, distance: u32, count: u32): usize {
  if (count <= 8 && distance >= count) store<u64>(out, load<u64>(out - distance));
  else if (distance >= 16) inline.always(copyBytes(out, out - distance, count));
  else if (distance >= 8) for (let i: u32 = 0; i < count; i += 8) store<u64>(out + i, load<u64>(out + i - distance));
  else for (let i: u32 = 0; i < count; i++) store<u8>(out + i, load<u8>(out + i - distance));
  return out + count;
}

/** The first control character or `stop` from `from` on. */
export function findStop(from: usize, stop: u32): usize {
  let at = from;
  let found = 0;
  do {
    const low = v128.load(at);
    const high = v128.load(at, 16);
    found = i8x16.bitmask(v128.or(equalTo(low, stop), controls(low)));
    found |= i8x16.bitmask(v128.or(equalTo(high, stop), controls(high))) << 16;
    at += 32;
  } while (found === 0);
  return at - 32 + ctz(found);
}

/** Where the next row starts if a line ends at `at`, else 0. */
export function afterBreak(at: usize): usize {
  const byte = <u32>load<u8>(at);
  if (byte === LF) return at + 1;
  if (byte !== CR) return 0;
  return load<u8>(at, 1) === LF ? at + 2 : at + 1;
}
