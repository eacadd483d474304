// Finds the pages of a row group, and cuts its rows into runs that tasks can read by themselves.
import { Encodings, PageTypes } from 'hyparquet/src/constants.js';
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import type { Read } from '../../engine/file.js';
import { type Range, startsOf, sumOf } from '../../engine/index.js';
import { chunkAt, type StoredChunk, type StoredGroup, type Structure } from './footer.js';
import type { Chosen, ChosenColumn, ColumnType, Page, PageRows, Pages, RowRun, Slice } from './layout.js';
import { unstoredSlice, usesDictionary } from './layout.js';

/** Most headers are this short. Statistics of long values make them longer. */
const HEADER_BYTES = 512;
const LONGEST_HEADER = 2 ** 26;
/** A task has this many rows for each value of a dictionary, which it interns anew. */
const ROWS_PER_ENTRY = 4;

type StoredChoice = Extract<ChosenColumn, { leaf: number }>;
export type Chunks = Map<ChosenColumn, ColumnChunk>;

function headerAt(read: Read, position: number, fileSize: number): { header: Structure; end: number } {
  for (let length = HEADER_BYTES; ; length *= 16) {
    const bytes = Buffer.allocUnsafe(Math.min(length, fileSize - position));
    read(bytes, position);
    const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
    try {
      return { header: deserializeTCompactProtocol(reader), end: position + reader.offset };
    } catch {
      if (bytes.length < length || length > LONGEST_HEADER) throw new Error('the header of a page is damaged');
    }
  }
}

function countIn(structure: Structure | undefined, field: number): number {
  const value = structure?.[`field_${field}`];
  if (typeof value === 'number' && value >= 0) return value;
  throw new Error('the header of a page is damaged');
}

function pageOf(header: Structure, position: number, { codec }: StoredChunk): Page {
  const isVersion2 = PageTypes[countIn(header, 1)] === 'DATA_PAGE_V2';
  const own = (header.field_5 ?? header.field_7 ?? header.field_8) as Structure | undefined;
  return {
    position,
    bytes: countIn(header, 2),
    storedBytes: countIn(header, 3),
    checksum: header.field_4 as number | undefined,
    count: countIn(own, 1),
    encoding: Encodings[countIn(own, isVersion2 ? 4 : 2)] ?? 'of a later version',
    levelBytes: isVersion2 ? { definition: countIn(own, 5), repetition: countIn(own, 6) } : undefined,
    codec: isVersion2 && own?.field_7 === false ? 'UNCOMPRESSED' : codec,
  };
}

/** Walks over the headers of a chunk until it has found so many `cells`. */
export function pagesOf(
  metadata: StoredChunk,
  cells: number,
  file: { read: Read; size: number },
): { pages: Page[]; dictionary?: Page } {
  const { from, to } = metadata;
  const last = Math.min(to, file.size);
  let position = from;
  const pages: Page[] = [];
  let dictionary: Page | undefined;
  let found = 0;
  while (found < cells && position > 0 && position < last) {
    const { header, end } = headerAt(file.read, position, file.size);
    const kind = PageTypes[countIn(header, 1)];
    position = end + countIn(header, 3);
    if (kind === 'INDEX_PAGE') continue;
    const page = pageOf(header, end, metadata);
    if (!kind || position > file.size || (kind === 'DICTIONARY_PAGE' && (dictionary || found > 0)))
      throw new Error('the header of a page is damaged');
    if (kind === 'DICTIONARY_PAGE') dictionary = page;
    else if (page.count > 0) found += pages[pages.push(page) - 1].count;
  }
  return { pages, dictionary };
}

/** The pages of one column in one row group. */
export class ColumnChunk {
  readonly pages: Page[];
  private readonly dictionary: Page | undefined;
  /** The first row that starts in each page or after it, and then the number of rows. */
  private starts: number[] = [];
  /** In a list, which pages start within a row. */
  private continuing: boolean[] = [];

