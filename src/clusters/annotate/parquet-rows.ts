// Writes some rows of a Parquet file, page by page. Its schema and notes stay as they are, and so every type does. The
// fields of its structures go by their numbers in parquet.thrift.

import type { SchemaTree } from 'hyparquet';
import { CompressionCodecs, Encodings, ParquetTypes } from 'hyparquet/src/constants.js';
import { parquetSchema } from 'hyparquet/src/metadata.js';
import { DROPPED_LINE } from '../../../workers/assembly/constants.js';
import type { Leaf } from '../../../workers/clusters/parquet-rows.js';
import { withFile } from '../../../workers/engine/file.js';
import { pagesOf } from '../../../workers/read/parquet/chunks.js';
import { chunkAt } from '../../../workers/read/parquet/footer.js';
import type { Page } from '../../../workers/read/parquet/layout.js';
import type { ChunkFacts } from '../../../workers/write/chunk.js';
import { CcfError, inputError, type Job, startsOf, sumOf } from '../../engine/index.js';
import { indexInFooter } from '../../read/scan/parquet/columns.js';
import type { Footer } from '../../read/scan/parquet/footer.js';
import { ClosedPipe } from '../../write/destination.js';
import { MAGIC } from '../../write/parquet.js';
import { type Target, writeBytes } from '../../write/writer.js';
import type { Rewriting } from './appender.js';
import { adding, edited, listOf, serialized } from './thrift.js';

/** A task takes pages of about so many bytes. */
const TASK_BYTES = 2 ** 21;
/** While a page is decoded, each of its cells is a JavaScript value. */
const CELL_BYTES = 100;
const [NUM_ROWS, ROW_GROUPS] = [3, 4];

/** What has been written of a file, all but its footer. */
export interface WrittenData {
  metadata: Uint8Array;
  position: number;
  groupRows: number[];
}

/** Pages of one column in a row group, which have been written `at` a position. */
export interface WrittenChunk {
  facts: ChunkFacts;
  cells: number;
  at: number;
}

/** A chunk with the pages that follow it. Only the first pages have a dictionary. */
export function withPages(chunk: WrittenChunk | undefined, pages: WrittenChunk): WrittenChunk {
  if (!chunk) return pages;
  for (const key of ['bytes', 'storedBytes', 'nulls'] as const) chunk.facts[key] += pages.facts[key];
  chunk.facts.least = Math.min(chunk.facts.least, pages.facts.least);
  chunk.facts.most = Math.max(chunk.facts.most, pages.facts.most);
  chunk.cells += pages.cells;
  return chunk;
}

/** For each stored column, the elements from the root of the schema down to it. */
const leavesOf = ({ element, children }: SchemaTree): Leaf[] =>
  children.length === 0 ? [[element]] : children.flatMap(leavesOf).map((path) => [element, ...path]);

function batchesOf(pages: Page[]): Page[][] {
  const batches: Page[][] = [];
  let room = 0;
  for (const page of pages) {
    if (room <= 0) batches.push([]);
    room = (room <= 0 ? TASK_BYTES : room) - page.bytes - page.count;
    batches[batches.length - 1].push(page);
  }
  return batches;
}

function chunkOf(leaf: Leaf, { facts: { bytes, storedBytes, dictionaryBytes }, cells, at }: WrittenChunk) {
  const encodings = ['PLAIN', 'RLE', ...(dictionaryBytes > 0 ? (['RLE_DICTIONARY'] as const) : [])] as const;
  const metadata = {
    field_1: ParquetTypes.indexOf(leaf[leaf.length - 1].type ?? 'BYTE_ARRAY'),
    field_2: encodings.map((encoding) => Encodings.indexOf(encoding)),
    field_3: leaf.slice(1).map(({ name }) => name),
    field_4: CompressionCodecs.indexOf('SNAPPY'),
    field_5: BigInt(cells),
    field_6: BigInt(bytes),
    field_7: BigInt(storedBytes),
    field_9: BigInt(at + dictionaryBytes),
    field_11: dictionaryBytes > 0 ? BigInt(at) : undefined,
  };
  return { field_2: BigInt(at), field_3: metadata };
}

