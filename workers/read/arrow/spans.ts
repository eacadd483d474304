// Arrow's strings as spans on the heap: for each, its address and its length.
import { withFile } from '../../engine/file.js';
import { bytesAt, heap, type Range } from '../../engine/index.js';
import type { Values } from '../parquet/pages.js';
import { type ArrowArray, bitAt, check, loadBuffer, offsetAt } from './arrays.js';

export type Reserve = (length: number) => number;

/** A view is a length, and then a string of up to 12 bytes; or its first bytes, the index of its buffer and its offset there. */
export const VIEW_BYTES = 16;
export const INLINE_BYTES = 12;
/** Strings that take less than this share of the bytes around them are read one by one. */
const SCATTERED_SHARE = 1 / 32;

/** Loads the bits that tell which of some rows have a value, unless all do. That of a row is `bitAt` the result. */
export const loadValidity = (array: ArrowArray, { from, to }: Range, reserve: Reserve): number | undefined =>
  array.nulls > 0 ? loadBuffer(array, 0, { from: from >> 3, to: (to + 7) >> 3 }, reserve) - (from >> 3) : undefined;

/** Loads the offsets of some rows and of their end. Returns the word of the first. */
export const loadOffsets = (array: ArrowArray, { from, to }: Range, reserve: Reserve): number =>
  loadBuffer(array, 1, { from: array.width * from, to: array.width * (to + 1) }, reserve) >> 2;

function offsetSpans(array: ArrowArray, rows: Range, reserve: Reserve): Values {
  const { width } = array;
  const count = rows.to - rows.from;
  const offsets = loadOffsets(array, rows, reserve);
  const bytes = { from: offsetAt(offsets, width, 0), to: offsetAt(offsets, width, count) };
  let start = loadBuffer(array, 2, bytes, reserve);
  const origin = start - bytes.from;
  const at = reserve(8 * count);
  const { words } = heap;
  for (let i = 0; i < count; i++) {
    const end = origin + offsetAt(offsets, width, i + 1);
    check(end >= start, 'offsets');
    words[(at >> 2) + 2 * i] = start;
    words[(at >> 2) + 2 * i + 1] = end - start;
    start = end;
  }
  return { at, textBytes: bytes.to - bytes.from };
}

function viewSpans(array: ArrowArray, rows: Range, reserve: Reserve): Values {
  const count = rows.to - rows.from;
  const validity = loadValidity(array, rows, reserve);
  const views = loadBuffer(array, 1, { from: VIEW_BYTES * rows.from, to: VIEW_BYTES * rows.to }, reserve) >> 2;
  const buffers = array.buffers.slice(2);
  const used = new Map<number, Range>();
  let textBytes = 0;
  for (let i = 0, view = views, last = -1, range = { from: 0, to: 0 }; i < count; i++, view += 4) {
    const { words } = heap;
    // The view of a null may hold anything.
    if (validity !== undefined && !bitAt(validity, rows.from + i)) words[view] = 0;
    check(words[view] >= 0, 'views');
    textBytes += words[view];
    if (words[view] <= INLINE_BYTES) continue;
    if (words[view + 2] !== last) {
      last = words[view + 2];
      range = used.get(last) ?? { from: words[view + 3], to: 0 };
      used.set(last, range);
    }
    range.from = Math.min(range.from, words[view + 3]);
    range.to = Math.max(range.to, words[view + 3] + words[view]);
  }
  let around = 0;
  for (const [index, { from, to }] of used) {
    check(
      index in buffers && from >= 0 && (array.codec !== undefined || buffers[index].from + to <= buffers[index].to),
      'views',
    );
    around += to - from;
  }
  const isScattered = !array.codec && textBytes < SCATTERED_SHARE * around;
  const origins: number[] = [];
  for (const [index, range] of isScattered ? [] : used)
    origins[index] = loadBuffer(array, 2 + index, range, reserve) - range.from;
  let next = reserve(isScattered ? textBytes : 0);
  const at = reserve(8 * count);
  withFile(array.file, (read) => {
    const { words } = heap;
    for (let view = views, span = at >> 2; view < views + 4 * count; view += 4, span += 2) {
      const length = words[view];
      words[span + 1] = length;
      words[span] =
        length <= INLINE_BYTES ? 4 * view + 4 : isScattered ? next : origins[words[view + 2]] + words[view + 3];
      if (length <= INLINE_BYTES || !isScattered) continue;
      read(bytesAt(next, next + length), buffers[words[view + 2]].from + words[view + 3]);
      next += length;
    }
  });
  return { at, textBytes };
}

export const spansOf = (array: ArrowArray, rows: Range, reserve: Reserve): Values =>
  (array.layout === 'views' ? viewSpans : offsetSpans)(array, rows, reserve);
