// Judges rows that arrive as JavaScript values: a program's arrays, JSON Lines, and the rows of Parquet that are not plain.
import { isUtf8 } from 'node:buffer';
import { LONGEST_ROW, NAME_BYTES, RECORD_LINE } from '../assembly/constants.js';
import { heap, Region, withHeap } from '../engine/index.js';
import { Collector } from './collector.js';
import { ESCAPED_BYTES, type Joiner, joinersOf } from './join.js';
import { type Field, type Projection, plainIds, type Scanned, type ScanSettings } from './layout.js';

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

const isMissing = (value: unknown): boolean => value === null || value === undefined || Number.isNaN(value);

export const NO_VALUE = 'a value is an object, a list where none may be, or a number that has lost digits';

/** The value of a field as text, unless it can be none. Bytes that are no text are given in hexadecimal, as hashes often need. */
export function fieldText(value: unknown, { type }: Field): string | Uint8Array | undefined {
  if (value instanceof Uint8Array)
    return isUtf8(value) && !value.includes(0) ? value : `0x${Buffer.from(value).toString('hex')}`;
  if (isMissing(value)) return '';
  const isRounded = type !== 'attribute' && typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return isRounded || (typeof value === 'object' && !(value instanceof Fraction)) ? undefined : String(value);
}

/** Why a value that is neither text nor a 64-bit integer cannot be an id. */
function faultOf(value: unknown): string {
  if (typeof value === 'number') return `the id ${value} is not an integer that a floating-point number holds exactly`;
  return value instanceof Fraction ? `the id ${value} is not an integer` : 'an id is neither a 64-bit integer nor text';
}

export class ValueRows {
  private readonly text = new Region();
  /** Where the next text goes. The parts of an id stand there together. */
  private textEnd = 0;
  private readonly joiners: (Joiner | undefined)[];
  private readonly fixedBytes: number;

  constructor(
    private readonly collector: Collector,
    private readonly projection: Projection,
  ) {
    this.joiners = joinersOf(projection.ids);
    this.fixedBytes = this.joiners.reduce((sum, joiner) => sum + (joiner?.fixedBytes ?? NAME_BYTES), 0);
    collector.batches.reserve(BATCH_BYTES);
  }

  /** Adds the row on the current line. `values` has the parts of each id in turn. Returns whether the row is valid. */
  add(values: unknown[], weight?: unknown): boolean {
    const { collector, joiners } = this;
    const { ids, weight: weightColumn } = this.projection;
    let bytes = 0;
    for (const value of values) bytes += Math.min(lengthOf(value), LONGEST_ROW);
    collector.batches.reserve(ESCAPED_BYTES * bytes + this.fixedBytes);
    this.textEnd = this.text.reserve(bytes);
    for (let id = 0, next = 0; id < ids.length; id++)
      for (let part = 0; part < ids[id].columns.length; part++) this.addValue(values[next++], joiners[id], part);
    const isValid = collector.addRow(weightColumn === undefined ? undefined : this.weightOf(weight));
    collector.lineMark = RECORD_LINE;
    collector.endLines(1);
    return isValid;
  }

  private addValue(value: unknown, joiner?: Joiner, part?: number): void {
    const { collector } = this;
    const isInteger =
      typeof value === 'bigint' ? value >= LEAST_INTEGER && value <= MOST_INTEGER : Number.isSafeInteger(value);
    if (typeof value === 'string' || value instanceof Uint8Array) {
      this.addText(value, joiner, part);
    } else if (isInteger) {
      const near = Number(value);
      if (near >= 0 && near < collector.settings.codings[0].codeLimit && !collector.policy.userMarks?.length && !joiner)
        collector.addCode(near);
      else this.addText(String(value), joiner, part);
    } else if (isMissing(value)) {
      collector.addMissing(joiner, part);
    } else {
      this.refuse(faultOf(value), joiner, part);
    }
  }

  /** The part counts as missing, so that the others are not joined to what an earlier row has left there. */
  private refuse(reason: string, joiner?: Joiner, part?: number): void {
    this.collector.fault(reason, 'id');
    this.collector.addMissing(joiner, part);
  }

  private addText(text: string | Uint8Array, joiner?: Joiner, part?: number): void {
    const { collector, textEnd: at } = this;
    const length = lengthOf(text);
    if (length > LONGEST_ROW) {
      this.refuse('an id is longer than 16 MiB', joiner, part);
    } else if (typeof text === 'string' ? text.isWellFormed() : isUtf8(text)) {
      if (typeof text === 'string') heap.bytes.write(text, at, length);
      else heap.bytes.set(text, at);
      this.textEnd += length;
      collector.addId(at, at + length, true, joiner, part);
    } else {
      this.refuse(
        typeof text === 'string' ? 'an id is not Unicode text' : 'an id is binary data, not UTF-8 text',
        joiner,
        part,
      );
    }
  }

  private weightOf(value: unknown): number {
    if (typeof value === 'number' && !Number.isNaN(value)) return value;
    return this.collector.weightOf(value instanceof Uint8Array ? Buffer.from(value).toString() : String(value ?? null));
  }
}

/** Rows that a program gives. Without `targets`, they have one id. */
export const scanValues = (
  { sources, targets, weights }: { sources: unknown[]; targets?: unknown[]; weights?: unknown[] },
  settings: ScanSettings,
): Scanned =>
  withHeap(() => {
    const projection = { ...(targets ? plainIds(0, 1) : plainIds(0)), weight: weights && 2 };
    const collector = new Collector(settings, sources.length, projection.ids.length);
    const rows = new ValueRows(collector, projection);
    for (let row = 0; row < sources.length && !collector.stopped; row++)
      rows.add([sources[row], targets?.[row]], weights?.[row]);
    return collector.finish();
  });
