// Encodes a piece of the output as one row group of a Parquet file. Its values are plain, but for a column of ids that
// repeat, which gets a dictionary.
import { NULL_CELL } from '../assembly/constants.js';
import { copyBytes, heap, kernels, putWords, take, withHeap, wordsAt } from '../engine/index.js';
import { type Cells, forCells } from '../graph/ids/gather.js';
import { bytesOfIds, entryWords, type IdTable } from '../graph/ids/table.js';
import type { Column, Vector } from '../graph/table.js';
import { cellsOf, idsIn, integersIn, numbersIn, selectedRows, textsIn } from '../graph/table.js';
import { plainNumbers } from './arrow.js';
import { type ChunkFacts, ChunkWriter, HYBRID_BYTES } from './chunk.js';
import { PieceBytes, type PieceTask, type WrittenPiece } from './output.js';

export interface RowGroupTask extends PieceTask {
  /** For each column, whether its ids are written as strings. */
  asText: boolean[];
  /** Whether the piece is a whole row group. If it is joined to others, it can have no dictionary. */
  isWhole: boolean;
}

export interface RowGroup extends WrittenPiece {
  chunks: ChunkFacts[];
}

/** Room for a value beyond its entry: a length, and the digits of an integer. */
const VALUE_BYTES = 8;
/** Room for a value of a dictionary, beyond the bytes of its id. */
const ENTRY_BYTES = 4 * entryWords(0) + VALUE_BYTES;
/** More columns of ids are labels at several thresholds, which share most entries, so those are fetched together. */
const MOST_APART = 3;
/** A dictionary pays where at most half of the ids are new. Among the first of a row group, this share of its rows more may be. */
const SLACK = 1 / 64;

/** The ids of a column, and whether they are written as strings. */
interface StoredIds {
  ids: IdTable;
  asText: boolean;
}

function noteNodes({ facts }: ChunkWriter, nodes: Int32Array): void {
  withHeap(() => {
    const at = putWords(nodes);
    const [least, most] = [false, true].map((isMost) => kernels.nodeBound(at, nodes.length, isMost));
    if (most >= 0) Object.assign(facts, { least, most });
  });
}

/** Returns false if the nodes repeat too little for a dictionary. */
function writeIndexed(writer: ChunkWriter, nodes: Int32Array, { ids, asText }: StoredIds): boolean {
  const present = writer.column.isNullable ? nodes.filter((node) => node !== NULL_CELL) : nodes;
  const slack = Math.ceil(SLACK * present.length);
  const bits = Math.ceil(Math.log2(2 * present.length + 2));
  const indices = putWords(present);
  const found = take(4 * present.length);
  const count = kernels.indexNodes(indices, present.length, take(4 * 2 ** bits), bits, found, slack);
  if (count === 0) return false;

  const distinct = wordsAt(found, found + 4 * count).slice();
  const start = take(bytesOfIds(ids, distinct) + ENTRY_BYTES * count);
  let end = start;
  const putBatch = (cells: Cells): void => {
    end = kernels.plainValues(cells.at, cells.count, 1, !ids.words, asText, end);
  };
  forCells(ids, cellsOf(ids, distinct), putBatch, { width: 1, mayHaveNulls: false });
  writer.addDictionary(count, start, end);

  const width = Math.max(32 - Math.clz32(count - 1), 1);
  const isPresent = (row: number): boolean => nodes[row] !== NULL_CELL;
  writer.addPage(nodes.length, isPresent, 1 + HYBRID_BYTES * present.length, (at) => {
    heap.bytes[at] = width;
    return kernels.packHybrid(indices, present.length, width, at + 1);
  });
  return true;
}

function writePlain(writers: ChunkWriter[], values: Int32Array, { ids, asText }: StoredIds): void {
  const width = writers.length;
  const mayHaveNulls = writers.some(({ column }) => column.isNullable);
  const writeBatch = (cells: Cells): void => {
    const count = cells.count / width;
    for (const [i, writer] of writers.entries()) {
      const isPresent = (row: number): boolean => heap.words[(cells.at >> 2) + width * row + i] !== NULL_CELL;
      const putValues = (at: number): number =>
        kernels.plainValues(cells.at + 4 * i, count, width, !ids.words, asText, at);
      writer.addPage(count, isPresent, cells.bytes + VALUE_BYTES * count, putValues);
    }
  };
  forCells(ids, values, writeBatch, { width, mayHaveNulls });
}

function writeIds(writers: ChunkWriter[], vectors: Vector[], rows: Int32Array, task: RowGroupTask): void {
  const [{ column: first }] = writers;
  const stored = { ids: first.ids ?? task.ids, asText: task.asText[task.columns.indexOf(first)] };
  const mayIndex = task.isWhole && writers.length === 1;
  for (const [i, writer] of writers.entries()) {
    const nodes = integersIn(vectors[i], rows);
    noteNodes(writer, nodes);
    if (mayIndex && nodes !== rows && withHeap(() => writeIndexed(writer, nodes, stored))) return;
  }
  writePlain(writers, idsIn(vectors, rows, stored.ids), stored);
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

/** A null is NaN, which no comparison takes. */
function noteNumbers({ facts }: ChunkWriter, numbers: Float64Array): void {
  let { least, most } = facts;
  for (let i = 0; i < numbers.length; i++) {
    if (numbers[i] < least) least = numbers[i];
    if (numbers[i] > most) most = numbers[i];
  }
  Object.assign(facts, { least, most });
}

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
    noteNumbers(writer, numbers);
    const present = isNullable ? numbers.filter((number) => !Number.isNaN(number)) : numbers;
    addPage(plainNumbers[type as keyof typeof plainNumbers](present), (row) => !Number.isNaN(numbers[row]));
  }
}

/** The pages of ids that are fetched together wait here for the turn of their column. */
const waiting: PieceBytes[] = [];

export async function encode(task: RowGroupTask): Promise<RowGroup> {
  const output = await PieceBytes.of(task);
  const { columns, piece } = task;
  const rows = selectedRows(piece);
  const { vectors } = piece.batch;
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
