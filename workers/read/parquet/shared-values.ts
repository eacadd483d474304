// Pairs the records of a run of Parquet rows with the values of one column of `--keys`, which may hold lists.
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

/** `records` has the code of each row's record, or UNJUDGED. `skip` rows start in the column before the first of them. */
export function addSharedValues(
  collector: Collector,
  records: Int32Array,
  id: IdColumns,
  column: ColumnReader,
  skip: number,
): void {
  const { batches, parsed } = collector;
  const reader = new IdReader(id, [column]);
  const judged = new ValueRows(collector, [id]);
  const inRow = new Set<number>();
  let row = -1 - skip;
  while (!collector.stopped && (column.type.isList || row + 1 < records.length)) {
    const most = Math.min(BATCH_ROWS, column.available(), column.type.isList ? BATCH_ROWS : records.length - row - 1);
    if (most === 0) break;
    const { count, bytes } = reader.prepare(batches, 0, most);
    batches.reserve(bytes);
    reader.fill(count);
    batches.end([reader.codes], count);
    for (let cell = 0; cell < count && !collector.stopped; cell++) {
      if (column.startsRow(cell)) {
        row++;
        if (inRow.size > 0) inRow.clear();
      }
      if (row < 0 || row >= records.length || records[row] === UNJUDGED || column.isEmpty(cell)) continue;
      const at = reader.codes + 4 * cell;
      if (heap.words[at >> 2] === UNJUDGED) {
        parsed.lines = row;
        judged.addIds([column.value(cell)]);
        heap.words[at >> 2] = (collector.endRow() ? collector.codes[0] : undefined) ?? UNJUDGED;
        if (heap.words[at >> 2] !== UNJUDGED) batches.end([at], 1);
      }
      const code = heap.words[at >> 2];
      if (code === UNJUDGED || (column.type.isList && inRow.size === inRow.add(code).size)) continue;
      kernels.addRow(records[row], code, Number.POSITIVE_INFINITY);
    }
    column.advance(count);
  }
  parsed.lines = records.length;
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
