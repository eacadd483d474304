// Parquet: the main thread reads the footer and the headers of the pages, and each task decodes a run of rows.
import { withFile } from '../../../../workers/engine/file.js';
import { type Chunks, ColumnChunk, runIn, runsOf, storedChunks } from '../../../../workers/read/parquet/chunks.js';
import type { StoredGroup } from '../../../../workers/read/parquet/footer.js';
import type { Chosen } from '../../../../workers/read/parquet/layout.js';
import { type Range, rangesOf } from '../../../engine/index.js';
import type { Source } from '../../bytes/inputs.js';
import { wholeFile } from '../../bytes/whole.js';
import type { Context, FileSchema } from '../../schema/schema.js';
import { type AlikeFiles, type Part, ROW_BYTES, runPart, unlessDamaged } from '../parts.js';
import { chooseStoredColumns, columnsInFooter } from './columns.js';
import { encrypted, type Footer, readFooter } from './footer.js';

/** Old writers leave a page's header out of its column's size. */
const UNCOUNTED_BYTES = 512;

/** A row group of fewer rows than this share of a part is read together with its neighbours. */
const SMALL_SHARE = 1 / 8;
/** Finding and opening the pages of a row group takes about as long as so many rows. */
const GROUP_ROWS = 512;

/** The pages of the chosen columns in a row group. */
async function chunksIn({ job, name }: Context, footer: Footer, group: StoredGroup, chosen: Chosen): Promise<Chunks> {
  const { file, size, fetch } = footer.stored;
  const chunks: Chunks = new Map();
  for (const [column, stored] of storedChunks(footer.bytes, group, chosen)) {
    if (stored.isEncrypted) throw encrypted(name);
    await fetch({ from: stored.from, to: stored.to + UNCOUNTED_BYTES });
    withFile(file, (read) => chunks.set(column, new ColumnChunk(column.type, stored, group.rows, { read, size })));
  }
  for (const chunk of chunks.values()) {
    const { type, pages } = chunk;
    if (!type.isList) continue;
    const argsOf = ({ from, to }: Range) => ({ file, type, pages: pages.slice(from, to) });
    chunk.setRows((await job.tasks('columnar.countRows', rangesOf(pages.length, job.threads), argsOf)).flat());
  }
  return chunks;
}

/** Each large row group by itself, and the small ones together as far as they make a part of about so many rows. */
function bundled(groups: StoredGroup[], partRows: number): StoredGroup[][] {
  const bundles: StoredGroup[][] = [];
  let room = 0;
  for (const group of groups) {
    const isSmall = group.rows < SMALL_SHARE * partRows;
    if (!isSmall || room <= 0) {
      bundles.push([]);
      room = isSmall ? partRows : 0;
    }
    bundles[bundles.length - 1].push(group);
    room -= group.rows + GROUP_ROWS;
  }
  return bundles;
}

/** A share of the bytes stands for the same share of the rows. */
function rowsOf({ input: { share, size }, layers }: Source, total: number): Range {
  if (!share || !size || layers.length > 0) return { from: 0, to: total };
  return { from: Math.round(total * (share.from / size)), to: Math.round(total * (share.to / size)) };
}

export async function bindParquet(
  source: Source,
  context: Context,
): Promise<FileSchema & { parts: AsyncIterable<Part>; alike?: AlikeFiles }> {
  const { job, chunkBytes } = context;
  const stored = await wholeFile(job, source, 'Parquet');
  const footer = await unlessDamaged(context, 'Parquet', () => readFooter(job, stored, context.name));
  const reservation = job.memory.reserve(footer.bytes.length);
  source.input.onClose(() => job.memory.release(reservation));
  const { chosen, schema } = await unlessDamaged(context, 'Parquet', () =>
    chooseStoredColumns(columnsInFooter(footer), context),
  );
  const total = footer.rows;
  const wanted = rowsOf(source, total);
  const partRows = Math.ceil(chunkBytes / ROW_BYTES);
  const positionAt = (row: number): number =>
    ((source.input.size ?? source.input.position) * (row - wanted.from)) / total;

  async function* partsOf(groups: StoredGroup[]): AsyncGenerator<Part> {
    for (const group of groups) {
      const { rows, before } = group;
      const chunks = await unlessDamaged(context, 'Parquet', () => chunksIn(context, footer, group, chosen));
      for (const range of runsOf([...chunks.values()], rows, partRows)) {
        const [from, to] = [Math.max(range.from, wanted.from - before), Math.min(range.to, wanted.to - before)];
        if (from >= to) continue;
        yield runPart(job, chosen, runIn(chunks, { from, to }, group, chosen), positionAt(before + to), stored.file);
      }
    }
  }

  const all = chosen.columns;
  const arePlain = all.every((column) => ('leaf' in column ? !column.type.isList : 'constant' in column));
  const task = { file: stored.file, size: stored.size, footer: footer.bytes, chosen };
  async function* parts(): AsyncGenerator<Part> {
    const groups = footer.groups.filter(
      ({ rows, before }) => Math.max(wanted.from, before) < Math.min(wanted.to, before + rows),
    );
    for (const bundle of bundled(groups, arePlain && source.input.isAtHand ? partRows : 0)) {
      if (bundle.length === 1) yield* partsOf(bundle);
      else
        yield {
          position: positionAt(bundle[bundle.length - 1].before),
          scan: (settings) => job.task('smallParquet.scanGroups', { ...settings, ...task, groups: bundle }),
          otherwise: () => partsOf(bundle),
        };
    }
  }
  const model = { schema: Uint8Array.from(footer.schema), chosen };
  const alike: AlikeFiles = {
    mostFiles: Math.ceil(partRows / (total + GROUP_ROWS)),
    scan: (settings, files) => job.task('smallParquet.scanFiles', { ...settings, ...model, files }),
    allowsText: true,
  };
  const isModel = source.layers.length === 0 && arePlain && all.every((column) => 'leaf' in column);
  return { ...schema, parts: parts(), alike: isModel ? alike : undefined };
}
