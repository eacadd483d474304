// Judges rows that arrive as JavaScript values: a program's arrays, JSON Lines, and the rows of Parquet that are not plain.
import { isUtf8 } from 'node:buffer';
import { heap, Region, withHeap } from '../engine/heap.js';
import { type Intake, NAME_BYTES } from './batches.js';
import { Collector } from './collector.js';
import { LONGEST_ROW, type Parsed } from './layout.js';
import { quotation } from './quotation.js';
import { parseWeight } from './weight.js';

const LONGEST_NUMBER = 24;
/** Names are interned once they take about this much. */
const BATCH_BYTES = 2 ** 18;
const LEAST_INTEGER = -(2n ** 63n);
const MOST_INTEGER = 2n ** 64n - 1n;

/** A decimal that is no integer, and that a double might round to one. */
export class Fraction {
  constructor(private readonly digits: string) {}

  toString(): string {
    return this.digits;
  }
}

function lengthOf(value: unknown): number {
  // Not `value.length`: Node 20's optimiser can move that load ahead of the check for a string, and crash.
  if (typeof value === 'string') return Buffer.byteLength(value);
  return value instanceof Uint8Array ? value.length : LONGEST_NUMBER;
}

export class ValueRows {
  private readonly text = new Region();

  constructor(
    private readonly collector: Collector,
    private readonly columns: { hasTarget: boolean; hasWeight: boolean },
  ) {
    collector.batches.reserve(BATCH_BYTES);
  }

  add(source: unknown, target: unknown, weight?: unknown): void {
    const { collector } = this;
    const { hasTarget, hasWeight } = this.columns;
    collector.batches.reserve(Math.min(lengthOf(source) + lengthOf(target), 2 * LONGEST_ROW) + 2 * NAME_BYTES);
    this.addValue(source);
    if (hasTarget) this.addValue(target);
    const number = hasWeight ? this.weightOf(weight) : undefined;
    if (collector.endRow()) {
      if (hasTarget) collector.addEdge(collector.keys[0], collector.keys[1], number);
      else collector.addLoner(collector.keys[0]);
    }
    collector.parsed.lines++;
  }

  private addText(text: string | Uint8Array): void {
    const { collector } = this;
    const length = lengthOf(text);
    if (length > LONGEST_ROW) {
      collector.fault('an id is longer than 16 MiB', 'id');
    } else if (typeof text === 'string' ? text.isWellFormed() : isUtf8(text)) {
      const at = this.text.reserve(length);
      if (typeof text === 'string') heap.bytes.write(text, at, length);
      else heap.bytes.set(text, at);
      collector.addId(at, at + length, true);
    } else {
      collector.fault(
        typeof text === 'string' ? 'an id is not Unicode text' : 'an id is binary data, not UTF-8 text',
        'id',
      );
    }
  }

  private addInteger(value: number | bigint): void {
    const near = Number(value);
    const { keyLimit, missingMarks } = this.collector.rules;
    if (near >= 0 && near < keyLimit && !missingMarks?.length) this.collector.addKey(near);
    else this.addText(String(value));
  }

  private addValue(value: unknown): void {
    const { collector } = this;
    if (typeof value === 'string' || value instanceof Uint8Array) {
      this.addText(value);
    } else if (value === null || value === undefined || Number.isNaN(value)) {
      collector.addMissing('an id is missing');
    } else if (typeof value === 'number') {
      if (Number.isSafeInteger(value)) this.addInteger(value);
      else collector.fault(`the id ${value} is not an integer that a floating-point number holds exactly`, 'id');
    } else if (typeof value === 'bigint' && value >= LEAST_INTEGER && value <= MOST_INTEGER) {
      this.addInteger(value);
    } else if (value instanceof Fraction) {
      collector.fault(`the id ${value} is not an integer`, 'id');
    } else {
      collector.fault('an id is neither a 64-bit integer nor text', 'id');
    }
  }

  private weightOf(value: unknown): number {
    if (typeof value === 'number' && !Number.isNaN(value)) return value;
    const text = value instanceof Uint8Array ? Buffer.from(value).toString() : String(value);
    const weight = parseWeight(text);
    if (Number.isNaN(weight)) this.collector.fault(`the weight ${quotation(text)} is not a number`, 'weight');
    return weight;
  }
}

/** Without `targets`, the values are nodes. */
export const parseValues = (sources: unknown[], targets: unknown[] | undefined, intake: Intake): Parsed =>
  withHeap(() => {
    const collector = new Collector(intake, sources.length);
    const rows = new ValueRows(collector, { hasTarget: targets !== undefined, hasWeight: false });
    for (let row = 0; row < sources.length && !collector.stopped; row++) rows.add(sources[row], targets?.[row]);
    return collector.finish();
  });
