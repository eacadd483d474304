// Characters, and steps on sixteen bytes at a time. Loads and stores may pass the end of a region by less than
// the margin that engine/heap.ts leaves there.
import { CR, LF, QUOTE, SPACE } from './constants';

export const PERCENT: u32 = 37;
export const CLOSING_BRACKET: u32 = 41;
export const PLUS: u32 = 43;
export const DOT: u32 = 46;
export const ZERO: u32 = 48;
export const LETTER_E: u32 = 101;
export const LOWER_CASE: u32 = 32;

const SPLATS = memory.data(16 * 256, 16);
for (let byte: u32 = 0; byte < 256; byte++) v128.store(SPLATS + 16 * byte, i8x16.splat(<i8>byte));

/** Sixteen times this byte. V8 takes three instructions to make that, in each turn of a loop, and one to load it. */
export function splat(byte: u32): v128 {
  return v128.load(SPLATS + 16 * byte);
}

export function equalTo(bytes: v128, byte: u32): v128 {
  return i8x16.eq(bytes, splat(byte));
}

export function controls(bytes: v128): v128 {
  return i8x16.le_u(bytes, splat(SPACE - 1));
}

/**
 * One bit for each of the 16 bytes at `at`, set for a control character, a quote or `other`. With one bit turned, a
 * quote comes right behind the control characters, and with the highest turned too, those are the least signed bytes.
 */
export function stopsAt(at: usize, other: v128): u32 {
  const bytes = v128.load(at);
  const areLow = i8x16.gt_s(splat(0x80 + SPACE + 1), v128.xor(bytes, splat(0x80 + (QUOTE ^ SPACE))));
  return i8x16.bitmask(v128.or(areLow, i8x16.eq(bytes, other)));
}

/** What `stopsAt` gives, for 64 bytes. */
export function wideStopsAt(at: usize, other: v128): u64 {
  const low = inline.always(stopsAt(at, other)) | (inline.always(stopsAt(at + 16, other)) << 16);
  const high = inline.always(stopsAt(at + 32, other)) | (inline.always(stopsAt(at + 48, other)) << 16);
  return <u64>low | ((<u64>high) << 32);
}

/** Each half with its bytes in reverse. V8 has short code for just this shuffle. */
export function reversed(bytes: v128): v128 {
  return i8x16.shuffle(bytes, bytes, 7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8);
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

/** Whether the bytes are UTF-8 without a NUL. */
export function isWellFormed(start: usize, end: usize): bool {
  for (let at = start; at < end; ) {
    const lead = <u32>load<u8>(at++);
    if (lead - 1 < 0x7f) continue;
    const more = clz(~(lead << 24)) - 1;
    if (more - 1 > 2 || at + more > end) return false;
    let point = lead & (0x3f >> more);
    for (const last = at + more; at < last; at++) {
      if ((load<u8>(at) & 0xc0) !== 0x80) return false;
      point = (point << 6) | (load<u8>(at) & 0x3f);
    }
    const least: u32 = more === 1 ? 0x80 : more === 2 ? 0x800 : 0x10000;
    if (point < least || point > 0x10ffff || point >> 11 === 0xd800 >> 11) return false;
  }
  return true;
}

/** The lanes that hold ASCII other than NUL. */
export function asciiLanes(bytes: v128): v128 {
  return i8x16.gt_s(bytes, i8x16.splat(0));
}
