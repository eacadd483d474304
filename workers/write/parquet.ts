// Encodes a piece of the output as one row group of a Parquet file: plain values, in pages compressed with Snappy.
import { Encodings, PageTypes } from 'hyparquet/src/constants.js';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import { serializeTCompactProtocol } from 'hyparquet-writer/src/thrift.js';
import { NULL_CELL } from '../assembly/constants.js';
import { bytesAt, copyBytes, heap, kernels, take, withHeap } from '../engine/index.js';
import { type Cells, forCells } from '../graph/ids/gather.js';
import type { Column, DataType, Vector } from '../graph/table.js';
import { idsIn, integersIn, numbersIn, selectedRows, textsIn } from '../graph/table.js';
import { PieceBytes, type PieceTask, type WrittenPiece } from './output.js';

export interface RowGroupTask extends PieceTask {
  /** For each column, whether its ids are written as strings. */
  asText: boolean[];
}

/** What the footer says of a column in a row group. Its least and most are nodes, or the numbers themselves. */
export interface ChunkFacts {
  storedBytes: number;
  bytes: number;
  nulls: number;
  least: number;
  most: number;
}

export interface RowGroup extends WrittenPiece {
  chunks: ChunkFacts[];
}

/** Room for a value beyond its entry: a length, and the digits of an integer. */
const VALUE_BYTES = 8;
/** More columns of ids are labels at several thresholds, which share most entries, so those are fetched together. */
const MOST_APART = 3;

/** The pages of one column in a row group. */
class ChunkWriter {
  readonly facts: ChunkFacts = { storedBytes: 0, bytes: 0, nulls: 0, least: Infinity, most: -Infinity };

  constructor(
    readonly output: PieceBytes,
    readonly column: Column,
  ) {}

  /** Takes in the range of the numbers from `lowest` up, which leaves out the nulls. */
  noteRange(numbers: Int32Array | Float64Array, lowest: number): void {
    let { least, most } = this.facts;
    for (let i = 0; i < numbers.length; i++) {
      const number = numbers[i];
      if (number < least && number >= lowest) least = number;
      if (number > most) most = number;
    }
    Object.assign(this.facts, { least, most });
  }

  /** `putValues` writes the values that are present to the heap, in at most `mostBytes`, and returns their end. */
  addPage(
    rows: number,
    isPresent: (row: number) => boolean,
    mostBytes: number,
    putValues: (at: number) => number,
  ): void {
    const levels = this.column.isNullable ? this.levelsOf(rows, isPresent) : new Uint8Array();
    withHeap(() => {
      const start = take(levels.length + mostBytes);
      heap.bytes.set(levels, start);
      const bytes = putValues(start + levels.length) - start;
      const packed = take(bytes + Math.ceil(bytes / 6));
      const storedBytes = kernels.snap(start, bytes, packed);
      const [plain, hybrid] = [Encodings.indexOf('PLAIN'), Encodings.indexOf('RLE')];
      const header = new ByteWriter(64);
      serializeTCompactProtocol(header, {
        field_1: PageTypes.indexOf('DATA_PAGE'),
        field_2: bytes,
        field_3: storedBytes,
        field_5: { field_1: rows, field_2: plain, field_3: hybrid, field_4: hybrid },
      });
      this.output.append(header.getBytes());
      this.output.append(bytesAt(packed, packed + storedBytes));
      this.facts.storedBytes += header.offset + storedBytes;
      this.facts.bytes += header.offset + bytes;
    });
  }

  /** The definition levels of a page, behind their length. */
  private levelsOf(rows: number, isPresent: (row: number) => boolean): Uint8Array {
    const present = new Uint8Array(rows).map((_, row) => +isPresent(row));
    this.facts.nulls += rows - present.reduce((sum, level) => sum + level, 0);
    const levels = new ByteWriter();
    levels.appendUint32(0);
    const length = writeRleBitPackedHybrid(levels, present, 1);
    levels.view.setUint32(0, length, true);
    return levels.getBytes();
  }
}

