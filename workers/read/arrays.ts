// Reads ids that a program gives in typed arrays, with the kernels of Parquet's columns.
import { NAME_BYTES, ValueKind } from '../assembly/constants.js';
import { configure, copyBytes, heap, kernels, take, withHeap } from '../engine/index.js';
import { Collector } from './collector.js';
import { plainIds, type Scanned, type ScanSettings } from './layout.js';
import { ValueRows } from './values.js';

const BATCH_ROWS = 2 ** 12;

export type IdArray = Int32Array | Uint32Array | Float64Array | BigInt64Array | BigUint64Array;

/** By the name of each type of array that the kernels read. */
export const ID_ARRAYS = {
  Int32Array: { View: Int32Array, kind: ValueKind.int32 },
  Uint32Array: { View: Uint32Array, kind: ValueKind.uint32 },
  BigInt64Array: { View: BigInt64Array, kind: ValueKind.int64 },
  BigUint64Array: { View: BigUint64Array, kind: ValueKind.uint64 },
  Float64Array: { View: Float64Array, kind: ValueKind.double },
};

export interface TypedRows {
  rows: number;
  /** The sources and the targets, or one column that has them in turns. They may be longer than the rows. */
  columns: IdArray[];
  weights?: Float64Array;
}

function addRows(collector: Collector, { rows, columns, weights }: TypedRows): void {
  const { batches, scanned } = collector;
  const step = 2 / columns.length;
  const [values, codes, sources, targets, numbers] = [16, 8, 4, 4, 8].map((bytes) => take(bytes * BATCH_ROWS));
  const judged = new ValueRows(collector, { ...plainIds(0, 1), weight: weights && 2 });
  while (scanned.lines < rows && !collector.stopped) {
    const [first, count] = [scanned.lines, Math.min(BATCH_ROWS, rows - scanned.lines)];
    batches.reserve(2 * NAME_BYTES * count);
    for (const [end, column] of columns.entries()) {
      copyBytes(column.subarray(step * first, step * (first + count)), heap.bytes, values);
      configure({ valueKind: ID_ARRAYS[column[Symbol.toStringTag]].kind, valueScale: 0 });
      kernels.columnCodes(values, 0, 0, step * count, step === 2 ? codes : end === 0 ? sources : targets);
    }
    if (step === 2) kernels.splitPairs(codes, count, sources, targets);
    if (weights) copyBytes(weights.subarray(first, first + count), heap.bytes, numbers);
    scanned.lines += kernels.addColumns(sources, targets, weights ? numbers : 0, 0, count);
    const odd = scanned.lines;
    if (odd < first + count) {
      const ids = step === 2 ? [columns[0][2 * odd], columns[0][2 * odd + 1]] : columns.map((column) => column[odd]);
      judged.add(ids, weights?.[odd]);
    }
    batches.end();
  }
}

export const scanArrays = (task: ScanSettings & TypedRows): Scanned =>
  withHeap(() => {
    const collector = new Collector(task, task.rows, 2);
    addRows(collector, task);
    return collector.finish();
  });
