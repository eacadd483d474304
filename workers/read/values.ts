// Judges rows that arrive as JavaScript values: a program's arrays, JSON Lines, and the rows of Parquet that are not plain.
import { isUtf8 } from 'node:buffer';
import { LONGEST_ROW } from '../assembly/constants.js';
import { heap, Region, withHeap } from '../engine/index.js';
import { NAME_BYTES, type ParseSettings } from './batches.js';
import { Collector } from './collector.js';
import { ESCAPED_BYTES, type Joiner, joinersOf } from './join.js';
import { type IdColumns, type Parsed, plainIds } from './layout.js';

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

/** The value of a key as text. Bytes that are no text are given in hexadecimal, as hashes often need. */
function sharedText(value: unknown): unknown {
  if (value instanceof Uint8Array)
    return isUtf8(value) && !value.includes(0) ? value : `0x${Buffer.from(value).toString('hex')}`;
  if (isMissing(value)) return '';
  const isRounded = typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return isRounded || (typeof value === 'object' && !(value instanceof Fraction)) ? value : String(value);
}

/** Why a value that is neither text nor a 64-bit integer cannot be taken. */
function faultOf(value: unknown, isShared = false): string {
  if (typeof value === 'number')
    return `the ${isShared ? 'key' : 'id'} ${value} is not an integer that a floating-point number holds exactly`;
  if (value instanceof Fraction) return `the id ${value} is not an integer`;
  return isShared
    ? 'a key is an object, a list of lists, or a list beside another part'
    : 'an id is neither a 64-bit integer nor text';
}

export class ValueRows {
  private readonly text = new Region();
  /** Where the next text goes. The parts of an id stand there together. */
  private textEnd = 0;
  private readonly joiners: (Joiner | undefined)[];

  constructor(
    private readonly collector: Collector,
    private readonly ids: IdColumns[],
    private readonly hasWeight = false,
  ) {
    this.joiners = joinersOf(ids);
    collector.batches.reserve(BATCH_BYTES);
  }

  /** `values` has the parts of each id in turn. A key may be a list. Returns whether the row is valid. */
  add(values: unknown[], weight?: unknown): boolean {
    const { collector } = this;
    this.addIds(values);
    const number = this.hasWeight ? this.weightOf(weight) : undefined;
    const isValid = collector.endRow();
    collector.noteRecord(isValid);
    if (isValid) collector.addRow(this.ids, number);
    collector.parsed.lines++;
    return isValid;
  }

  /** Puts the codes of the values in the collector's row. */
  addIds(values: unknown[]): void {
    const { ids, joiners, collector } = this;
    if (!joiners.some(Boolean)) {
      const bytes = Math.min(lengthOf(values[0]) + lengthOf(values[1]), 2 * LONGEST_ROW);
      collector.batches.reserve(bytes + 2 * NAME_BYTES);
      this.textEnd = this.text.reserve(bytes);
      for (let id = 0; id < ids.length; id++) this.addValue(values[id]);
      return;
    }
    const names = this.namesIn(values);
    let [textBytes, nameBytes] = [0, 0];
    for (const { joiner, parts } of names) {
      for (const value of parts) textBytes += Math.min(lengthOf(value), LONGEST_ROW);
      nameBytes += joiner?.fixedBytes ?? NAME_BYTES;
    }
    collector.batches.reserve(ESCAPED_BYTES * textBytes + nameBytes);
    this.textEnd = this.text.reserve(textBytes);
    for (const { joiner, parts } of names) {
      for (const [part, value] of parts.entries()) this.addValue(value, joiner, part);
    }
  }

  /** The ids of a row, and each of its shared values once. */
  private namesIn(values: unknown[]): { joiner?: Joiner; parts: unknown[] }[] {
    const seen = new Set<string>();
    let next = 0;
    return this.ids.flatMap(({ columns, isShared, prefix }, id) => {
      const [own, joiner] = [values.slice(next, next + columns.length), this.joiners[id]];
      next += columns.length;
      if (!isShared) return [{ joiner, parts: own }];
      const keys = own.length > 1 ? [own.map(sharedText)] : own.flat().map((value) => [sharedText(value)]);
      const isNew = (parts: unknown[]): boolean => seen.size < seen.add(`${prefix}\0${parts.join('\0')}`).size;
      return keys.filter(isNew).map((parts) => ({ joiner, parts }));
    });
  }

  private addValue(value: unknown, joiner?: Joiner, part?: number): void {
    const { collector } = this;
    const { codeLimit, missingMarks } = collector.rules;
    const isInteger =
      typeof value === 'bigint' ? value >= LEAST_INTEGER && value <= MOST_INTEGER : Number.isSafeInteger(value);
    if (typeof value === 'string' || value instanceof Uint8Array) {
      this.addText(value, joiner, part);
    } else if (isInteger) {
      const near = Number(value);
      if (near >= 0 && near < codeLimit && !missingMarks?.length && !joiner) collector.addCode(near);
      else this.addText(String(value), joiner, part);
    } else if (isMissing(value)) {
      collector.addMissing(joiner, part);
    } else {
      this.refuse(faultOf(value, joiner?.id.isShared), joiner, part);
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

/** Without `targets`, the values are nodes. */
export const parseValues = (
  { sources, targets, weights }: { sources: unknown[]; targets?: unknown[]; weights?: unknown[] },
  settings: ParseSettings,
): Parsed =>
  withHeap(() => {
    const collector = new Collector(settings, sources.length);
    const rows = new ValueRows(collector, targets ? plainIds(0, 1) : plainIds(0), weights !== undefined);
    for (let row = 0; row < sources.length && !collector.stopped; row++)
      rows.add([sources[row], targets?.[row]], weights?.[row]);
    return collector.finish();
  });