function writeIds(writers: ChunkWriter[], vectors: Vector[], rows: Int32Array, task: RowGroupTask): void {
  const [{ column: first }] = writers;
  const [ids, asText] = [first.ids ?? task.ids, task.asText[task.columns.indexOf(first)]];
  const [width, mayHaveNulls] = [vectors.length, writers.some(({ column }) => column.isNullable)];
  for (const [i, writer] of writers.entries()) writer.noteRange(integersIn(vectors[i], rows), 0);
  const writeBatch = (cells: Cells): void => {
    const count = cells.count / width;
    for (const [i, writer] of writers.entries()) {
      const isPresent = (row: number): boolean => heap.words[(cells.at >> 2) + width * row + i] !== NULL_CELL;
      const putValues = (at: number): number =>
        kernels.plainValues(cells.at + 4 * i, count, width, !ids.words, asText, at);
      writer.addPage(count, isPresent, cells.bytes + VALUE_BYTES * count, putValues);
    }
  };
  forCells(ids, idsIn(vectors, rows, ids), writeBatch, { width, mayHaveNulls });
}

function plainText(texts: string[]): Buffer {
  const plain = Buffer.alloc(texts.reduce((sum, text) => sum + 4 + Buffer.byteLength(text), 0));
  let at = 0;
  for (const text of texts) {
    const length = plain.write(text, at + 4);
    at = plain.writeUInt32LE(length, at) + length;
  }
  return plain;
}

const plainNumbers: Record<Exclude<DataType, 'id' | 'text'>, (numbers: Float64Array) => ArrayBufferView> = {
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
  boolean(numbers) {
    const bits = new Uint8Array(Math.ceil(numbers.length / 8));
    for (let i = 0; i < numbers.length; i++) bits[i >> 3] |= numbers[i] << (i & 7);
    return bits;
  },
};

/** Writes a column that holds no ids, as one page. */
function writeValues(writer: ChunkWriter, { type, isNullable }: Column, vector: Vector, rows: Int32Array): void {
  const addPage = (plain: ArrayBufferView, isPresent: (row: number) => boolean): void =>
    writer.addPage(rows.length, isPresent, plain.byteLength, (at) => {
      copyBytes(plain, heap.bytes, at);
      return at + plain.byteLength;
    });
  if (type === 'text') {
    const texts = textsIn(vector, rows);
    addPage(plainText(texts.filter((text) => text !== null)), (row) => texts[row] !== null);
  } else {
    const numbers = numbersIn(vector, rows);
    writer.noteRange(numbers, -Infinity);
    const present = isNullable ? numbers.filter((number) => !Number.isNaN(number)) : numbers;
    addPage(plainNumbers[type as keyof typeof plainNumbers](present), (row) => !Number.isNaN(numbers[row]));
  }
}

/** The pages of ids that are fetched together wait here for the turn of their column. */
const waiting: PieceBytes[] = [];

export async function encode(task: RowGroupTask): Promise<RowGroup> {
  const output = await PieceBytes.of(task);
  const { columns, piece } = task;
  const [rows, { vectors }] = [selectedRows(piece), piece.batch];
  const isId = (_: unknown, i: number): boolean => columns[i].type === 'id';
  const areTogether = columns.filter(isId).length > MOST_APART && !columns.some(({ ids }) => ids);
  while (areTogether && waiting.length < columns.length) waiting.push(new PieceBytes());
  const writers = columns.map((column, i) => new ChunkWriter(areTogether ? waiting[i] : output, column));
  if (areTogether) writeIds(writers.filter(isId), vectors.filter(isId), rows, task);
  for (const [i, writer] of rows.length > 0 ? writers.entries() : []) {
    if (columns[i].type !== 'id') writeValues(writer, columns[i], vectors[i], rows);
    else if (!areTogether) writeIds([writer], [vectors[i]], rows, task);
    if (areTogether) output.append(writer.output.finish());
  }
  return { bytes: output.finish(), rows: rows.length, chunks: writers.map(({ facts }) => facts) };
}
