// Reads the values of `--agree` and `--prefer` as numbers or dates.

import { heap, kernels, type Range } from '../engine/index.js';
import { forCells } from '../graph/ids/gather.js';
import type { IdTable } from '../graph/ids/table.js';
import { parseNumber } from '../read/weight.js';
import { type DateOrder, microsecondsOf } from './dates.js';

export interface NumbersTask extends Range {
  texts: IdTable;
  isMonthFirst: boolean;
  /** Filled with the number of each text, or NaN. */
  numbers: Float64Array;
}

export interface NumbersRead extends DateOrder {
  /** How many of the texts that were looked at are numbers, dates, and neither. */
  numbers: number;
  dates: number;
  words: number;
}

/** A range with so many more words than other values is text. */
const SURPLUS_WORDS = 100;

export function readNumbers({ texts, isMonthFirst, numbers, from, to }: NumbersTask): NumbersRead {
  const read: NumbersRead = { numbers: 0, dates: 0, words: 0 };
  const visit = ({ at, count }: { at: number; count: number }, first: number): void => {
    for (let i = 0; i < count && read.words < read.numbers + read.dates + SURPLUS_WORDS; i++) {
      const entry = heap.words[(at >> 2) + i];
      const start = entry + 8;
      const end = start + heap.words[(entry >> 2) + 1];
      const plain = kernels.plainNumber(start, end);
      const text = Number.isNaN(plain) ? heap.bytes.toString('utf8', start, end) : '';
      const date = text ? microsecondsOf(text, isMonthFirst, read) : Number.NaN;
      const number = text ? (Number.isNaN(date) ? parseNumber(text) : date) : plain;
      numbers[from + first + i] = number;
      read[Number.isNaN(number) ? 'words' : Number.isNaN(date) ? 'numbers' : 'dates']++;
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
