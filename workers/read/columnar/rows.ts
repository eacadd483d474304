// Reads runs of rows of a Parquet or Arrow file, batch by batch. Plain rows go through the kernels; any other is judged
// as JavaScript values, with the same result.
import { ValueKind } from '../../assembly/constants.js';
import { ChangedFile, type StoredFile, withFile } from '../../engine/file.js';
import { kernels, Region, sumOf, withHeap } from '../../engine/index.js';
import { Collector } from '../collector.js';
import { FieldCoder } from '../field-coder.js';
import type { Field, Projection, Scanned, ScanSettings } from '../layout.js';
import { loadCodecs } from '../parquet/codecs.js';
import { type ArrowPages, cellsIn, type PageRows, type Pages, type RowRun } from '../parquet/layout.js';
import { PageDecoder } from '../parquet/pages.js';
import { fieldText, NO_VALUE, ValueRows } from '../values.js';
import { BATCH_ROWS, ColumnReader } from './column.js';
import { IdReader } from './id-reader.js';
import { hasFloats, Scores } from './scores.js';

/** A run of rows, which has this `first` line in its task. */
type OpenRun = { rows: number; first: number; open(column: number): ColumnReader };

function scanIds(collector: Collector, projection: Projection, { rows, first, open }: OpenRun): void {
  const { batches, scanned } = collector;
  const readers = projection.ids.map((id) => new IdReader(id, id.columns.map(open)));
  const weight = projection.weight === undefined ? undefined : open(projection.weight);
  const parts = readers.flatMap((reader) => reader.columns);
  const columns = weight ? [...parts, weight] : parts;
  const outputs = readers.map(({ codes }) => codes);
  const judged = new ValueRows(collector, projection);
  kernels.allowCommas(true, true);
  while (scanned.lines < first + rows && !collector.stopped) {
    const most = Math.min(BATCH_ROWS, first + rows - scanned.lines, ...columns.map((column) => column.available()));
    const spellings = collector.allowSpellings();
    const needs = readers.map((reader) => reader.prepare(batches, spellings, most));
    const count = Math.min(...needs.map((need) => need.count));
    batches.reserve(needs.reduce((bytes, need) => bytes + need.bytes, 0));
    for (const reader of readers) reader.fill(count);
    weight?.fill(kernels.columnWeights, count);
    batches.end(outputs, count);

    let done = 0;
    // A judgement can make more spellings plain, and then the rest of the batch is better filled again.
    while (done < count && !collector.stopped && collector.allowSpellings() === spellings) {
      const odd = kernels.addColumns(outputs[0], outputs[1] ?? 0, weight?.output ?? 0, done, count);
      scanned.lines += odd - done;
      done = Math.min(odd + 1, count);
      if (odd === count) break;
      const values = parts.map((column) => column.value(odd));
      judged.add(values, weight?.value(odd));
    }
    batches.end();
    for (const column of columns) column.advance(done);
  }
}

/** Adds the values that these columns make. A single one may hold lists. */
function scanValues(collector: Collector, coder: FieldCoder, field: Field, columns: number[], run: OpenRun): void {
  const parts = columns.map(run.open);
  const [column] = parts;
  const { isList } = column.type;
  const end = run.first + run.rows;
  const lines = new Int32Array(BATCH_ROWS);
  const textOf = (part: ColumnReader, cell: number): string | Uint8Array => {
    const text = fieldText(part.value(cell), field);
    if (text === undefined) collector.stop(NO_VALUE, lines[cell]);
    return text ?? '';
  };
  coder.hasLists ||= isList;
  for (let line = run.first - 1 - column.rowsBefore; isList || line + 1 < end; ) {
    const count = Math.min(BATCH_ROWS, isList ? Infinity : end - line - 1, ...parts.map((part) => part.available()));
    if (count === 0) break;
    for (let cell = 0; cell < count; cell++) {
      line += +column.startsRow(cell);
      lines[cell] = line >= run.first && line < end ? line : -1;
    }
    for (const part of parts) part.fill(kernels.columnSpans, count);
    const spans = parts.map(({ output }) => output);
    const partsOf = (cell: number) => parts.map((part) => textOf(part, cell));
    coder.addCells(spans, lines.subarray(0, count), partsOf);
    for (const part of parts) part.advance(count);
  }
}

export interface FileRuns {
  /** Absent for Arrow. */
  file?: StoredFile;
  runs: RowRun[];
}

interface RunsTask extends ScanSettings {
  projection: Projection;
  files: FileRuns[];
}

/** Reads runs that have the same columns, as if they were one. */
export async function scanRuns(task: RunsTask): Promise<Scanned> {
  const { projection, files } = task;
  const all = files.flatMap(({ runs }) => runs);
  const codecs = await loadCodecs();
  const weight = all[0].slices[projection.weight ?? -1];
  const kind = weight && 'type' in weight ? weight.type.kind : undefined;
  const weightBits = kind === ValueKind.float ? 32 : kind === ValueKind.half ? 16 : 64;
  return withHeap(() => {
    const collector = new Collector({ ...task, weightBits }, sumOf(all.map(({ rows }) => rows)), projection.ids.length);
    const forEachRun = (borrowingHeap: (work: () => void) => void, scan: (run: OpenRun) => void): void => {
      let first = 0;
      try {
        for (const { file, runs } of files) {
          withFile(file ?? new Uint8Array(), (read) => {
            for (const { rows, slices } of runs) {
              const pages = { read, codecs, stored: new Region() };
              const run = { rows, first, open: (column: number) => new ColumnReader(slices[column], pages) };
              if (!collector.stopped) borrowingHeap(() => scan(run));
              first += rows;
            }
          });
        }
      } catch (error) {
        const { message } = error as Error;
        const format = files[0].file ? 'Parquet' : 'Arrow';
        collector.stop(error instanceof ChangedFile ? message : `the ${format} data cannot be read (${message})`);
      }
    };
    forEachRun(collector.batches.borrowingHeap, (run) => scanIds(collector, projection, run));
    return collector.finish((place, lineRecords) => {
      const field = projection.fields[place];
      const [[first]] = field.pool;
      if (field.isScore && !task.policy.userMarks?.length && all.every(({ slices }) => hasFloats(slices[first]))) {
        const scores = new Scores(lineRecords);
        forEachRun(withHeap, (run) => scores.add(run.open(first), run.first, run.rows));
        return scores.finish();
      }
      const cells = sumOf(all.flatMap((run) => field.pool.map(([column]) => cellsIn(run, column))));
      const coder = new FieldCoder(collector, field, place, cells, lineRecords);
      for (const columns of field.pool)
        forEachRun(coder.batches.borrowingHeap, (run) => scanValues(collector, coder, field, columns, run));
      return coder.finish();
    });
  }, task.isTight);
}

/** The first values of a column, as text. */
export const firstValues = ({ slice, most }: { slice: ArrowPages; most: number }): string[] =>
  withHeap(() => {
    const column = new ColumnReader(slice);
    return Array.from({ length: Math.min(column.available(), most) }, (_, row) => {
      const value = column.value(row) ?? '';
      return String(value instanceof Uint8Array ? Buffer.from(value) : value);
    });
  });

/** The headers of pages of lists count cells. So a task finds their rows, before the others can be given theirs. */
export async function countRows(task: Pick<Pages, 'type' | 'pages'> & { file: StoredFile }): Promise<PageRows[]> {
  const codecs = await loadCodecs();
  return withHeap(() =>
    withFile(task.file, (read) => {
      const decoder = new PageDecoder(task.type, { read, codecs, stored: new Region() });
      return task.pages.map((page) => decoder.rowsIn(page));
    }),
  );
}
