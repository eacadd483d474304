// Writes Parquet back. All that stands before its footer is copied as it is, so every offset in the footer stays right,
// and so do its indexes and Bloom filters. The chunks of the new column follow, and the footer is told of them. The
// fields of its structures go by their numbers in parquet.thrift.
import { withFile } from '../../../workers/engine/file.js';
import type { ChunkFacts } from '../../../workers/write/chunk.js';
import { inputError, type Job, rangesOfAtMost, startsOf } from '../../engine/index.js';
import { tableOf } from '../../graph/index.js';
import { type WholeFile, wholeFile } from '../../read/bytes/whole.js';
import { encrypted, readFooter } from '../../read/scan/parquet/footer.js';
import {
  columnChunk,
  idType,
  MAGIC,
  type StoredColumn,
  schemaElement,
  storedColumns,
  writePages,
} from '../../write/parquet.js';
import { type Target, writeBytes } from '../../write/writer.js';
import type { Appender } from './appender.js';
import { schemaNotes } from './schemas.js';
import { adding, edited, fieldIn, listOf, serialized, structuresIn, textIn, textOf } from './thrift.js';

const COPIED_BYTES = 2 ** 22;
const [SCHEMA, ROW_GROUPS, KEY_VALUES, COLUMN_ORDERS, ENCRYPTION] = [2, 4, 5, 7, 8];
const [NUM_CHILDREN, COLUMNS, TOTAL_BYTE_SIZE, TOTAL_COMPRESSED_SIZE, KEY, VALUE] = [5, 1, 2, 6, 1, 2];

interface AddedChunk {
  facts: ChunkFacts;
  rows: number;
  at: number;
}

async function copyStart(job: Job, { file }: WholeFile, length: number, target: Target): Promise<void> {
  const buffer = Buffer.allocUnsafe(Math.min(COPIED_BYTES, length));
  for (const { from, to } of rangesOfAtMost(length, COPIED_BYTES)) {
    const bytes = buffer.subarray(0, to - from);
    withFile(file, (read) => read(bytes, from));
    await job.wait(writeBytes(target, bytes));
  }
}

const joined = (a: ChunkFacts, b: ChunkFacts): ChunkFacts => ({
  storedBytes: a.storedBytes + b.storedBytes,
  bytes: a.bytes + b.bytes,
  dictionaryBytes: 0,
  nulls: a.nulls + b.nulls,
  least: Math.min(a.least, b.least),
  most: Math.max(a.most, b.most),
});

const withItem = (item: Uint8Array) => (list: Uint8Array) => listOf([...structuresIn(list), item]);

function withNote(note: Uint8Array, column: StoredColumn): Uint8Array {
  const extend = schemaNotes.get(textIn(fieldIn(note, KEY) as Uint8Array));
  return extend ? edited(note, { [VALUE]: (value) => textOf(extend(textIn(value), column)) }) : note;
}

/** A row group without rows has no chunk, and is left out. */
function withColumn(metadata: Uint8Array, column: StoredColumn, chunks: (AddedChunk | undefined)[]): Uint8Array {
  const withChunk = (group: Uint8Array, { facts, rows, at }: AddedChunk): Uint8Array =>
    edited(group, {
      [COLUMNS]: withItem(serialized(columnChunk(column, facts, rows, at))),
      [TOTAL_BYTE_SIZE]: adding(facts.bytes),
      [TOTAL_COMPRESSED_SIZE]: adding(facts.storedBytes),
    });
  return edited(metadata, {
    [SCHEMA](list) {
      const [root, ...others] = structuresIn(list);
      return listOf([edited(root, { [NUM_CHILDREN]: adding(1) }), ...others, serialized(schemaElement(column))]);
    },
    [ROW_GROUPS]: (list) =>
      listOf(structuresIn(list).flatMap((group, i) => (chunks[i] ? [withChunk(group, chunks[i])] : []))),
    [KEY_VALUES]: (list) => listOf(structuresIn(list).map((note) => withNote(note, column))),
    [COLUMN_ORDERS]: withItem(serialized({ field_1: {} })),
  });
}

export const annotateParquet: Appender = async (job, source, _, { column, ids, names }, target) => {
  const { name } = source.input;
  const stored = await wholeFile(job, source, 'Parquet');
  const { bytes, groups } = await readFooter(job, stored, name);
  try {
    withColumn(bytes, { ...column, stored: idType(ids) }, []);
  } catch (error) {
    const reason = `its footer is damaged, or has a type that ccf does not know (${(error as Error).message})`;
    throw inputError(name, `cannot be given a column, because ${reason}. Write the table again.`);
  }
  if (fieldIn(bytes, ENCRYPTION)) throw encrypted(name);
  let position = stored.size - bytes.length;
  await copyStart(job, stored, position, target);

  const starts = startsOf(groups.map(({ rows }) => rows));
  const batches = groups.map(({ rows }, i) => ({ length: rows, vectors: [{ values: names.subarray(starts[i]) }] }));
  const table = tableOf(ids, [column], batches);
  const chunks: (AddedChunk | undefined)[] = [];
  let group = 0;
  for await (const {
    rows,
    chunks: [facts],
  } of writePages(job, table, target)) {
    while ((chunks[group]?.rows ?? 0) === groups[group].rows) group++;
    const before = chunks[group];
    chunks[group] = before
      ? { facts: joined(before.facts, facts), rows: before.rows + rows, at: before.at }
      : { facts, rows, at: position };
    position += facts.storedBytes;
  }
  const footer = withColumn(bytes, storedColumns(table)[0], chunks);
  const length = Buffer.alloc(4);
  length.writeUInt32LE(footer.length);
  await writeBytes(target, Buffer.concat([footer, length, Buffer.from(MAGIC)]));
};
