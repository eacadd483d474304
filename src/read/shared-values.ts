// Parts the ids of a table of records into its nodes and its keys, which sort first.
import { sharedInts } from '../../workers/engine/arrays.js';
import type { IdTable } from '../../workers/graph/ids/table.js';
import { EntryCursor } from '../../workers/graph/ids/table.js';
import type { Job } from '../engine/job.js';
import { byteCount, shardsOf } from '../engine/shards.js';
import { counted } from '../engine/units.js';
import type { Contents } from '../graph/graph.js';

/** The column's name and the value, as they stand behind the tag of a key's entry. */
export const keyAt = ({ words = new Int32Array() }: IdTable, entry: number): string =>
  String(new EntryCursor(words).idAt(entry)).slice(1);

function keyCount({ values, words }: IdTable): number {
  if (!words) return 0;
  const cursor = new EntryCursor(words);
  let low = 0;
  for (let high = values.length; low < high; ) {
    const middle = Math.floor((low + high) / 2);
    cursor.seek(values[middle]);
    if (cursor.bytes[cursor.start] === 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Only keys that are in `least` to `most` rows stay in the blocks. */
export async function separateSharedValues(
  job: Job,
  { ids, blocks }: Contents,
  { least, most }: { least: number; most: number },
): Promise<Contents> {
  const count = keyCount(ids);
  const held = byteCount([...blocks, ids.values]) + (ids.words?.byteLength ?? 0);
  job.budget.require(held + 4 * count, `Counting the rows of ${counted(count, 'key')}`);
  const [rows, entries, values] = [sharedInts(count), ids.values.subarray(0, count), ids.values.subarray(count)];
  await job.overRanges('arrays.touch', count, { array: rows });
  const shards = shardsOf(blocks, job.threads);
  await job.tasks(
    'keys.count',
    shards.map((shard) => ({ shard, rows })),
  );
  const { kept, ignored, leaders } = await job.task('keys.choose', { rows, entries, least, most });
  const lengths = await job.tasks(
    'keys.rewrite',
    shards.map((shard) => ({ shard, numbers: rows, records: values.length })),
  );
  const mostShared = leaders
    .flat()
    .map(({ entry, rows: size }) => ({ key: keyAt(ids, entry), rows: size, ignored: size > most }));
  return {
    ids: { ...ids, values },
    blocks: shards.flatMap((shard, i) => shard.map((pairs, j) => pairs.subarray(0, lengths[i][j]))),
    ties: [],
    keys: { entries: entries.subarray(0, kept), mostShared, ignored },
  };
}
