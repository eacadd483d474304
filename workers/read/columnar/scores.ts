// Reads a score that is stored as floats. Its values are mostly distinct, so they get no codes.
import { ValueKind } from '../../assembly/constants.js';
import { heap, kernels, sharedDoubles, sharedInts } from '../../engine/index.js';
import type { CodedField } from '../layout.js';
import type { Slice } from '../parquet/layout.js';
import { BATCH_ROWS, type ColumnReader } from './column.js';

export const hasFloats = (slice: Slice): boolean =>
  'type' in slice && !slice.type.isList && [ValueKind.float, ValueKind.double].includes(slice.type.kind);

export class Scores {
  private readonly numbers: Float64Array;
  private readonly records: Int32Array;
  private count = 0;

  /** `lineRecords` is as in `Scanned`. */
  constructor(private readonly lineRecords: Int32Array) {
    this.numbers = sharedDoubles(lineRecords.length / 2);
    this.records = sharedInts(lineRecords.length / 2);
  }

  /** Adds so many rows, which start on the `first` line. */
  add(column: ColumnReader, first: number, rows: number): void {
    for (let line = first, length = 0; line < first + rows; line += length) {
      length = Math.min(BATCH_ROWS, first + rows - line, column.available());
      column.fill(kernels.columnWeights, length);
      column.advance(length);
      for (let i = 0; i < length; i++) {
        const number = heap.doubles[(column.output >> 3) + i];
        const record = this.lineRecords[2 * (line + i)];
        if (Number.isNaN(number) || !(record >= 0)) continue;
        this.numbers[this.count] = number;
        this.records[this.count++] = record;
      }
    }
  }

  finish(): CodedField {
    const codes = { pairs: sharedInts(0), singles: sharedInts(0), lowestCode: 0, highestCode: -1, spellings: 0 };
    return { ...codes, numbers: this.numbers.subarray(0, this.count), records: this.records.subarray(0, this.count) };
  }
}
