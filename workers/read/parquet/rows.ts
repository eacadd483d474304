// Reads a run of rows of a Parquet file, batch by batch. Plain rows go through the kernels; any other is judged
// as JavaScript values, with the same result.
import { RECORD_LINE, UNJUDGED, ValueKind } from '../../assembly/constants.js';
import { heap, kernels, Region, sumOf, withHeap, wordsAt } from '../../engine/index.js';
import type { ParseSettings } from '../batches.js';
import { Collector } from '../collector.js';
import { ChangedFile, type Read, type StoredFile, withFile } from '../file.js';
import type { IdColumns, Parsed } from '../layout.js';
import { ValueRows } from '../values.js';
import { loadCodecs } from './codecs.js';
import { BATCH_ROWS, ColumnReader } from './column.js';
import { IdReader } from './id-reader.js';
import { mostPairsIn, type RowRun, type Slice, storedIn } from './layout.js';
import { addSharedValues, PooledValues } from './shared-values.js';

export interface RowsTask extends ParseSettings, RowRun {
  file: StoredFile;
}

/** Reads nodes or edges. `records`, if given, is filled with the code of each row's node, or UNJUDGED. */
function readRows(
  collector: Collector,
  { rows, ...run }: RowRun,
  open: (slice: Slice) => ColumnReader,
  records?: Int32Array,
): void {
  const { batches, parsed } = collector;
  const ids: IdColumns[] = run.ids.filter(({ isShared }) => !isShared);
  const openAt = (column: number): ColumnReader => open(run.columns[column]);
  const readers = ids.map((id) => new IdReader(id, id.columns.map(openAt)));
  const weight = run.weight && open(run.weight);
  const [source, target] = readers as [IdReader, IdReader?];
  const parts = readers.flatMap((reader) => reader.columns);
  const columns = weight ? [...parts, weight] : parts;
  const outputs = readers.map(({ codes }) => codes);
  const judged = new ValueRows(collector, ids, weight !== undefined);
  kernels.allowCommas(true, true);
  const before = parsed.lines;
  while (parsed.lines < before + rows && !collector.stopped) {
    const first = parsed.lines - before;
    const most = Math.min(BATCH_ROWS, rows - first, ...columns.map((column) => column.available()));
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
      const odd = kernels.addColumns(source.codes, target?.codes ?? 0, weight?.output ?? 0, done, count);
      parsed.lines += odd - done;
      done = Math.min(odd + 1, count);
      if (odd === count) break;
      const isValid = judged.add(
        parts.map((column) => column.value(odd)),
        weight?.value(odd),
      );
      if (!records) continue;
      const record = isValid ? collector.codes[0] : undefined;
      heap.words[(source.codes >> 2) + odd] = record ?? UNJUDGED;
      if (record !== undefined) batches.end([source.codes + 4 * odd], 1);
      else if (isValid) parsed.partnerless++;
    }
    batches.end();
    records?.set(wordsAt(source.codes, source.codes + 4 * done), first);
    for (const column of columns) column.advance(done);
  }
}

function readRun(collector: Collector, run: RowRun, open: (slice: Slice) => ColumnReader): void {
  const shared = run.ids.filter(({ isShared }) => isShared);
  const { lineRecords } = collector.batches;
  const records = shared.length > 0 || lineRecords ? new Int32Array(run.rows) : undefined;
  const before = collector.parsed.lines;
  readRows(collector, run, open, records);
  if (!records) return;
  for (let row = 0; lineRecords && row < records.length; row++)
    lineRecords.note(before + row, records[row], RECORD_LINE);
  for (const prefix of new Set(shared.map((id) => id.prefix))) {
    const pooled = shared.filter((id) => id.prefix === prefix);
    const pool = pooled.length > 1 ? new PooledValues(run.rows) : undefined;
    for (const id of pooled) {
      const slices = id.columns.map((column) => run.columns[column]);
      const skip = 'type' in slices[0] && slices[0].type.isList ? slices[0].skip : 0;
      addSharedValues(collector, records, { id, parts: slices.map(open), skip, pool, before });
    }
  }
}

export interface FileRuns {
  file: StoredFile;
  runs: RowRun[];
}

/** Reads runs that have the same columns, as if they were one. */
export async function parseRuns(settings: ParseSettings, files: FileRuns[]): Promise<Parsed> {
  const all = files.flatMap(({ runs }) => runs);
  const [{ weight }] = all;
  const codecs = await loadCodecs(
    all.flatMap(storedIn).flatMap(({ dictionary, pages }) => (dictionary ? [dictionary, ...pages] : pages)),
  );
  const kind = weight && 'type' in weight ? weight.type.kind : undefined;
  const weightBits = kind === ValueKind.float ? 32 : kind === ValueKind.half ? 16 : 64;
  return withHeap(() => {
    const collector = new Collector({ ...settings, weightBits }, sumOf(all.map(mostPairsIn)));
    const readRuns = (runs: RowRun[], read: Read): void => {
      for (const run of runs) {
        if (collector.stopped) return;
        collector.batches.borrowingHeap(() => {
          const file = { read, codecs, stored: new Region() };
          readRun(collector, run, (slice) => new ColumnReader(slice, file));
        });
      }
    };
    try {
      for (const { file, runs } of files) withFile(file, (read) => readRuns(runs, read));
    } catch (error) {
      const { message } = error as Error;
      collector.stop(error instanceof ChangedFile ? message : `the Parquet data cannot be read (${message})`);
    }
    return collector.finish();
  }, settings.isTight);
}

export const parseRows = (task: RowsTask): Promise<Parsed> => parseRuns(task, [{ file: task.file, runs: [task] }]);
