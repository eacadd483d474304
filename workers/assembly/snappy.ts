// Snappy's raw format, as Parquet pages have it: the length as a varint, then literals and copies.
// The two lowest bits of an element's first byte say which it is, and how many bytes give a copy's distance.
import { copyBytes, repeatBytes } from './bytes';

const LITERAL: u32 = 0;
const NEAR_COPY: u32 = 1;
const COPY: u32 = 2;
/** A literal of more bytes than this has its length in the bytes that follow. */
const SHORT_LITERAL: u32 = 60;
const LONGEST_COPY: u32 = 64;

/** Returns whether the input is sound and gives exactly `length` bytes. */
export function unsnap(input: usize, inputLength: u32, output: usize, length: u32): bool {
  const end = input + inputLength;
  const outEnd = output + length;
  let at = input;
  let stated: u64 = 0;
  for (let shift: u64 = 0; shift < 35; shift += 7) {
    stated |= (<u64>(load<u8>(at) & 0x7f)) << shift;
    if (load<u8>(at++) < 0x80) break;
  }
  let out = output;
  while (at < end) {
    const tag = <u32>load<u8>(at);
    const next = load<u32>(at, 1);
    let count = (tag >> 2) + 1;
    if ((tag & 3) === LITERAL) {
      at++;
      if (count > SHORT_LITERAL) {
        const width = count - SHORT_LITERAL;
        count = (next & (u32.MAX_VALUE >> (32 - 8 * width))) + 1;
        at += width;
        if (count - 1 >= inputLength) return false;
      }
      if (at + count > end || out + count > outEnd) return false;
      out = inline.always(copyBytes(out, at, count));
      at += count;
      continue;
    }
    const isNear = (tag & 3) === NEAR_COPY;
    let distance = select(((tag >> 5) << 8) | (next & 0xff), next & 0xffff, isNear);
    count = select(((tag >> 2) & 7) + 4, count, isNear);
    at += (tag & 3) + 1;
    if ((tag & 3) > COPY) {
      distance = next;
      at++;
    }
    if (distance - 1 >= <u32>(out - output) || out + count > outEnd) return false;
    out = inline.always(repeatBytes(out, distance, count));
  }
  return at === end && out === outEnd && stated === length;
}

const TABLE_BITS: u32 = 12;
/** For each hash of the bytes at some place, the last such place. */
const TABLE = memory.data(4 << 12, 16);
const FARTHEST: u32 = 0xffff;
/** Shorter repeats save too little, and random text is full of them. */
const SHORTEST_MATCH: u32 = 6;

/** The rest of the input is stored as it is unless compressing this much of it saved a quarter. */
const TRIAL_BYTES: usize = 4096;

/** The input from here on belongs behind the output of `snap` as it is. */
export let snappedEnd: usize = 0;

/** Writes what stands before the bytes of a literal, and returns its end. */
function startLiteral(out: usize, count: u32): usize {
  if (count === 0) return out;
  const width = count <= SHORT_LITERAL ? 0 : (39 - clz(count - 1)) >> 3;
  store<u8>(out, (width === 0 ? count - 1 : SHORT_LITERAL - 1 + width) << 2);
  store<u32>(out, count - 1, 1);
  return out + 1 + width;
}

function writeCopies(start: usize, distance: u32, length: u32): usize {
  if (length <= 11 && distance < 2048) {
    store<u16>(start, NEAR_COPY | ((length - 4) << 2) | ((distance >> 8) << 5) | (distance << 8));
    return start + 2;
  }
  let out = start;
  for (let left = length; left > 0; left -= min(left, LONGEST_COPY), out += 3) {
    store<u32>(out, COPY | ((min(left, LONGEST_COPY) - 1) << 2) | (distance << 8));
  }
  return out;
}

/** How many bytes from `at` on repeat those from `earlier` on. */
function matchLength(earlier: usize, at: usize, end: usize): u32 {
  let length: u32 = 0;
  let same: u32 = 0;
  do {
    same = <u32>ctz(load<u64>(earlier + length) ^ load<u64>(at + length)) >> 3;
    length += same;
  } while (same === 8 && at + length < end);
  return min(length, <u32>(end - at));
}

/**
 * Compresses greedily, and takes ever longer steps where it finds nothing. The output needs room for a sixth more
 * than the input. Returns its length, which is without the bytes of the last literal: those are left for the caller to copy.
 */
export function snap(input: usize, length: u32, output: usize): u32 {
  const end = input + length;
  let out = output;
  let rest = length;
  for (; rest >= 0x80; rest >>= 7) store<u8>(out++, rest | 0x80);
  store<u8>(out++, rest);
  for (let cell: u32 = 0; cell < 4 << TABLE_BITS; cell += 16) v128.store(cell, i32x4.splat(<i32>input), TABLE);
  let written = input;
  let misses: u32 = 0;
  let trialEnd = input + TRIAL_BYTES;
  for (let at = input + 1; at < end; ) {
    if (at >= trialEnd) {
      if (4 * <u32>(out - output + at - written) > 3 * <u32>(at - input)) break;
      trialEnd = end;
    }
    // Most places match nothing, and a loop of their own keeps all that they need in registers.
    let earlier = input;
    for (const stop = min(end, trialEnd); at < stop; at += 1 + (misses++ >> 4)) {
      const start = load<u64>(at) << (64 - 8 * SHORTEST_MATCH);
      const cell = 4 * <u32>((start * 0x9e3779b97f4a7) >> (64 - TABLE_BITS));
      earlier = load<u32>(cell, TABLE);
      store<u32>(cell, at, TABLE);
      if (load<u64>(earlier) << (64 - 8 * SHORTEST_MATCH) !== start) continue;
      if (at - earlier <= FARTHEST && at + SHORTEST_MATCH <= end) break;
    }
    if (at >= min(end, trialEnd)) continue;
    const same = inline.always(matchLength(earlier, at, end));
    const distance = <u32>(at - earlier);
    out = inline.always(copyBytes(inline.always(startLiteral(out, <u32>(at - written))), written, <u32>(at - written)));
    out = inline.always(writeCopies(out, distance, same));
    at += same;
    // Ascending 64-bit integers differ in one byte each: a literal of one, and a copy of seven.
    for (; distance === 8 && at + 8 <= end && (load<u64>(at) ^ load<u64>(at - 8)) - 1 < 0xff; at += 8, out += 4) {
      store<u32>(out, ((<u32>load<u8>(at)) << 8) | ((NEAR_COPY | ((7 - 4) << 2)) << 16) | (8 << 24));
    }
    written = at;
    misses = 0;
  }
  snappedEnd = written;
  return <u32>(startLiteral(out, <u32>(end - written)) - output);
}
