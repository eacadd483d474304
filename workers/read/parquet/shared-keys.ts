// Pairs the records of a run of Parquet rows with the values of one column of keys, which may hold lists.
import { heap, Region, withHeap } from '../../engine/heap.js';
import { kernels } from '../../engine/kernels.js';
import type { Collector } from '../collector.js';
import { type StoredFile, withFile } from '../file.js';
import { type IdColumns, ODD } from '../layout.js';
import { ValueRows } from '../values.js';
import { loadCodecs } from './codecs.js';
import { BATCH_ROWS, type Column } from './column.js';
import { IdReader } from './id-reader.js';
import type { PageRows, Pages } from './layout.js';
import { PageDecoder } from './pages.js';

/** `records` has the key of each row's record, or ODD. `skip` rows start in the column before the first of them. */
export function addSharedKeys(
  collector: Collector,
  records: Int32Array,
  id: IdColumns,
  column: Column,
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
    batches.end([reader.keys], count);
    for (let cell = 0; cell < count && !collector.stopped; cell++) {
      if (column.startsRow(cell)) {
        row++;
        if (inRow.size > 0) inRow.clear();
      }
      if (row < 0 || row >= records.length || records[row] === ODD || column.isEmpty(cell)) continue;
      const at = reader.keys + 4 * cell;
      if (heap.words[at >> 2] === ODD) {
        parsed.lines = row;
        judged.addIds([column.value(cell)]);
        heap.words[at >> 2] = (collector.endRow() ? collector.keys[0] : undefined) ?? ODD;
        if (heap.words[at >> 2] !== ODD) batches.end([at], 1);
      }
      const key = heap.words[at >> 2];
      if (key === ODD || (column.type.isList && inRow.size === inRow.add(key).size)) continue;
      kernels.addRow(records[row], key, Number.POSITIVE_INFINITY);
    }
    column.advance(count);
  }
  parsed.lines = records.length;
}

/** The headers of pages of lists count cells. So a task finds their rows, before the others can be given theirs. */
export async function countRows({
  file,
  type,
  pages,
}: Pick<Pages, 'type' | 'pages'> & { file: StoredFile }): Promise<PageRows[]> {
  const codecs = await loadCodecs(pages);
  return withHeap(() =>
    withFile(file, (read) => {
      const decoder = new PageDecoder(type, { read, codecs, stored: new Region() });
      return pages.map((page) => decoder.rowsIn(page));
    }),
  );
}