export async function writeKeptRows(
  job: Job,
  footer: Footer,
  { found, lineRecords, bare }: Rewriting,
  target: Target,
): Promise<WrittenData> {
  const { file, size } = footer.stored;
  if (!bare && indexInFooter(footer.metadata))
    throw inputError(
      found.path,
      'has a named index of pandas that is not stored, so it would not fit fewer rows. Save it with to_parquet(index=True).',
    );
  const leaves = leavesOf(parquetSchema(footer.metadata));
  const firsts = startsOf(footer.groups.map(({ rows }) => rows));
  const groups = footer.groups
    .map((group, i) => {
      const lines = lineRecords.subarray(2 * firsts[i], 2 * (firsts[i] + group.rows));
      let kept = 0;
      for (let at = 1; at < lines.length; at += 2) kept += +(lines[at] !== DROPPED_LINE);
      return { group, lines, kept, chunks: [] as WrittenChunk[] };
    })
    .filter(({ kept }) => kept > 0);

  function* tasks() {
    for (const own of groups)
      for (const [place, leaf] of leaves.entries()) {
        const stored = chunkAt(footer.bytes, own.group, place);
        if (!stored) throw new Error('a row group lacks a column');
        const { pages, dictionary } = withFile(file, (read) => pagesOf(stored, stored.cells, { read, size }));
        for (const [i, batch] of batchesOf(pages).entries())
          yield { own, place, leaf, pages: batch, dictionary, isFirst: i === 0 };
      }
  }
  type PageBatch = ReturnType<typeof tasks> extends Iterable<infer T> ? T : never;
  // Where a column repeats, only the pages before tell in which row a page starts.
  let rowsBefore: Promise<number> | number = 0;
  const start = async ({ own, leaf, pages, dictionary, isFirst }: PageBatch) => {
    const before = isFirst ? 0 : rowsBefore;
    job.memory.threadsFor(
      Math.max(...pages.map(({ bytes, count }) => 2 * bytes + CELL_BYTES * count)),
      `Filtering the pages of ${found.path}`,
    );
    const filtering = Promise.resolve(before).then((row) =>
      job.task('parquetRows.filterPages', { file, leaf, pages, dictionary, isFirst, lineRecords: own.lines, row }),
    );
    const isRepeated = leaf.slice(1).some(({ repetition_type }) => repetition_type === 'REPEATED');
    rowsBefore = isRepeated
      ? filtering.then(
          ({ row }) => row,
          () => 0,
        )
      : Number(before) + sumOf(pages.map(({ count }) => count));
    return filtering;
  };

  await writeBytes(target, MAGIC);
  let position = MAGIC.length;
  try {
    for await (const [{ own, place }, { bytes, facts, cells }] of job.inOrder(tasks(), start, 2 * job.threads)) {
      own.chunks[place] = withPages(own.chunks[place], { facts, cells, at: position });
      position += bytes.length;
      await writeBytes(target, bytes);
      job.progress('write', groups.indexOf(own), groups.length);
    }
  } catch (error) {
    if (job.cancelled[0] !== 0 || error instanceof ClosedPipe || (error instanceof CcfError && error.code !== 'worker'))
      throw error;
    throw inputError(found.path, `has a column that cannot be read (${(error as Error).message}). It may be damaged.`);
  }
  const groupRows = groups.map(({ kept }) => kept);
  const described = groups.map(({ chunks, kept }) =>
    serialized({
      field_1: chunks.map((chunk, place) => chunkOf(leaves[place], chunk)),
      field_2: BigInt(sumOf(chunks.map(({ facts }) => facts.bytes))),
      field_3: BigInt(kept),
    }),
  );
  const metadata = edited(footer.bytes, {
    [NUM_ROWS]: adding(sumOf(groupRows) - Number(footer.metadata.num_rows)),
    [ROW_GROUPS]: () => listOf(described),
  });
  return { metadata, position, groupRows };
}
