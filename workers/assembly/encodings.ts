// Parquet's encodings. Each decodes a page to numbers of a fixed width, or to spans: pairs of a start and a length.
// A decoder reads no further than `end`, and returns where it stopped, or 0 if the page is damaged.
import { copyBytes } from './bytes';
import { MINUS, UUID_LENGTH } from './constants';

let cursor: usize = 0;

/** Reads at the cursor, which the caller checks afterwards. */
function varint(): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0; shift < 70; shift += 7) {
    value |= (<u64>(load<u8>(cursor) & 0x7f)) << shift;
    if (load<u8>(cursor++) < 0x80) break;
  }
  return value;
}

function zigzag(): u64 {
  const value = varint();
  return (value >> 1) ^ -(value & 1);
}

/** The number of `width` bits, from 0 to 64, that starts `bit` bits behind `at`. */
function bitsAt(at: usize, bit: u64, width: u32): u64 {
  const byte = at + <usize>(bit >> 3);
  const bits = load<u64>(byte) >> (bit & 7);
  if (width <= 56) return bits & (((<u64>1) << width) - 1);
  return (bits | (((<u64>load<u8>(byte, 8)) << 1) << (63 - (bit & 7)))) & (u64.MAX_VALUE >> (64 - width));
}

/** Whether a hybrid of one-bit levels starts with a run of `count` ones or more, as where no value is null. */
export function areAllPresent(start: usize, end: usize, count: u32): bool {
  cursor = start;
  const head = varint();
  return cursor < end && (head & 1) === 0 && head >> 1 >= count && load<u8>(cursor) === 1;
}

/** The hybrid of repeated and bit-packed runs, to 32-bit numbers, which must be below `limit`. */
export function unpackHybrid(start: usize, end: usize, width: u32, limit: u32, output: usize, count: u32): usize {
  if (width > 32) return 0;
  cursor = start;
  let highest: u32 = 0;
  for (let done: u32 = 0; done < count; ) {
    if (cursor >= end) return 0;
    const head = varint();
    const isPacked = (head & 1) === 1;
    const run = <u32>min<u64>(isPacked ? (<u64>(<u32>(head >> 1))) << 3 : head >> 1, count - done);
    const bytes = ((isPacked ? <u64>run * width : <u64>width) + 7) >> 3;
    const from = cursor;
    if (from + bytes > end) return 0;
    const step: u64 = isPacked ? width : 0;
    const mask = ((<u64>1) << (isPacked ? width : (width + 7) & ~7)) - 1;
    for (let out = output + 4 * done, last = out + 4 * run, bit: u64 = 0; out < last; out += 4, bit += step) {
      const value = <u32>((load<u64>(from + <usize>(bit >> 3)) >> (bit & 7)) & mask);
      highest = max(highest, value);
      store<u32>(out, value);
    }
    cursor = from + <usize>bytes;
    done += run;
  }
  return count === 0 || highest < limit ? cursor : 0;
}

/** PLAIN booleans, to 32-bit numbers. */
export function unpackBits(start: usize, end: usize, output: usize, count: u32): usize {
  const stop = start + ((count + 7) >> 3);
  if (stop > end) return 0;
  for (let i: u32 = 0; i < count; i++) store<u32>(output + 4 * i, (<u32>load<u8>(start + (i >> 3)) >> (i & 7)) & 1);
  return stop;
}

/** Turns levels into the index of each row's value, or -1 below `depth`. Returns the number of values. */
export function indexLevels(levels: usize, count: u32, depth: u32): u32 {
  let present: u32 = 0;
  for (let at = levels; at < levels + 4 * count; at += 4) {
    const level = <u32>(load<u32>(at) === depth);
    store<u32>(at, present | (level - 1));
    present += level;
  }
  return present;
}

/** Replaces each index that is not -1 with the number that it picks. */
export function followIndices(indices: usize, count: u32, numbers: usize): void {
  for (let at = indices; at < indices + 4 * count; at += 4) {
    if (load<i32>(at) >= 0) store<u32>(at, load<u32>(numbers + 4 * load<u32>(at)));
  }
}

/**
 * DELTA_BINARY_PACKED, to numbers of `size` bytes. The sums wrap at 64 bits, because DuckDB has written 32-bit
 * columns with wider differences.
 */
