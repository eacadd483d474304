// Walks over one column of a task, and gives its rows as codes, as spans, as weights, or one by one as values.
import { NAME_BYTES, ValueKind } from '../../assembly/constants.js';
import { bytesAt, configure, heap, kernels, putText, putWords, take } from '../../engine/index.js';
import { arrowColumn } from '../arrow/decoder.js';
import type { Batches } from '../batches.js';
import { MOST_CELLS } from '../field-coder.js';
import type { ColumnType, Slice } from '../parquet/layout.js';
import { type Decoded, type PageSource, parquetColumn, type Values } from '../parquet/pages.js';
import { Fraction } from '../values.js';

/** The rows of a batch. Their names stay in a core's own cache. */
export const BATCH_ROWS = MOST_CELLS;

/** A span, and room for the digits of a number. */
const SPAN_BYTES = 40;
const DAY_MS = 86_400_000;
const JULIAN_1970 = 2_440_588;

const SEQUENCE_TYPE: ColumnType = { kind: ValueKind.int64, size: 8, scale: 0, isUuid: false, depth: 0, isList: false };
const CONSTANT_TYPE: ColumnType = { ...SEQUENCE_TYPE, kind: ValueKind.text, size: 0 };

/** `unscaled` ÷ 10^scale, exactly. */
function decimalOf(unscaled: bigint, scale: number): bigint | Fraction {
  if (scale < 0) return unscaled * 10n ** BigInt(-scale);
  const unit = 10n ** BigInt(scale);
  if (unscaled % unit === 0n) return unscaled / unit;
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  return new Fraction(`${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`);
}

function valueAt({ kind, scale }: ColumnType, values: number, index: number): unknown {
  const { bytes } = heap;
  const [narrow, wide] = [values + 4 * index, values + 8 * index];
  if (kind === ValueKind.int32) return decimalOf(BigInt(bytes.readInt32LE(narrow)), scale);
  if (kind === ValueKind.uint32) return bytes.readUInt32LE(narrow);
  if (kind === ValueKind.int64) return decimalOf(bytes.readBigInt64LE(wide), scale);
  if (kind === ValueKind.uint64) return bytes.readBigUInt64LE(wide);
  if (kind === ValueKind.float) return bytes.readFloatLE(narrow);
  if (kind === ValueKind.double) return bytes.readDoubleLE(wide);
  if (kind === ValueKind.date)
    return new Date(DAY_MS * bytes.readInt32LE(narrow)).toJSON()?.split('T')[0] ?? bytes.readInt32LE(narrow);
  const start = bytes.readUInt32LE(wide);
  const span = bytesAt(start, start + bytes.readUInt32LE(wide + 4));
  if (kind === ValueKind.half) return kernels.halfValue(bytes.readUInt16LE(start));
  if (kind === ValueKind.int96)
    return decimalOf(BigInt((span.readInt32LE(8) - JULIAN_1970) * DAY_MS) * 1_000_000n + span.readBigInt64LE(0), 3);
  if (kind === ValueKind.json) return JSON.parse(span.toString());
  if (kind === ValueKind.text) return Uint8Array.from(span);
  return decimalOf(BigInt.asIntN(8 * span.length, BigInt(`0x0${span.toString('hex')}`)), scale);
}

export class ColumnReader {
  /** Where `fill` and `fillCodes` leave a batch. */
  readonly output = take(SPAN_BYTES * BATCH_ROWS);
  readonly type: ColumnType;
  /** Decodes one of the stored pages. */
  private readonly decode?: (page: number) => Decoded;
  private dictionary: Values = { at: 0, textBytes: 0 };
  private readonly entries: number = 0;
  /** The code of each value of the dictionary, and which spellings were plain when they were made. */
  private dictionaryCodes = { at: 0, spellings: -1 };
  private page: Decoded = { indices: 0, count: 0 };
  private pages = 0;
  /** The next row of the page, and the number of its rows. */
  private row = 0;
  private rows = 0;

