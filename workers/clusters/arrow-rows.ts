// Writes an Arrow record batch back: some of its rows, of any type, and perhaps one more column.
import { DROPPED_LINE } from '../assembly/constants.js';
import { bytesAt, heap, take, withHeap } from '../engine/index.js';
import { type ArrowArray, bitAt, check, loadBuffer, offsetAt } from '../read/arrow/arrays.js';
import { INLINE_BYTES, loadOffsets, loadValidity, spansOf, VIEW_BYTES } from '../read/arrow/spans.js';
import { type ArrowTask, addColumns, BatchBody, bitsOf, type WrittenBody } from '../write/arrow.js';

/** Offsets of this width for values of these lengths. */
function offsetsFor(lengths: Int32Array, width: number): Uint32Array {
  const offsets = new Uint32Array((width / 4) * (lengths.length + 1));
  for (let i = 0; i < lengths.length; i++) offsets[(width / 4) * (i + 1)] = offsets[(width / 4) * i] + lengths[i];
  return offsets;
}

/** The bytes at these addresses, one after the other. */
function joined(starts: Int32Array, lengths: Int32Array): Buffer {
  const start = take(lengths.reduce((sum, length) => sum + length, 0));
  const { bytes } = heap;
  let end = start;
  for (let i = 0; i < starts.length; ) {
    const from = starts[i];
    let to = from;
    while (i < starts.length && starts[i] === to) to += lengths[i++];
    bytes.copyWithin(end, from, to);
    end += to - from;
  }
  return bytesAt(start, end);
}

function addStrings(body: BatchBody, array: ArrowArray, rows: Int32Array): void {
  const spans = rows.length > 0 ? spansOf(array, { from: 0, to: array.length }, take).at >> 2 : 0;
  const starts = rows.map((row) => heap.words[spans + 2 * row]);
  const lengths = rows.map((row) => heap.words[spans + 2 * row + 1]);
  if (array.layout === 'binary') {
    body.add(offsetsFor(lengths, array.width));
    body.add(joined(starts, lengths));
    return;
  }
  const views = new Int32Array(4 * rows.length);
  const viewBytes = new Uint8Array(views.buffer);
  for (let i = 0, offset = 0; i < rows.length; i++) {
    const isInline = lengths[i] <= INLINE_BYTES;
    views[4 * i] = lengths[i];
    for (let at = 0; at < (isInline ? lengths[i] : 4); at++)
      viewBytes[VIEW_BYTES * i + 4 + at] = heap.bytes[starts[i] + at];
    if (isInline) lengths[i] = 0;
    else views[4 * i + 3] = offset;
    offset += lengths[i];
  }
  body.add(views);
  body.add(joined(starts, lengths));
  body.variadicBufferCounts.push(1);
}

/** The places of the items of some lists. */
function itemsOf(body: BatchBody, array: ArrowArray, rows: Int32Array): Int32Array {
  const { layout, width, length, children } = array;
  const offsets = layout === 'list' && rows.length > 0 ? loadOffsets(array, { from: 0, to: length }, take) : 0;
  const startOf = (row: number): number => (layout === 'list' ? offsetAt(offsets, width, row) : width * row);
  const lengths = rows.map((row) => startOf(row + 1) - startOf(row));
  check(
    rows.every((row, i) => lengths[i] >= 0 && startOf(row) >= 0 && startOf(row + 1) <= children[0].length),
    'offsets',
  );
  if (layout === 'list') body.add(offsetsFor(lengths, width));
  const items = new Int32Array(lengths.reduce((sum, own) => sum + own, 0));
  for (let i = 0, next = 0; i < rows.length; i++)
    for (let item = 0; item < lengths[i]; item++) items[next++] = startOf(rows[i]) + item;
  return items;
}

function addRows(body: BatchBody, array: ArrowArray, rows: Int32Array): void {
  const { layout, width, length } = array;
  if (layout === 'union') throw new Error('ccf cannot drop rows of a union');
  if (layout === 'null') return void body.nodes.push({ length: rows.length, nullCount: rows.length });
  withHeap(() => {
    const validity = loadValidity(array, { from: 0, to: length }, take);
    body.addArray(rows.length, validity === undefined ? undefined : (i) => bitAt(validity, rows[i]) === 1);
    if (layout === 'bits') {
      const bits = loadBuffer(array, 1, { from: 0, to: (length + 7) >> 3 });
      body.add(bitsOf(rows.length, (i) => bitAt(bits, rows[i]) === 1));
    } else if (layout === 'fixed') {
      const values = loadBuffer(array, 1, { from: 0, to: width * length });
      body.add(
        joined(
          rows.map((row) => values + width * row),
          new Int32Array(rows.length).fill(width),
        ),
      );
    } else if (layout === 'binary' || layout === 'views') {
      addStrings(body, array, rows);
    } else {
      const items = layout === 'struct' ? rows : itemsOf(body, array, rows);
      for (const child of array.children) addRows(body, child, items);
    }
  });
}

export interface ArrowRowsTask {
  /** Absent if the batch is copied as it is, and only the added column is wanted. */
  arrays?: ArrowArray[];
  isCompressed: boolean;
  /** For each row, its record and its mark. Without these, all rows are kept. */
  lineRecords?: Int32Array;
  /** It has a name for each row. */
  added?: ArrowTask;
  rows: number;
}

export function rewriteBatch({ arrays = [], isCompressed, lineRecords, added, rows: all }: ArrowRowsTask): WrittenBody {
  const body = new BatchBody(undefined, isCompressed);
  const rows = new Int32Array(all).map((_, row) => row).filter((row) => lineRecords?.[2 * row + 1] !== DROPPED_LINE);
  for (const array of arrays) addRows(body, array, rows);
  if (added) {
    const vectors = added.piece.batch.vectors.map((vector) => ({ ...vector, at: { values: rows } }));
    addColumns(body, { ...added, piece: { from: 0, to: rows.length, batch: { length: rows.length, vectors } } });
  }
  return body.finish(rows.length);
}
