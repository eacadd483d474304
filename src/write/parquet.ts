// Writes Parquet. The threads encode a row group for each piece, and this thread adds the footer. The fields of its
// structures go by their numbers in parquet.thrift.
import * as thrift from 'hyparquet/src/constants.js';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { serializeTCompactProtocol } from 'hyparquet-writer/src/thrift.js';
import { unconvertStatistics } from 'hyparquet-writer/src/unconvert.js';
import type { ChunkFacts } from '../../workers/write/chunk.js';
import type { PieceTask } from '../../workers/write/output.js';
import type { RowGroup } from '../../workers/write/parquet.js';
import { type Job, startsOf, sumOf } from '../engine/index.js';
import type { Table } from '../graph/index.js';
import { cutTable } from './pieces.js';
import { type StoredColumn, storedColumns } from './types.js';
import { type Target, type Writer, writeBytes, writePieces } from './writer.js';

/** Larger row groups would make a smaller file, but readers could not share it out or skip parts of it. */
const GROUP_ROWS = 2 ** 17;
export const MAGIC = 'PAR1';
/** In Thrift's compact protocol: the next field is a list; a list of structures; and one whose length follows. */
const [NEXT_IS_LIST, STRUCTURES, LONG_LIST] = [0x19, 0x0c, 15];

export const schemaElement = ({ name, isNullable, stored }: StoredColumn) => ({
  field_1: thrift.ParquetTypes.indexOf(stored.type),
  field_3: thrift.FieldRepetitionTypes.indexOf(isNullable ? 'OPTIONAL' : 'REQUIRED'),
  field_4: name,
  field_6: stored.converted_type && thrift.ConvertedTypes.indexOf(stored.converted_type),
});

export function columnChunk({ name, isNullable, stored }: StoredColumn, facts: ChunkFacts, rows: number, at: number) {
  const [least, most] = [facts.least, facts.most].map((number) =>
    facts.nulls < rows ? stored.bound?.(number) : undefined,
  );
  const statistics = { null_count: BigInt(facts.nulls), min_value: least, max_value: most };
  const { dictionaryBytes } = facts;
  const encodings = ['PLAIN', isNullable && 'RLE', dictionaryBytes > 0 && 'RLE_DICTIONARY'] as const;
  const metadata = {
    field_1: thrift.ParquetTypes.indexOf(stored.type),
    field_2: encodings.flatMap((encoding) => (encoding ? thrift.Encodings.indexOf(encoding) : [])),
    field_3: [name],
    field_4: thrift.CompressionCodecs.indexOf('SNAPPY'),
    field_5: BigInt(rows),
    field_6: BigInt(facts.bytes),
    field_7: BigInt(facts.storedBytes),
    field_9: BigInt(at + dictionaryBytes),
    field_11: dictionaryBytes > 0 ? BigInt(at) : undefined,
    field_12: unconvertStatistics(statistics, { name, ...stored }),
  };
  return { field_2: BigInt(at), field_3: metadata };
}

/** `groups` has so many row groups, serialised. */
function footerOf(columns: StoredColumn[], rows: number, groups: ByteWriter, count: number): Uint8Array {
  const footer = new ByteWriter();
  const schema = [{ field_4: 'root', field_5: columns.length }, ...columns.map(schemaElement)];
  serializeTCompactProtocol(footer, { field_1: 2, field_2: schema, field_3: BigInt(rows) });
  // The structure goes on in place of its end. A field's number counts from that of the one before, which is then 4.
  const start = footer.getBytes().slice(0, -1);
  const whole = new ByteWriter();
  whole.appendBytes(start);
  whole.appendBytes(Uint8Array.of(NEXT_IS_LIST, (Math.min(count, LONG_LIST) << 4) | STRUCTURES));
  if (count >= LONG_LIST) whole.appendVarInt(count);
  whole.appendBytes(groups.getBytes());
  serializeTCompactProtocol(whole, { field_2: 'ccf', field_3: columns.map(() => ({ field_1: {} })) });
  whole.appendUint32(whole.offset);
  whole.appendBytes(Buffer.from(MAGIC));
  return whole.getBytes();
}

/**
 * Writes the pages of each piece of a table, column by column, and yields what the footer must say of them. `isWhole` says
 * that each piece becomes a row group of its own.
 */
export async function* writePages(job: Job, table: Table, target: Target, isWhole = false): AsyncGenerator<RowGroup> {
  const asText = storedColumns(table).map(({ stored }) => stored.type === 'BYTE_ARRAY');
  const encode = (task: PieceTask) => job.task('rowGroup.encode', { ...task, asText, isWhole });
  yield* writePieces(job, table, target, await cutTable(job, table, GROUP_ROWS), encode);
}

export const writeParquet: Writer = async (job, table, target) => {
  const columns = storedColumns(table);
  await writeBytes(target, MAGIC);

  // Each row group is described at once, because as objects those of a wide table would take more than its rows.
  const groups = new ByteWriter();
  let position = MAGIC.length;
  let total = 0;
  let count = 0;
  for await (const { rows, chunks } of writePages(job, table, target, true)) {
    if (rows === 0) continue;
    const places = startsOf([position, ...chunks.map(({ storedBytes }) => storedBytes), 0]).slice(1);
    serializeTCompactProtocol(groups, {
      field_1: chunks.map((facts, i) => columnChunk(columns[i], facts, rows, places[i])),
      field_2: BigInt(sumOf(chunks.map(({ bytes }) => bytes))),
      field_3: BigInt(rows),
      field_6: BigInt(places[chunks.length] - position),
    });
    [position, total, count] = [places[chunks.length], total + rows, count + 1];
  }
  await writeBytes(target, footerOf(columns, total, groups, count));
  return { rows: total };
};
