// Reads the values of `--prefer` as numbers.
import { heap, kernels, type Range } from '../engine/index.js';
import { forCells } from '../graph/ids/gather.js';
import type { IdTable } from '../graph/ids/table.js';
import { parseNumber } from '../read/weight.js';

export interface NumbersTask extends Range {
  texts: IdTable;
  /** Filled with the number of each text. */
  numbers: Float64Array;
}

export interface NumbersRead {
  areNumbers: boolean;
  /** Whether one is beyond the integers that a double holds. */
  isRounded: boolean;
  /** Their one length if all are unsigned integers of that length, which then order as their bytes do. Otherwise 0. */
  digits: number;
}

export function readNumbers({ texts, numbers, from, to }: NumbersTask): NumbersRead {
  const read = { areNumbers: true, isRounded: false, digits: -1 };
  const visit = ({ at, count }: { at: number; count: number }, first: number): void => {
    for (let i = 0; i < count && read.areNumbers; i++) {
      const entry = heap.words[(at >> 2) + i];
      const start = entry + 8;
      const end = entry + 8 + heap.words[(entry >> 2) + 1];
      const plain = kernels.plainNumber(start, end);
      const number = Number.isNaN(plain) ? parseNumber(heap.bytes.toString('utf8', start, end)) : plain;
      numbers[from + first + i] = number;
      read.areNumbers = !Number.isNaN(number);
      read.isRounded ||= Math.abs(number) > Number.MAX_SAFE_INTEGER;
      const isAlike = (read.digits < 0 || read.digits === end - start) && kernels.digitsEnd(start, end) === end;
      read.digits = isAlike ? end - start : 0;
    }
  };
  forCells(texts, texts.values.subarray(from, to), visit, { width: 1, mayHaveNulls: false });
  return read;
}

/** `ofValues` has the score of each value from 1, and at 0 that of a missing one. */
export function scoreRecords(task: Range & { values: Int32Array; ofValues: Float64Array; scores: Float64Array }): void {
  const { values, ofValues, scores, from, to } = task;
  for (let node = from; node < to; node++) scores[node] = ofValues[values[node]];
}