  constructor(
    private readonly source: Slice,
    file?: PageSource,
  ) {
    this.type = 'type' in source ? source.type : 'step' in source ? SEQUENCE_TYPE : CONSTANT_TYPE;
    if ('step' in source) {
      this.page.values = { at: take(8 * BATCH_ROWS), textBytes: 0 };
    } else if ('constant' in source) {
      // A dictionary of one value, which every row picks.
      const textBytes = Buffer.byteLength(source.constant);
      this.dictionary = { at: putWords([putText(source.constant) + 8, textBytes]), textBytes };
      this.entries = 1;
      this.dictionaryCodes.at = take(4);
      this.page.indices = putWords(new Int32Array(BATCH_ROWS));
    } else {
      const stored = 'arrays' in source ? arrowColumn(source) : parquetColumn(source, file as PageSource);
      this.decode = stored.decode;
      this.dictionary = stored.dictionary ?? this.dictionary;
      this.entries = stored.entries;
      this.dictionaryCodes.at = take(4 * this.entries);
    }
  }

  /** In a list, so many rows start in the first page before the first of the task. */
  get rowsBefore(): number {
    return 'type' in this.source && this.type.isList ? this.source.skip : 0;
  }

  /** The cells that are left of the current page, which is the next one if there were none. A list may have no more. */
  available(): number {
    const { source } = this;
    if (this.row < this.rows) return this.rows - this.row;
    if ('constant' in source) {
      [this.row, this.rows] = [0, BATCH_ROWS];
    } else if ('step' in source) {
      const numbers = new BigInt64Array(heap.bytes.buffer, this.page.values?.at, BATCH_ROWS);
      for (let i = 0; i < BATCH_ROWS; i++)
        numbers[i] = source.first + source.step * BigInt(this.pages * BATCH_ROWS + i);
      [this.row, this.rows] = [0, BATCH_ROWS];
    } else if (source.type.isList && this.pages === ('arrays' in source ? source.arrays : source.pages).length) {
      return 0;
    } else {
      this.page = this.decode?.(this.pages) as Decoded;
      [this.row, this.rows] = [this.pages === 0 && !source.type.isList ? source.skip : 0, this.page.count];
    }
    this.pages++;
    return this.rows - this.row;
  }

  advance(rows: number): void {
    this.row += rows;
  }

  /**
   * Interns the dictionary if the page uses it, unless that was done under these `spellings`.
   * Returns the most bytes of names that a batch of the page can add.
   */
  prepareCodes(batches: Batches, spellings: number): number {
    const { type, dictionary, dictionaryCodes, entries } = this;
    const roomFor = ({ textBytes }: Values): number => textBytes + NAME_BYTES * BATCH_ROWS;
    if (this.page.values) return roomFor(this.page.values);
    if (dictionaryCodes.spellings === spellings) return 0;
    dictionaryCodes.spellings = spellings;
    batches.reserve(roomFor(dictionary));
    for (let from = 0; from < entries && batches.overflow === undefined; from += BATCH_ROWS) {
      const count = Math.min(BATCH_ROWS, entries - from);
      const codes = dictionaryCodes.at + 4 * from;
      configure({ valueKind: type.kind, valueScale: type.scale });
      kernels.columnCodes(dictionary.at, 0, from, from + count, codes);
      batches.end([codes], count);
    }
    return 0;
  }

  fillCodes(count: number): void {
    if (this.page.values) this.fill(kernels.columnCodes, count);
    else this.fill(kernels.columnCodes, count, ValueKind.code, this.dictionaryCodes.at);
  }

  /** Runs a kernel of assembly/columns.ts on the next rows, which it leaves at `output`. */
  fill<T>(kernel: (...args: number[]) => T, count: number, valueKind = this.type.kind, at?: number): T {
    const { values = this.dictionary, indices } = this.page;
    configure({ valueKind, valueScale: this.type.scale });
    return kernel(at ?? values.at, indices, this.row, this.row + count, this.output);
  }

  /** Whether a row starts with the cell that is `ahead` of the next. */
  startsRow(ahead: number): boolean {
    const { repeats } = this.page;
    return repeats === undefined || heap.words[(repeats >> 2) + this.row + ahead] === 0;
  }

  /** The value of the row that is `ahead` of the next. */
  value(ahead: number): unknown {
    const { values = this.dictionary, indices } = this.page;
    const row = this.row + ahead;
    const index = indices === 0 ? row : heap.words[(indices >> 2) + row];
    return index < 0 ? null : valueAt(this.type, values.at, index);
  }
}
