// Gives the arrays of an Arrow column the form of decoded Parquet pages.
import { UUID_LENGTH, ValueKind } from '../../assembly/constants.js';
import { bytesAt, heap, kernels, type Range, Region, sumOf, take } from '../../engine/index.js';
import type { ArrowPages, ColumnType } from '../parquet/layout.js';
import type { Decoded, OpenColumn, Values } from '../parquet/pages.js';
import { type ArrowArray, bitAt, check, loadBuffer, offsetAt } from './arrays.js';
import { loadOffsets, loadValidity, type Reserve, spansOf } from './spans.js';

/** Returns the address of so many words, each of which `wordAt` gives. */
function filled(count: number, reserve: Reserve, wordAt: (place: number) => number): number {
  const at = reserve(4 * count);
  const { words } = heap;
  for (let i = 0; i < count; i++) words[(at >> 2) + i] = wordAt(i);
  return at;
}

/** Values of a fixed width. Booleans and narrow integers become words. */
function fixedValues(array: ArrowArray, { from, to }: Range, reserve: Reserve, areIntegers: boolean): number {
  const { width, isSigned } = array;
  if (array.layout === 'bits') {
    const bits = loadBuffer(array, 1, { from: from >> 3, to: (to + 7) >> 3 }, reserve);
    return filled(to - from, reserve, (i) => bitAt(bits, (from & 7) + i));
  }
  const at = loadBuffer(array, 1, { from: width * from, to: width * to }, reserve);
  if (!areIntegers || width >= 4) return at;
  return filled(to - from, reserve, (i) => heap.bytes[isSigned ? 'readIntLE' : 'readUIntLE'](at + width * i, width));
}

function valuesOf({ kind, isUuid }: ColumnType, array: ArrowArray, rows: Range, reserve: Reserve): Values {
  const count = rows.to - rows.from;
  const { layout, width } = array;
  if (layout === 'null' || count === 0) return { at: filled(2 * count, reserve, () => 0), textBytes: 0 };
  if (layout === 'binary' || layout === 'views') return spansOf(array, rows, reserve);
  const start = fixedValues(array, rows, reserve, kind < ValueKind.bigEndian);
  if (kind !== ValueKind.bigEndian && kind !== ValueKind.half && kind !== ValueKind.text)
    return { at: start, textBytes: 0 };
  for (let i = 0; kind === ValueKind.bigEndian && i < count; i++)
    bytesAt(start + width * i, start + width * (i + 1)).reverse();
  const at = reserve(8 * count);
  kernels.fixedSpans(start, width, at, count);
  if (isUuid) kernels.spellUuids(at, count, reserve(UUID_LENGTH * count));
  return { at, textBytes: (isUuid ? UUID_LENGTH : width) * count };
}

/** The values of some arrays as one list, and for each its place there, or -1 for a null. */
function dictionaryOf(type: ColumnType, arrays: ArrowArray[]): Values & { places: number } {
  const width = [ValueKind.int32, ValueKind.uint32, ValueKind.float, ValueKind.date].includes(type.kind) ? 4 : 8;
  const entries = sumOf(arrays.map(({ length }) => length));
  const all = { at: take(width * entries), textBytes: 0, places: take(4 * entries) };
  let first = 0;
  for (const array of arrays) {
    const rows = { from: 0, to: array.length };
    const { at, textBytes } = valuesOf(type, array, rows, take);
    const validity = array.layout === 'null' ? undefined : loadValidity(array, rows, take);
    heap.bytes.copyWithin(all.at + width * first, at, at + width * array.length);
    for (let i = 0; i < array.length; i++, first++)
      heap.words[(all.places >> 2) + first] = validity === undefined || bitAt(validity, i) ? first : -1;
    all.textBytes += textBytes;
  }
  return all;
}

export function arrowColumn({ type, dictionary: parts, arrays }: ArrowPages): OpenColumn {
  const dictionary = parts && dictionaryOf(type, parts);
  const entries = sumOf(parts?.map(({ length }) => length) ?? []);
  const regions: Region[] = [];
  let used = 0;
  const reserve: Reserve = (length) => {
    regions[used] ??= new Region();
    return regions[used++].reserve(length);
  };

  function cellsOf(array: ArrowArray, rows: Range): Decoded {
    const count = rows.to - rows.from;
    const validity = array.layout === 'null' ? undefined : loadValidity(array, rows, reserve);
    const isNull = (i: number): boolean => validity !== undefined && !bitAt(validity, rows.from + i);
    if (!dictionary) {
      const indices = validity === undefined ? 0 : filled(count, reserve, (i) => (isNull(i) ? -1 : i));
      return { count, values: valuesOf(type, array, rows, reserve), indices };
    }
    const keys = fixedValues(array, rows, reserve, true) >> 2;
    const placeOf = (i: number): number => {
      const key = offsetAt(keys, Math.max(array.width, 4), i);
      check(key >= 0 && key < entries, 'indices');
      return heap.words[(dictionary.places >> 2) + key];
    };
    return { count, indices: filled(count, reserve, (i) => (isNull(i) ? -1 : placeOf(i))) };
  }

  /** A list without items gets one cell, which is a null. */
  function itemsOf(array: ArrowArray, rows: Range): Decoded {
    const count = rows.to - rows.from;
    const validity = loadValidity(array, rows, reserve);
    const offsets = array.layout === 'list' ? loadOffsets(array, rows, reserve) : undefined;
    const startOf = (i: number): number =>
      offsets === undefined ? array.width * (rows.from + i) : offsetAt(offsets, array.width, i);
    const all = { from: startOf(0), to: startOf(count) };
    check(all.from <= all.to && all.to <= array.children[0].length, 'offsets');
    const items = cellsOf(array.children[0], all);
    const indices = reserve(4 * (count + items.count));
    const repeats = reserve(4 * (count + items.count));
    const { words } = heap;
    let cells = 0;
    for (let i = 0; i < count; i++) {
      const [from, to] = [startOf(i) - all.from, startOf(i + 1) - all.from];
      check(from <= to && to <= items.count, 'offsets');
      const length = validity === undefined || bitAt(validity, rows.from + i) ? to - from : 0;
      for (let item = from; item < from + Math.max(length, 1); item++, cells++) {
        words[(indices >> 2) + cells] = length === 0 ? -1 : items.indices ? words[(items.indices >> 2) + item] : item;
        words[(repeats >> 2) + cells] = +(item > from);
      }
    }
    return { count: cells, values: items.values, indices, repeats };
  }

  return {
    dictionary,
    entries,
    decode(page) {
      used = 0;
      return (type.isList ? itemsOf : cellsOf)(arrays[page].array, arrays[page]);
    },
  };
}
