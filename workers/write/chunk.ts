// Writes the pages of one column in a Parquet row group, compressed with Snappy. The fields of their headers go by their
// numbers in parquet.thrift.
import { Encodings, PageTypes } from 'hyparquet/src/constants.js';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { serializeTCompactProtocol } from 'hyparquet-writer/src/thrift.js';
import { bytesAt, heap, kernels, putWords, take, withHeap } from '../engine/index.js';
import type { Column } from '../graph/table.js';
import type { PieceBytes } from './output.js';

/** What the footer says of a column in a row group. Its least and most are nodes, or the numbers themselves. */
export interface ChunkFacts {
  storedBytes: number;
  bytes: number;
  /** The stored bytes of its dictionary page, which comes first. Without one, it is 0. */
  dictionaryBytes: number;
  nulls: number;
  least: number;
  most: number;
}

/** The most that `packHybrid` takes for a number. */
export const HYBRID_BYTES = 5;
const LENGTH_BYTES = 4;
const [PLAIN, HYBRID, INDICES] = (['PLAIN', 'RLE', 'RLE_DICTIONARY'] as const).map((name) => Encodings.indexOf(name));

export class ChunkWriter {
  readonly facts: ChunkFacts = {
    storedBytes: 0,
    bytes: 0,
    dictionaryBytes: 0,
    nulls: 0,
    least: Infinity,
    most: -Infinity,
  };

  constructor(
    readonly output: PieceBytes,
    readonly column: Column,
  ) {}

  /** Adds the dictionary: so many plain values on the heap. All pages after it hold indices. */
  addDictionary(count: number, start: number, end: number): void {
    this.append(start, end, 'DICTIONARY_PAGE', { field_7: { field_1: count, field_2: PLAIN } });
    this.facts.dictionaryBytes = this.facts.storedBytes;
  }

  /** `putValues` writes the values that are present to the heap, in at most `mostBytes`, and returns their end. */
  addPage(
    rows: number,
    isPresent: (row: number) => boolean,
    mostBytes: number,
    putValues: (at: number) => number,
  ): void {
    const { isNullable } = this.column;
    withHeap(() => {
      const start = take((isNullable ? LENGTH_BYTES + HYBRID_BYTES * rows : 0) + mostBytes);
      const end = putValues(isNullable ? this.putLevels(rows, isPresent, start) : start);
      this.appendData(rows, this.facts.dictionaryBytes > 0, start, end);
    });
  }

  /** Adds a page whose levels and values are encoded already. */
  addEncoded(cells: number, hasIndices: boolean, bytes: Uint8Array): void {
    const start = take(bytes.length);
    heap.bytes.set(bytes, start);
    this.appendData(cells, hasIndices, start, start + bytes.length);
  }

  private appendData(cells: number, hasIndices: boolean, start: number, end: number): void {
    const header = { field_1: cells, field_2: hasIndices ? INDICES : PLAIN, field_3: HYBRID, field_4: HYBRID };
    this.append(start, end, 'DATA_PAGE', { field_5: header });
  }

  /** Writes the definition levels of a page behind their length, and returns their end. */
  private putLevels(rows: number, isPresent: (row: number) => boolean, at: number): number {
    const levels = new Int32Array(rows).map((_, row) => +isPresent(row));
    this.facts.nulls += rows - levels.reduce((sum, level) => sum + level, 0);
    const end = kernels.packHybrid(putWords(levels), rows, 1, at + LENGTH_BYTES);
    heap.bytes.writeUInt32LE(end - at - LENGTH_BYTES, at);
    return end;
  }

  private append(start: number, end: number, type: (typeof PageTypes)[number], fields: object): void {
    const bytes = end - start;
    const packed = take(bytes + Math.ceil(bytes / 6));
    const packedBytes = kernels.snap(start, bytes, packed);
    const rest = bytesAt(kernels.snappedEnd.value, end);
    const storedBytes = packedBytes + rest.length;
    const header = new ByteWriter(64);
    serializeTCompactProtocol(header, {
      field_1: PageTypes.indexOf(type),
      field_2: bytes,
      field_3: storedBytes,
      ...fields,
    });
    for (const part of [header.getBytes(), bytesAt(packed, packed + packedBytes), rest]) this.output.append(part);
    this.facts.storedBytes += header.offset + storedBytes;
    this.facts.bytes += header.offset + bytes;
  }
}
