// Encodes a piece of the output as one row group of a Parquet file: plain values, in pages compressed with Snappy.
import { Encodings, PageTypes } from 'hyparquet/src/constants.js';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { serializeTCompactProtocol } from 'hyparquet-writer/src/thrift.js';
import { copyBytes } from '../engine/arrays.js';
import { bytesAt, heap, take, withHeap } from '../engine/heap.js';
import { kernels } from '../engine/kernels.js';
import type { Cells } from '../graph/ids/gather.js';
import { forCells } from '../graph/ids/gather.js';
import type { Extra, ExtraKind, Rows } from '../graph/table.js';
import { rowsOf, valuesOf } from '../graph/table.js';
import type { PieceTask, WrittenPiece } from './output.js';
import { PieceBytes } from './output.js';

export interface RowGroupTask extends PieceTask {
  /** Whether ids are written as strings. */
  asText: boolean;
  extraKinds: ExtraKind[];
}

/** What the footer says of a column in a row group. Its least and most are nodes, or the numbers themselves. */
export interface ChunkFacts {
  storedBytes: number;
  bytes: number;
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

/** Appends the page of `count` values that are on the heap from `start` to `end`. */
function writePage(output: PieceBytes, facts: ChunkFacts, start: number, end: number, count: number): void {
  const bytes = end - start;
  const packed = take(bytes + Math.ceil(bytes / 6));
  const storedBytes = kernels.snap(start, bytes, packed);
  const [plain, levels] = [Encodings.indexOf('PLAIN'), Encodings.indexOf('RLE')];
  const header = new ByteWriter(64);
  serializeTCompactProtocol(header, {
    field_1: PageTypes.indexOf('DATA_PAGE'),
    field_2: bytes,
    field_3: storedBytes,
    field_5: { field_1: count, field_2: plain, field_3: levels, field_4: levels },
  });
  output.append(header.getBytes());
  output.append(bytesAt(packed, packed + storedBytes));
  facts.storedBytes += header.offset + storedBytes;
  facts.bytes += header.offset + bytes;
}

/** Facts with the range of every `step`-th number from `first` on, and no bytes yet. */
function newFacts(numbers: Int32Array | Float64Array, first: number, step: number): ChunkFacts {
  let least = numbers[first];
  let most = least;
  for (let i = first; i < numbers.length; i += step) {
    if (numbers[i] < least) least = numbers[i];
    if (numbers[i] > most) most = numbers[i];
  }
  return { storedBytes: 0, bytes: 0, least, most };
}

/** The pages of later columns wait here for those of the earlier ones. */
const waiting: PieceBytes[] = [];

/** Writes `count` columns of ids from `first` on: one, or all. */
function writeIds(
  output: PieceBytes,
  { ids, asText }: RowGroupTask,
  { nodes, width }: Rows,
  first: number,
  count: number,
): ChunkFacts[] {
  const facts = Array.from({ length: count }, (_, i) => newFacts(nodes, first + i, width));
  while (waiting.length < count - 1) waiting.push(new PieceBytes());
  const outputs = [output, ...waiting.slice(0, count - 1)];
  const writeBatch = (cells: Cells): void => {
    const rows = cells.count / count;
    const start = take(cells.bytes + VALUE_BYTES * rows);
    for (const [i, own] of outputs.entries()) {
      const end = kernels.plainValues(cells.at + 4 * i, rows, count, !ids.words, asText, start);
      withHeap(() => writePage(own, facts[i], start, end, rows));
    }
  };
  forCells(ids.words, valuesOf(nodes, ids.values, first, width / count), writeBatch, count);
  for (const later of outputs.slice(1)) output.append(later.finish());
  return facts;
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

function plainCounts(counts: Float64Array): Uint32Array {
  const halves = new Uint32Array(2 * counts.length);
  for (let i = 0; i < counts.length; i++) {
    halves[2 * i] = counts[i];
    halves[2 * i + 1] = counts[i] / 2 ** 32;
  }
  return halves;
}

function writeExtra(output: PieceBytes, values: Extra, kind: ExtraKind): ChunkFacts {
  const facts = newFacts(Array.isArray(values) ? new Int32Array(1) : values, 0, 1);
  const plain = Array.isArray(values) ? plainText(values) : kind === 'count' ? plainCounts(values) : values;
  withHeap(() => {
    const start = take(plain.byteLength);
    copyBytes(plain, heap.bytes, start);
    writePage(output, facts, start, start + plain.byteLength, values.length);
  });
  return facts;
}

export async function encode(task: RowGroupTask): Promise<RowGroup> {
  const output = await PieceBytes.of(task);
  const rows = rowsOf(task.piece);
  const { nodes, width, extras } = rows;
  const together = width > MOST_APART ? width : 1;
  const chunks = Array.from({ length: width / together }, (_, i) => writeIds(output, task, rows, i, together)).flat();
  chunks.push(...extras.map((values, i) => writeExtra(output, values, task.extraKinds[i])));
  return { bytes: output.finish(), rows: nodes.length / width, chunks };
}