  constructor(
    readonly type: ColumnType,
    private readonly metadata: StoredChunk,
    private readonly rows: number,
    file: { read: Read; size: number },
  ) {
    ({ pages: this.pages, dictionary: this.dictionary } = pagesOf(metadata, type.isList ? metadata.cells : rows, file));
    if (!type.isList) this.setRows(this.pages.map(({ count }) => ({ rows: count, continues: false })));
  }

  /** A chunk of lists has to be told the rows of its pages. */
  setRows(pages: PageRows[]): void {
    this.starts = startsOf([...pages.map(({ rows }) => rows), 0]);
    this.continuing = pages.map(({ continues }) => continues);
    const found = this.starts[pages.length];
    if (found !== this.rows || this.continuing[0])
      throw new Error(`the column ${this.metadata.path} has ${found} of ${this.rows} rows`);
  }

  /** The page in which a row starts, and the rows that start there. */
  pageAt(row: number): Range & { page: Page; index: number } {
    const index = this.starts.findLastIndex((start) => start <= row);
    return { page: this.pages[index], index, from: this.starts[index], to: this.starts[index + 1] };
  }

  /** The fewest rows from this one on that are worth a task. */
  leastRowsFrom(row: number): number {
    return !this.type.isList && usesDictionary(this.pageAt(row).page)
      ? ROWS_PER_ENTRY * (this.dictionary?.count ?? 0)
      : 0;
  }

  slice({ from, to }: Range): Pages {
    const first = this.pageAt(from);
    let end = this.pageAt(to - 1).index + 1;
    while (this.continuing[end] && this.starts[end] === to) end++;
    const pages = this.pages.slice(first.index, end);
    const dictionary = pages.some(usesDictionary) ? this.dictionary : undefined;
    return { type: this.type, dictionary, pages, skip: from - first.from };
  }
}

/**
 * Runs of at least `least` cells. Each ends with the longest of the pages that hold its last row, so that only
 * shorter pages are decoded by two tasks. With lists it ends with one of their pages, whose rows may be long.
 */
export function runsOf(chunks: ColumnChunk[], rows: number, least: number): Range[] {
  const lists = chunks.filter(({ type }) => type.isList);
  const cells = sumOf(lists.flatMap(({ pages }) => pages.map(({ count }) => count)));
  const guides = lists.length > 0 ? lists : chunks;
  const leastRows = Math.ceil(least / Math.max(1, cells / rows));
  const runs: Range[] = [];
  for (let from = 0; from < rows; ) {
    const wanted = Math.min(from + Math.max(leastRows, ...guides.map((chunk) => chunk.leastRowsFrom(from))), rows);
    const [longest] = guides.map((chunk) => chunk.pageAt(wanted - 1)).sort((a, b) => b.page.count - a.page.count);
    runs.push({ from, to: longest?.to ?? wanted });
    from = longest?.to ?? wanted;
  }
  return runs;
}

/** The chosen columns that are stored, each with its description in a row group. */
export function storedChunks(
  footer: Uint8Array,
  group: StoredGroup,
  { columns }: Chosen,
): [StoredChoice, StoredChunk][] {
  return columns.flatMap((column): [StoredChoice, StoredChunk][] => {
    if (!('leaf' in column)) return [];
    const stored = chunkAt(footer, group, column.leaf);
    if (stored?.path[0] !== column.name) throw new Error(`the column ${column.name} is missing from a row group`);
    return [[column, stored]];
  });
}

/** Some rows of a row group. */
export function runIn(chunks: Chunks, range: Range, { before }: StoredGroup, { columns }: Chosen): RowRun {
  const sliceOf = (column: ChosenColumn): Slice =>
    'leaf' in column ? (chunks.get(column) as ColumnChunk).slice(range) : unstoredSlice(column, before + range.from);
  return { rows: range.to - range.from, slices: columns.map(sliceOf) };
}
