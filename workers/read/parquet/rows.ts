// Reads a run of rows of a Parquet file, batch by batch. Plain rows go through the kernels; any other is judged
// as JavaScript values, with the same result.
import { Region, withHeap } from '../../engine/heap.js';
import { kernels } from '../../engine/kernels.js';
import type { Intake } from '../batches.js';
import { Collector } from '../collector.js';
import { type StoredFile, withFile } from '../file.js';
import type { Parsed } from '../layout.js';
import { ValueRows } from '../values.js';
import { loadCodecs } from './codecs.js';
import { BATCH_ROWS, Column } from './column.js';
import { Kind, type Slice } from './layout.js';

export interface RowsTask extends Intake {
  file: StoredFile;
  rows: number;
  /** One in a list of nodes, and else two. */
  ids: Slice[];
  weight?: Slice;
}

function readRows(collector: Collector, rows: number, ids: Column[], weight: Column | undefined): void {
  const { batches, parsed } = collector;
  const [source, target] = ids as [Column, Column?];
  const columns = weight ? [...ids, weight] : ids;
  const outputs = ids.map(({ output }) => output);
  const judged = new ValueRows(collector, { hasTarget: target !== undefined, hasWeight: weight !== undefined });
  kernels.allowCommas(true, true);
  while (parsed.lines < rows && !collector.stopped) {
    const count = Math.min(BATCH_ROWS, rows - parsed.lines, ...columns.map((column) => column.available()));
    const spellings = collector.allowSpellings();
    batches.reserve(ids.reduce((bytes, column) => bytes + column.prepareKeys(batches, spellings), 0));
    for (const column of ids) column.fillKeys(count);
    weight?.fillWeights(count);
    batches.end(outputs, count);

    let done = 0;
    // A judgement can make more spellings plain, and then the rest of the batch is better filled again.
    while (done < count && !collector.stopped && collector.allowSpellings() === spellings) {
      const odd = kernels.addColumns(source.output, target?.output ?? 0, weight?.output ?? 0, done, count);
      parsed.lines += odd - done;
      if (odd < count) judged.add(source.value(odd), target?.value(odd), weight?.value(odd));
      done = Math.min(odd + 1, count);
    }
    batches.end();
    for (const column of columns) column.advance(done);
  }
}

/** The nearest 16-bit float, which has ten bits behind its leading one. */
function nearestHalf(value: number): number {
  const unit = 2 ** (Math.max(Math.floor(Math.log2(Math.abs(value))), -14) - 10);
  return Math.round(value / unit) * unit;
}

/** As a narrow float, 0.9 is a little less than 0.9, and must still reach that threshold. */
function limitFor({ rules: { minWeight }, weight }: RowsTask): number | undefined {
  const kind = weight && 'type' in weight ? weight.type.kind : undefined;
  if (minWeight === undefined) return undefined;
  const narrow = kind === Kind.float ? Math.fround(minWeight) : kind === Kind.half ? nearestHalf(minWeight) : minWeight;
  // A weight of 0 is no rounded one, and stays below any positive limit.
  return narrow || minWeight;
}

export async function parseRows(task: RowsTask): Promise<Parsed> {
  const { rules, rows, ids, weight } = task;
  const stored = [...ids, weight].filter((column) => column !== undefined && 'pages' in column);
  const codecs = await loadCodecs(
    stored.flatMap(({ dictionary, pages }) => (dictionary ? [dictionary, ...pages] : pages)),
  );
  return withHeap(() => {
    const collector = new Collector({ ...task, rules: { ...rules, minWeight: limitFor(task) } }, rows);
    try {
      withFile(task.file, (read) => {
        const file = { read, codecs, stored: new Region() };
        const open = (source: Slice): Column => new Column(source, file);
        readRows(collector, rows, ids.map(open), weight && open(weight));
      });
    } catch (error) {
      collector.stop('fatal', `the Parquet data cannot be read (${(error as Error).message})`);
    }
    return collector.finish();
  }, task.isTight);
}
