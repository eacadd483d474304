// Encodes a piece of the output as the body of an Arrow record batch.
import { bytesAt, kernels, startsOf, take, withHeap } from '../engine/index.js';
import { type Cells, forCells } from '../graph/ids/gather.js';
import type { IdTable } from '../graph/ids/table.js';
import type { Column, DataType, Vector } from '../graph/table.js';
import { idsIn, integersIn, numbersIn, selectedRows, textsIn } from '../graph/table.js';
import { PieceBytes, type TableTask, type WrittenPiece } from './output.js';

/** What the header of a record batch says of its body. */
export interface BodyFacts {
  nodes: { length: number; nullCount: number }[];
  buffers: { offset: number; length: number }[];
  variadicBufferCounts: number[];
}

export type WrittenBody = WrittenPiece & BodyFacts;

const ALIGNMENT = 64;
const PADDING = new Uint8Array(ALIGNMENT);
/** In a batch whose buffers are compressed, this marks one that is not. */
const PLAIN_MARK = new Uint8Array(8).fill(0xff);
/** The most that a value takes beyond its entry. */
const VALUE_BYTES = 24;

export class BatchBody implements BodyFacts {
  readonly nodes: BodyFacts['nodes'] = [];
  readonly buffers: BodyFacts['buffers'] = [];
  readonly variadicBufferCounts: number[] = [];
  private readonly output: PieceBytes;
  private length = 0;

  constructor(
    spare?: Uint8Array,
    private readonly isCompressed = false,
  ) {
    this.output = new PieceBytes(spare);
  }

  /** Adds the next buffer, whose bytes `write` appends. */
  addParts(write: (append: (bytes: ArrayBufferView) => void) => void): void {
    const offset = this.length;
    const append = ({ buffer, byteOffset, byteLength }: ArrayBufferView): void => {
      this.output.append(new Uint8Array(buffer, byteOffset, byteLength));
      this.length += byteLength;
    };
    if (this.isCompressed) append(PLAIN_MARK);
    write(append);
    this.buffers.push({ offset, length: this.length - offset });
    append(PADDING.subarray(0, -this.length & (ALIGNMENT - 1)));
  }

  add(bytes: ArrayBufferView): void {
    this.addParts((append) => append(bytes));
  }

  /** Starts the next array, with the bits that tell which of its rows have a value. Without `isPresent`, all do. */
  addArray(length: number, isPresent?: (row: number) => boolean): void {
    const bits = bitsOf(isPresent ? length : 0, isPresent ?? Boolean);
    let nullCount = 0;
    for (let row = 0; isPresent && row < length; row++) nullCount += ~(bits[row >> 3] >> (row & 7)) & 1;
    this.nodes.push({ length, nullCount });
    if (nullCount > 0) this.add(bits);
    else this.buffers.push({ offset: this.length, length: 0 });
  }

  finish(rows: number): WrittenBody {
    const { nodes, buffers, variadicBufferCounts } = this;
    return { bytes: this.output.finish(), rows, nodes, buffers, variadicBufferCounts };
  }
}

export function bitsOf(length: number, isSet: (place: number) => boolean): Uint8Array {
  const bits = new Uint8Array((length + 7) >> 3);
  for (let place = 0; place < length; place++) bits[place >> 3] |= +isSet(place) << (place & 7);
  return bits;
}

/** Numbers as Arrow stores them, which are also the plain values of Parquet. */
export const plainNumbers: Record<Exclude<DataType, 'id' | 'text'>, (numbers: Float64Array) => ArrayBufferView> = {
  double: (numbers) => numbers,
  int32: (numbers) => new Int32Array(numbers),
  int64(numbers) {
    const halves = new Uint32Array(2 * numbers.length);
    for (let i = 0; i < numbers.length; i++) {
      halves[2 * i] = numbers[i];
      halves[2 * i + 1] = Math.floor(numbers[i] / 2 ** 32);
    }
    return halves;
  },
  boolean: (numbers) => bitsOf(numbers.length, (row) => numbers[row] === 1),
};

/** The offsets of text are known last. So they lie behind it, though the header lists them first. */
function addIds(
  body: BatchBody,
  { isNullable = false }: Column,
  vector: Vector,
  rows: Int32Array,
  ids: IdTable,
  asText: boolean,
): void {
  const nodes = integersIn(vector, rows);
  body.addArray(rows.length, isNullable ? (row) => nodes[row] >= 0 : undefined);
  const offsets = asText ? take(4 * (rows.length + 1)) : 0;
  let length = 0;
  body.addParts((append) => {
    const visit = (cells: Cells, from: number): void => {
      const start = take(cells.bytes + VALUE_BYTES * cells.count);
      const end = kernels.arrowValues(
        cells.at,
        cells.count,
        !ids.words,
        offsets && offsets + 4 * (from + 1),
        length,
        start,
      );
      append(bytesAt(start, end));
      length += end - start;
    };
    forCells(ids, idsIn([vector], rows, ids), visit, { width: 1, mayHaveNulls: isNullable });
  });
  if (!asText) return;
  if (length >= 2 ** 31) throw new RangeError('the ids of one Arrow batch take more than 2 GiB');
  body.add(bytesAt(offsets, offsets + 4 * (rows.length + 1)).fill(0, 0, 4));
  body.buffers.push(...body.buffers.splice(-2).reverse());
}

function addValues(body: BatchBody, { type, isNullable }: Column, vector: Vector, rows: Int32Array): void {
  if (type === 'text') {
    const texts = textsIn(vector, rows);
    body.addArray(rows.length, (row) => texts[row] !== null);
    body.add(Int32Array.from(startsOf([...texts.map((text) => Buffer.byteLength(text ?? '')), 0])));
    body.add(Buffer.from(texts.join('')));
  } else {
    const numbers = numbersIn(vector, rows);
    body.addArray(rows.length, isNullable ? (row) => !Number.isNaN(numbers[row]) : undefined);
    body.add(plainNumbers[type as keyof typeof plainNumbers](numbers));
  }
}

export interface ArrowTask extends TableTask {
  /** For each column, whether its ids are written as strings. */
  asText: boolean[];
  spare?: Uint8Array;
}

/** Returns the number of rows. */
export function addColumns(body: BatchBody, { columns, piece, ids, asText }: ArrowTask): number {
  const rows = selectedRows(piece);
  for (const [i, column] of columns.entries()) {
    const vector = piece.batch.vectors[i];
    if (column.type === 'id') withHeap(() => addIds(body, column, vector, rows, column.ids ?? ids, asText[i]));
    else addValues(body, column, vector, rows);
  }
  return rows.length;
}

export function encode(task: ArrowTask): WrittenBody {
  const body = new BatchBody(task.spare);
  return body.finish(addColumns(body, task));
}
