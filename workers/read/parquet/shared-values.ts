// Pairs the records of a run of Parquet rows with the values of one of the `--keys`. A key of one column may hold lists.
import { UNJUDGED } from '../../assembly/constants.js';
import { heap, kernels, Region, withHeap } from '../../engine/index.js';
import type { Collector } from '../collector.js';
import { type StoredFile, withFile } from '../file.js';
import type { IdColumns } from '../layout.js';
import { ValueRows } from '../values.js';
import { loadCodecs } from './codecs.js';
import { BATCH_ROWS, type ColumnReader } from './column.js';
import { IdReader } from './id-reader.js';
import type { PageRows, Pages } from './layout.js';
import { PageDecoder } from './pages.js';

/** The values that each row has in the columns of a pool that have been read, as linked lists. */
export class PooledValues {
  /** For each row its last value, and for each value the one before. Both count from 1, so that 0 is none. */
  private readonly lasts: Int32Array;
  private readonly earlier: number[] = [];
  private readonly codes: number[] = [];

  constructor(rows: number) {
    this.lasts = new Int32Array(rows);
  }

  add(row: number, code: number): void {
    this.earlier.push(this.lasts[row]);
    this.lasts[row] = this.codes.push(code);
  }

  copyRow(row: number, into: Set<number>): void {
    for (let link = this.lasts[row]; link > 0; link = this.earlier[link - 1]) into.add(this.codes[link - 1]);
  }
}

export interface KeyReading {
  id: IdColumns;
  parts: ColumnReader[];
  /** So many rows start in a column of lists before the first of the task. */
  skip: number;
  pool?: PooledValues;
  /** The rows of the task that come before this run. */
  before: number;
}

/** `records` has the code of each row's record, or UNJUDGED. */
export function addSharedValues(
  collector: Collector,
  records: Int32Array,
  { id, parts, skip, pool, before }: KeyReading,
): void {
  const { batches, parsed } = collector;
  const [column] = parts;
  const mayRepeat = column.type.isList || pool !== undefined;
  const lacksPart = (cell: number): boolean => parts.some((part) => part.isEmpty(cell));
  const reader = new IdReader(id, parts);
  const judged = new ValueRows(collector, [id]);
  const inRow = new Set<number>();
  let row = -1 - skip;
  while (!collector.stopped && (column.type.isList || row + 1 < records.length)) {
    const left = column.type.isList ? BATCH_ROWS : records.length - row - 1;
    const most = Math.min(BATCH_ROWS, left, ...parts.map((part) => part.available()));
    if (most === 0) break;
    const { count, bytes } = reader.prepare(batches, 0, most);
    batches.reserve(bytes);
    reader.fill(count);
    batches.end([reader.codes], count);
    for (let cell = 0; cell < count && !collector.stopped; cell++) {
      if (column.startsRow(cell)) {
        row++;
        if (inRow.size > 0) inRow.clear();
        pool?.copyRow(row, inRow);
      }
      if (row < 0 || row >= records.length || records[row] === UNJUDGED || lacksPart(cell)) continue;
      const at = reader.codes + 4 * cell;
      if (heap.words[at >> 2] === UNJUDGED) {
        parsed.lines = before + row;
        judged.addIds(parts.map((part) => part.value(cell)));
        heap.words[at >> 2] = (collector.endRow() ? collector.codes[0] : undefined) ?? UNJUDGED;
        if (heap.words[at >> 2] !== UNJUDGED) batches.end([at], 1);
      }
      const code = heap.words[at >> 2];
      if (code === UNJUDGED || (mayRepeat && inRow.size === inRow.add(code).size)) continue;
      kernels.addRow(records[row], code, Number.POSITIVE_INFINITY);
      pool?.add(row, code);
    }
    for (const part of parts) part.advance(count);
  }
  parsed.lines = before + records.length;
}

type ListTask = Pick<Pages, 'type' | 'pages'> & { file: StoredFile };

/** The headers of pages of lists count cells. So a task finds their rows, before the others can be given theirs. */
export async function countRows({ file, type, pages }: ListTask): Promise<PageRows[]> {
  const codecs = await loadCodecs(pages);
  return withHeap(() =>
    withFile(file, (read) => {
      const decoder = new PageDecoder(type, { read, codecs, stored: new Region() });
      return pages.map((page) => decoder.rowsIn(page));
    }),
  );
}