export function unpackDeltas(start: usize, end: usize, size: u32, output: usize, count: u32): usize {
  cursor = start;
  const blockSize = varint();
  const parts = varint();
  const total = varint();
  let value = zigzag();
  if (cursor > end || total !== count || parts === 0 || blockSize > 1 << 30) return 0;
  const partSize = <u32>(blockSize / parts);
  if (partSize === 0 || partSize % 8 !== 0) return 0;
  store<u64>(output, value);
  for (let done: u32 = 1; done < count; ) {
    const least = zigzag();
    const widths = cursor;
    cursor += <usize>parts;
    for (let part: u32 = 0; part < parts && done < count; part++) {
      const from = cursor;
      if (from > end) return 0;
      const width = <u32>load<u8>(widths + part);
      const run = min(partSize, count - done);
      if (width > 64 || from + ((<u64>run * width + 7) >> 3) > end) return 0;
      for (let i: u32 = 0; i < run; i++) {
        value += least + inline.always(bitsAt(from, <u64>i * width, width));
        store<u64>(output + size * (done + i), value);
      }
      cursor = <usize>min<u64>(from + <u64>(partSize >> 3) * width, end);
      done += run;
    }
  }
  return cursor;
}

/** BYTE_STREAM_SPLIT: the first bytes of all values, then their second bytes, and so on. */
export function joinStreams(start: usize, size: u32, output: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) {
    for (let byte: u32 = 0; byte < size; byte++)
      store<u8>(output + size * i + byte, load<u8>(start + byte * count + i));
  }
}

/** Byte arrays that follow each other. Their lengths stand at `lengths` or, if that is 0, each before its bytes. */
export function findSpans(start: usize, end: usize, lengths: usize, spans: usize, count: u32): usize {
  let at = start;
  for (let i: u32 = 0; i < count; i++) {
    const length = load<u32>(lengths === 0 ? at : lengths + 4 * i);
    if (lengths === 0) at += 4;
    if (<u64>at + length > end) return 0;
    store<u32>(spans + 8 * i, <u32>at);
    store<u32>(spans + 8 * i, length, 4);
    at += length;
  }
  return at;
}

export function fixedSpans(start: usize, size: u32, spans: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) store<u64>(spans + 8 * i, <u64>(start + size * i) | ((<u64>size) << 32));
}

/** The bytes that DELTA_BYTE_ARRAY's values take with their prefixes, or -1 if a prefix is longer than its source. */
export function prefixedLength(prefixes: usize, spans: usize, count: u32): f64 {
  let total: u64 = 0;
  let last: u64 = 0;
  for (let i: u32 = 0; i < count; i++) {
    if (load<u32>(prefixes + 4 * i) > last) return -1;
    last = <u64>load<u32>(prefixes + 4 * i) + load<u32>(spans + 8 * i, 4);
    total += last;
  }
  return <f64>total;
}

/** Puts the start of the value before in front of each span. */
export function joinPrefixes(prefixes: usize, spans: usize, count: u32, output: usize): void {
  let last = output;
  let out = output;
  for (let i: u32 = 0; i < count; i++) {
    const span = spans + 8 * i;
    const start = out;
    out = inline.always(copyBytes(out, last, load<u32>(prefixes + 4 * i)));
    out = inline.always(copyBytes(out, load<u32>(span), load<u32>(span, 4)));
    store<u64>(span, <u64>start | ((<u64>(out - start)) << 32));
    last = start;
  }
}

/** Spells spans of sixteen bytes as UUIDs: groups of 8, 4, 4, 4 and 12 hexadecimal digits. */
export function spellUuids(spans: usize, count: u32, output: usize): void {
  const digits = i8x16(48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 97, 98, 99, 100, 101, 102);
  const dashes = i8x16.splat(<i8>MINUS);
  for (let i: u32 = 0; i < count; i++) {
    const bytes = v128.load(load<u32>(spans + 8 * i));
    const high = i8x16.swizzle(digits, i8x16.shr_u(bytes, 4));
    const low = i8x16.swizzle(digits, v128.and(bytes, i8x16.splat(15)));
    const front = i8x16.shuffle(high, low, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    const back = i8x16.shuffle(high, low, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
    const out = output + UUID_LENGTH * i;
    v128.store(out, i8x16.shuffle(front, dashes, 0, 1, 2, 3, 4, 5, 6, 7, 16, 8, 9, 10, 11, 16, 12, 13));
    store<u16>(out, i16x8.extract_lane_u(front, 7), 16);
    v128.store(out, i8x16.shuffle(back, dashes, 16, 0, 1, 2, 3, 16, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13), 18);
    store<u16>(out, i16x8.extract_lane_u(back, 7), 34);
    store<u64>(spans + 8 * i, <u64>out | ((<u64>UUID_LENGTH) << 32));
  }
}
