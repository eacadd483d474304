// Writes Parquet back. All that stands before its footer is copied as it is, so every offset in the footer stays right,
// and so do its indexes and Bloom filters. The chunks of the new column follow, and the footer is told of them. The
// fields of its structures go by their numbers in parquet.thrift. Where rows are dropped, parquet-rows.ts writes the data.

import { DROPPED_LINE } from '../../../workers/assembly/constants.js';
import { withFile } from '../../../workers/engine/file.js';
import { inputError, type Job, rangesOfAtMost, startsOf } from '../../engine/index.js';
import { tableOf } from '../../graph/index.js';
import { wholeFile } from '../../read/bytes/whole.js';
import { encrypted, type Footer, readFooter } from '../../read/scan/parquet/footer.js';
import { columnChunk, MAGIC, schemaElement, writePages } from '../../write/parquet.js';
import { idType, type StoredColumn, storedColumns } from '../../write/types.js';
import { type Target, writeBytes } from '../../write/writer.js';
import type { Appender, Rewriting } from './appender.js';
import { type WrittenChunk, type WrittenData, withPages, writeKeptRows } from './parquet-rows.js';
import { schemaNotes } from './schemas.js';
import { adding, edited, fieldIn, listOf, serialized, structuresIn, textIn, textOf } from './thrift.js';

const COPIED_BYTES = 2 ** 22;
const [SCHEMA, ROW_GROUPS, KEY_VALUES, COLUMN_ORDERS, ENCRYPTION] = [2, 4, 5, 7, 8];
const [NUM_CHILDREN, COLUMNS, TOTAL_BYTE_SIZE, TOTAL_COMPRESSED_SIZE, KEY, VALUE] = [5, 1, 2, 6, 1, 2];

async function copyData(job: Job, { stored, bytes: metadata, groups }: Footer, target: Target): Promise<WrittenData> {
  const position = stored.size - metadata.length;
  const buffer = Buffer.allocUnsafe(Math.min(COPIED_BYTES, position));
  for (const { from, to } of rangesOfAtMost(position, COPIED_BYTES)) {
    const bytes = buffer.subarray(0, to - from);
    withFile(stored.file, (read) => read(bytes, from));
    await job.wait(writeBytes(target, bytes));
  }
  return { metadata, position, groupRows: groups.map(({ rows }) => rows) };
}

const withItem = (item: Uint8Array) => (list: Uint8Array) => listOf([...structuresIn(list), item]);

function withNote(note: Uint8Array, column: StoredColumn): Uint8Array {
  const extend = schemaNotes.get(textIn(fieldIn(note, KEY) as Uint8Array));
  return extend ? edited(note, { [VALUE]: (value) => textOf(extend(textIn(value), column)) }) : note;
}

/** A row group without rows has no chunk, and is left out. */
function withColumn(metadata: Uint8Array, column: StoredColumn, chunks: (WrittenChunk | undefined)[]): Uint8Array {
  const withChunk = (group: Uint8Array, { facts, cells, at }: WrittenChunk): Uint8Array =>
    edited(group, {
      [COLUMNS]: withItem(serialized(columnChunk(column, facts, cells, at))),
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

/** Writes the chunks of the added column from a `position` on, and gives the footer that has them. */
async function addColumn(
  job: Job,
  { columns, ids, names }: Rewriting,
  written: WrittenData,
  target: Target,
): Promise<Uint8Array> {
  const { groupRows } = written;
  let { position } = written;
  const starts = startsOf(groupRows);
  const table = tableOf(
    ids,
    columns,
    groupRows.map((length, i) => ({ length, vectors: [{ values: names.subarray(starts[i]) }] })),
  );
  const chunks: (WrittenChunk | undefined)[] = [];
  let group = 0;
  for await (const piece of writePages(job, table, target)) {
    const [facts] = piece.chunks;
    while ((chunks[group]?.cells ?? 0) === groupRows[group]) group++;
    chunks[group] = withPages(chunks[group], { facts, cells: piece.rows, at: position });
    position += facts.storedBytes;
  }
  return withColumn(written.metadata, storedColumns(table)[0], chunks);
}

export const annotateParquet: Appender = async (job, source, table, target) => {
  const { name } = source.input;
  const { columns, ids, names, lineRecords, dropsRows } = table;
  const [column] = columns;
  const footer = await readFooter(job, await wholeFile(job, source, 'Parquet'), name);
  try {
    if (column) withColumn(footer.bytes, { ...column, stored: idType(ids) }, []);
  } catch (error) {
    const reason = `its footer is damaged, or has a type that ccf does not know (${(error as Error).message})`;
    throw inputError(name, `cannot be given a column, because ${reason}. Write the table again.`);
  }
  if (fieldIn(footer.bytes, ENCRYPTION)) throw encrypted(name);
  const written = await (dropsRows ? writeKeptRows(job, footer, table, target) : copyData(job, footer, target));
  let kept = 0;
  for (let row = 0; column && dropsRows && row < names.length; row++)
    if (lineRecords[2 * row + 1] !== DROPPED_LINE) names[kept++] = names[row];
  const metadata = column ? await addColumn(job, table, written, target) : written.metadata;
  const length = Buffer.alloc(4);
  length.writeUInt32LE(metadata.length);
  await writeBytes(target, Buffer.concat([metadata, length, Buffer.from(MAGIC)]));
};
