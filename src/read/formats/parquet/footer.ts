// The footer of a Parquet file. Most of it describes each column in each row group. Those descriptions are only
// stepped over here, and the few that belong to the chosen columns are decoded when their row group is read.
import type { CompressionCodec, FileMetaData } from 'hyparquet';
import { CompressionCodecs } from 'hyparquet/src/constants.js';
import { parquetMetadata } from 'hyparquet/src/metadata.js';
import { deserializeTCompactProtocol, readZigZagBigInt } from 'hyparquet/src/thrift.js';
import { withFile } from '../../../../workers/read/file.js';
import { type CcfError, foreignFormat, type Job, type Range, sumOf } from '../../../engine/index.js';
import type { WholeFile } from '../../bytes/whole.js';
import { STRUCT, ThriftReader } from './thrift.js';

/** The footer's length and the magic number. */
const TAIL_BYTES = 8;
/** The numbers of some fields in parquet.thrift. */
const [ROW_GROUPS, COLUMNS, NUM_ROWS] = [4, 1, 3];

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
  /** Where the description of each column starts in the footer. */
  columns: Int32Array;
}

export interface Footer {
  /** Without its row groups. */
  metadata: FileMetaData;
  groups: StoredGroup[];
  bytes: Buffer;
  stored: WholeFile;
}

function groupIn(reader: ThriftReader): StoredGroup {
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
  return { rows, columns: Int32Array.from(columns) };
}

/** `bytes` end in the tail. */
function parseFooter(bytes: Buffer, stored: WholeFile): Footer {
  const [reader, groups] = [new ThriftReader(bytes), [] as StoredGroup[]];
  let rest = bytes;
  const readGroups = (): void => {
    const start = reader.offset;
    reader.list(() => groups.push(groupIn(reader)));
    rest = Buffer.concat([bytes.subarray(0, start), Buffer.of(STRUCT), bytes.subarray(reader.offset)]);
    rest.writeUInt32LE(rest.length - TAIL_BYTES, rest.length - TAIL_BYTES);
  };
  reader.structure((field, skip) => (field === ROW_GROUPS ? readGroups() : skip()));
  return { metadata: parquetMetadata(rest), groups, bytes, stored };
}

export const encrypted = (name: string): CcfError =>
  foreignFormat(name, 'encrypted Parquet', 'Write it again without encryption, with a program that has its keys.');

export async function readFooter(job: Job, stored: WholeFile, name: string): Promise<Footer> {
  const { file, size, fetch } = stored;
  const last = async (length: number): Promise<Buffer> => {
    if (length > size) throw new Error('it is shorter than its footer');
    job.memory.require(length, `Holding the footer of ${name}`);
    const bytes = Buffer.alloc(length);
    await fetch({ from: size - length, to: size });
    withFile(file, (read) => read(bytes, size - length));
    return bytes;
  };
  const tail = await last(Math.min(TAIL_BYTES, size));
  if (tail.toString('latin1', 4) === 'PARE') throw encrypted(name);
  if (tail.toString('latin1', 4) !== 'PAR1') throw new Error('it does not end in PAR1');
  const footer = parseFooter(await last(tail.readUInt32LE() + TAIL_BYTES), stored);
  const counts = footer.groups.map(({ rows }) => rows);
  const declared = Number(footer.metadata.num_rows);
  // Some writers leave the total at 0.
  if (!counts.every((count) => count >= 0) || (declared !== 0 && sumOf(counts) !== declared))
    throw new Error(`its row groups do not add up to ${declared} rows`);
  return footer;
}

/** Gives nothing if the row group lacks the column at this place, or keeps it in another file. */
export function chunkAt({ bytes }: Footer, { columns }: StoredGroup, leaf: number): StoredChunk | undefined {
  const chunk: Structure =
    leaf < columns.length ? deserializeTCompactProtocol(new ThriftReader(bytes, columns[leaf])) : {};
  const metadata = chunk.field_3 as Structure | undefined;
  if (!metadata || (chunk.field_1 as Uint8Array | undefined)?.length) return undefined;
  const [cells, length, dataAt, dictionaryAt] = [5, 7, 9, 11].map((field) => Number(metadata[`field_${field}`]));
  // Some writers give 0 for an offset that they do not have.
  const from = dictionaryAt && (!dataAt || dictionaryAt < dataAt) ? dictionaryAt : dataAt;
  const path = (metadata.field_3 as Uint8Array[]).map((name) => new TextDecoder().decode(name));
  const codec = CompressionCodecs[metadata.field_4 as number];
  const statistics = (metadata.field_12 ?? {}) as Structure;
  // Old writers have them in the first two fields.
  const bounds = [statistics.field_6 ?? statistics.field_2, statistics.field_5 ?? statistics.field_1].filter(
    (bound) => bound instanceof Uint8Array,
  );
  return { from, to: from + length, path, codec, cells, bounds, isEncrypted: chunk.field_8 !== undefined };
}
