// Parquet: the main thread reads the footer and the headers of the pages, and each task decodes a run of rows.
import { CHANGED, withFile } from '../../../../workers/read/file.js';
import { mostPairsIn, type RowRun, type Slice, storedIn } from '../../../../workers/read/parquet/layout.js';
import { CcfError, inputError, type Range, rangesOf, sumOf } from '../../../engine/index.js';
import type { Source } from '../../bytes/inputs.js';
import { wholeFile } from '../../bytes/whole.js';
import type { Context, FilePlan, Part } from '../../file-plan.js';
import { type Chosen, type ChosenColumn, chooseStoredColumns } from './columns.js';
import { chunkAt, encrypted, type Footer, readFooter, type StoredGroup } from './footer.js';
import { ColumnChunk, decodingBytes, runsOf } from './pages.js';

/** Old writers leave a page's header out of its column's size. */
const UNCOUNTED_BYTES = 512;
/** A row is held as a pair of codes, by its task and then in shared memory. */
const CODE_BYTES = 8;
/** A row takes about as long as this much text. */
const ROW_BYTES = 16;

type Chunks = Map<ChosenColumn, ColumnChunk>;

/** The pages of the chosen columns in a row group. */
async function chunksIn(
  { job, name }: Context,
  footer: Footer,
  group: StoredGroup,
  { columns, weight }: Chosen,
): Promise<Chunks> {
  const { file, size, fetch } = footer.stored;
  const chunks: Chunks = new Map();
  for (const column of weight ? [...columns, weight] : columns) {
    if (!('leaf' in column)) continue;
    const stored = chunkAt(footer, group, column.leaf);
    if (stored?.path[0] !== column.name) throw new Error(`the column ${column.name} is missing from a row group`);
    if (stored.isEncrypted) throw encrypted(name);
    await fetch({ from: stored.from, to: stored.to + UNCOUNTED_BYTES });
    withFile(file, (read) => chunks.set(column, new ColumnChunk(column.type, stored, group.rows, { read, size })));
  }
  for (const chunk of chunks.values()) {
    const { type, pages } = chunk;
    if (!type.isList) continue;
    const argsOf = ({ from, to }: Range) => ({ file, type, pages: pages.slice(from, to) });
    chunk.setRows((await job.tasks('listPages.countRows', rangesOf(pages.length, job.threads), argsOf)).flat());
  }
  return chunks;
}

/** The runs of a row group, above which the file has `before` rows, as far as they are among its `wanted` rows. */
function runsIn(
  chunks: Chunks,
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
async function unlessDamaged<T>({ job, name }: Context, step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    if (job.cancelled[0] !== 0 || (error instanceof CcfError && error.code !== 'worker')) throw error;
    const reason = ((error instanceof CcfError ? error.cause : error) as Error).message;
    if (reason === CHANGED) throw inputError(name, `${CHANGED}.`);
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
  source: Source,
  context: Context,
): Promise<FilePlan & { parts: AsyncIterable<Part> }> {
  const { job, chunkBytes } = context;
  const stored = await wholeFile(job, source, 'Parquet');
  const footer = await unlessDamaged(context, () => readFooter(job, stored, context.name));
  const reservation = job.memory.reserve(footer.bytes.length);
  source.input.onClose(() => job.memory.release(reservation));
  const chosen = await unlessDamaged(context, () => chooseStoredColumns(footer, context));
  const groups = footer.groups.filter(({ rows }) => rows > 0);
  const total = sumOf(groups.map(({ rows }) => rows));

  async function* parts(): AsyncGenerator<Part> {
    const { from, to } = rowsOf(source, total);
    let [done, above] = [0, 0];
    for (const group of groups) {
      const [rows, before] = [group.rows, above];
      above += rows;
      if (Math.max(from, before) >= Math.min(to, above)) continue;
      const chunks = await unlessDamaged(context, () => chunksIn(context, footer, group, chosen));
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
  return { ...chosen.plan, parts: parts() };
}
