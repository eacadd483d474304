// The footer of a Parquet file. Most of it describes each column in each row group. Those descriptions are only
// stepped over here, and the few that belong to the chosen columns are decoded when their row group is read.
import type { CompressionCodec } from 'hyparquet';
import { CompressionCodecs } from 'hyparquet/src/constants.js';
import { deserializeTCompactProtocol, readZigZagBigInt } from 'hyparquet/src/thrift.js';
import { bufferOf, type Range } from '../../engine/index.js';
import { ThriftReader } from './thrift.js';

/** The footer's length and the magic number. */
export const TAIL_BYTES = 8;
/** The numbers of some fields in parquet.thrift. */
const [SCHEMA, ROW_GROUPS, COLUMNS, NUM_ROWS] = [2, 4, 1, 3];

/** A structure of Parquet, with its fields by number. */
export type Structure = Record<`field_${number}`, unknown>;

/** The bytes of one column in one row group. */
export interface StoredChunk extends Range {
  path: string[];
  codec: CompressionCodec;
  cells: number;
  isEncrypted: boolean;
  /** Its least and its greatest value, if its statistics have them. */
  bounds: Uint8Array[];
}

export interface StoredGroup {
  rows: number;
  /** The rows of the file above it. */
  before: number;
  /** Where the description of each column starts in the footer. */
  columns: number[];
}

export interface FooterParts {
  rows: number;
  groups: StoredGroup[];
  /** The bytes that describe those, and those of the schema. */
  groupBytes: Range;
  schema: Uint8Array;
}

/** Adds the row group at which the reader stands. */
function addGroup(reader: ThriftReader, parts: FooterParts): void {
  const columns: number[] = [];
  let rows = Number.NaN;
  const noteColumn = (): void => {
    columns.push(reader.offset);
    reader.structure();
  };
  reader.structure((field, skip) => {
    if (field === COLUMNS) reader.list(noteColumn);
    else if (field === NUM_ROWS) rows = Number(readZigZagBigInt(reader));
    else skip();
  });
  parts.groups.push({ rows, before: parts.rows, columns });
  parts.rows += rows;
}

export function partsOfFooter(bytes: Uint8Array): FooterParts {
  const reader = new ThriftReader(bytes);
  const parts: FooterParts = { rows: 0, groups: [], groupBytes: { from: 0, to: 0 }, schema: new Uint8Array() };
  let declared = 0;
  reader.structure((field, skip) => {
    const from = reader.offset;
    if (field === ROW_GROUPS) reader.list(() => addGroup(reader, parts));
    else if (field === NUM_ROWS) declared = Number(readZigZagBigInt(reader));
    else skip();
    if (field === ROW_GROUPS) parts.groupBytes = { from, to: reader.offset };
    if (field === SCHEMA) parts.schema = bytes.subarray(from, reader.offset);
  });
  // Some writers leave the total at 0.
  if (!parts.groups.every(({ rows }) => rows >= 0) || (declared !== 0 && parts.rows !== declared))
    throw new Error(`its row groups do not add up to ${declared} rows`);
  return parts;
}

/** Gives nothing if the row group lacks the column at this place, or keeps it in another file. */
export function chunkAt(bytes: Uint8Array, { columns }: StoredGroup, leaf: number): StoredChunk | undefined {
  const chunk: Structure =
    leaf < columns.length ? deserializeTCompactProtocol(new ThriftReader(bytes, columns[leaf])) : {};
  const metadata = chunk.field_3 as Structure | undefined;
  if (!metadata || (chunk.field_1 as Uint8Array | undefined)?.length) return undefined;
  const [cells, length, dataAt, dictionaryAt] = [5, 7, 9, 11].map((field) => Number(metadata[`field_${field}`]));
  // Some writers give 0 for an offset that they do not have.
  const from = dictionaryAt && (!dataAt || dictionaryAt < dataAt) ? dictionaryAt : dataAt;
  const path = (metadata.field_3 as Uint8Array[]).map((name) => String(bufferOf(name)));
  const codec = CompressionCodecs[metadata.field_4 as number];
  const statistics = (metadata.field_12 ?? {}) as Structure;
  // Old writers have them in the first two fields.
  const bounds = [statistics.field_6 ?? statistics.field_2, statistics.field_5 ?? statistics.field_1].filter(
    (bound) => bound instanceof Uint8Array,
  );
  return { from, to: from + length, path, codec, cells, bounds, isEncrypted: chunk.field_8 !== undefined };
}
