// Parquet: the main thread reads the footer and the headers of the pages, and each task decodes a run of rows.
import type { FileMetaData, RowGroup } from 'hyparquet';
import { parquetMetadata } from 'hyparquet/src/metadata.js';
import type { Range } from '../../../../workers/engine/arrays.js';
import { withFile } from '../../../../workers/read/file.js';
import type { RowRun, Slice } from '../../../../workers/read/parquet/layout.js';
import { mostPairsIn, storedIn } from '../../../../workers/read/parquet/layout.js';
import { CcfError, inputError } from '../../../engine/errors.js';
import type { Job } from '../../../engine/job.js';
import { rangesOf, sumOf } from '../../../engine/shards.js';
import type { Source } from '../../bytes/source.js';
import type { WholeFile } from '../../bytes/whole.js';
import { wholeFile } from '../../bytes/whole.js';
import { describeIds } from '../../detect/columns.js';
import type { Context, FilePlan, Part } from '../../plan.js';
import type { Chosen, ChosenColumn } from './columns.js';
import { columnsOf } from './columns.js';
import { bytesOf, ColumnChunk, decodingBytes, runsOf } from './pages.js';

/** The footer's length and the magic number. */
const TAIL_BYTES = 8;
/** Old writers leave a page's header out of its column's size. */
const UNCOUNTED_BYTES = 512;
/** A row is held as a pair of keys, by its task and then in shared memory. */
const CODE_BYTES = 8;
/** A row takes about as long as this much text. */
const ROW_BYTES = 16;

async function footerOf({ file, size, fetch }: WholeFile): Promise<FileMetaData> {
  const last = async (length: number): Promise<Buffer> => {
    const bytes = Buffer.alloc(Math.min(length, size));
    await fetch({ from: size - bytes.length, to: size });
    withFile(file, (read) => read(bytes, size - bytes.length));
    return bytes;
  };
  const tail = await last(TAIL_BYTES);
  if (tail.toString('latin1', 4) !== 'PAR1') throw new Error('it does not end in PAR1');
  const metadata = parquetMetadata(await last(tail.readUInt32LE() + TAIL_BYTES));
  const counts = metadata.row_groups.map(({ num_rows }) => Number(num_rows));
  const declared = Number(metadata.num_rows);
  // Some writers leave the total at 0.
  if (!counts.every((count) => count >= 0) || (declared !== 0 && sumOf(counts) !== declared))
    throw new Error(`its row groups do not add up to ${declared} rows`);
  return metadata;
}

/** The pages of the chosen columns in a row group. */
async function chunksIn(
  job: Job,
  group: RowGroup,
  { columns, weight }: Chosen,
  { file, size, fetch }: WholeFile,
): Promise<Map<ChosenColumn, ColumnChunk>> {
  const chunks = new Map<ChosenColumn, ColumnChunk>();
  for (const column of weight ? [...columns, weight] : columns) {
    if (!('leaf' in column)) continue;
    const { meta_data: metadata, file_path: elsewhere } = group.columns[column.leaf] ?? {};
    if (metadata?.path_in_schema[0] !== column.name || elsewhere)
      throw new Error(`the column ${column.name} is missing from a row group`);
    const { from, to } = bytesOf(metadata);
    await fetch({ from, to: to + UNCOUNTED_BYTES });
    chunks.set(
      column,
      withFile(file, (read) => new ColumnChunk(column.type, metadata, Number(group.num_rows), { read, size })),
    );
  }
  for (const chunk of chunks.values()) {
    const { type, pages } = chunk;
    if (!type.isList) continue;
    const shares = rangesOf(pages.length, job.threads).map(({ from, to }) => ({
      file,
      type,
      pages: pages.slice(from, to),
    }));
    chunk.setRows((await job.tasks('lists.countRows', shares)).flat());
  }
  return chunks;
}

/** The runs of a row group, above which the file has `before` rows, as far as they are among its `wanted` rows. */
function runsIn(
  chunks: Map<ChosenColumn, ColumnChunk>,
  { rows, before, wanted }: { rows: number; before: number; wanted: Range },
  { ids, columns, weight }: Chosen,
  least: number,
): RowRun[] {
  const sliceOf = (column: ChosenColumn, range: Range): Slice =>
    'leaf' in column
      ? (chunks.get(column) as ColumnChunk).slice(range)
      : 'constant' in column
        ? { constant: column.constant }
        : { first: column.first + column.step * BigInt(before + range.from), step: column.step };
  const ranges = runsOf([...chunks.values()], rows, least)
    .map(({ from, to }) => ({ from: Math.max(from, wanted.from), to: Math.min(to, wanted.to) }))
    .filter(({ from, to }) => from < to);
  return ranges.map((range) => ({
    rows: range.to - range.from,
    ids,
    columns: columns.map((column) => sliceOf(column, range)),
    weight: weight && sliceOf(weight, range),
  }));
}

/** Runs a step that reads the file's structure, where anything that goes wrong means damage. */
async function unlessDamaged<T>(job: Job, { name }: Context, step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    if (job.cancelled[0] !== 0 || (error instanceof CcfError && error.code !== 'worker')) throw error;
    const reason = ((error instanceof CcfError ? error.cause : error) as Error).message;
    throw inputError(
      name,
      `is not a whole Parquet file (${reason}). It may be damaged, cut off or still being written.`,
    );
  }
}

/** A share of the bytes stands for the same share of the rows. */
function rowsOf({ input: { share, size }, layers }: Source, total: number): Range {
  if (!share || !size || layers.length > 0) return { from: 0, to: total };
  return { from: Math.round(total * (share.from / size)), to: Math.round(total * (share.to / size)) };
}

export async function planParquet(
  job: Job,
  source: Source,
  context: Context,
  chunkBytes: number,
): Promise<FilePlan & { parts: AsyncIterable<Part> }> {
  const stored = await wholeFile(job, source, 'Parquet');
  const metadata = await unlessDamaged(job, context, () => footerOf(stored));
  const chosen = await unlessDamaged(job, context, () => columnsOf(metadata, context));
  const groups = metadata.row_groups.filter(({ num_rows }) => num_rows > 0);
  const total = sumOf(groups.map(({ num_rows }) => Number(num_rows)));

  async function* parts(): AsyncGenerator<Part> {
    const { from, to } = rowsOf(source, total);
    let [done, above] = [0, 0];
    for (const group of groups) {
      const [rows, before] = [Number(group.num_rows), above];
      above += rows;
      if (Math.max(from, before) >= Math.min(to, above)) continue;
      const chunks = await unlessDamaged(job, context, () => chunksIn(job, group, chosen, stored));
      const wanted = { from: from - before, to: to - before };
      for (const run of runsIn(chunks, { rows, before, wanted }, chosen, Math.ceil(chunkBytes / ROW_BYTES))) {
        done += run.rows;
        yield {
          position: ((source.input.size ?? source.input.position) * done) / total,
          workBytes: sumOf(storedIn(run).map(decodingBytes)) + 2 * CODE_BYTES * mostPairsIn(run),
          parse: (running, settings) => running.task('parquet.parseRows', { ...settings, ...run, file: stored.file }),
        };
      }
    }
  }
  const { ids, columns, joins, guess, notices } = chosen;
  const description = `Parquet, ${describeIds(ids, (column) => columns[column].name)}`;
  return { description, joins, guess, notices, linesBefore: 0, parts: parts() };
}
