// Parts the ids of a table of records into its nodes and its shared values, whose entries start with a NUL.
import { counted, type Job, shardsOf } from '../engine/index.js';
import { type GraphParts, Nodes, type SharedKey, sharedValueAt } from '../graph/index.js';
import type { ReadPlan } from './plan.js';

export const sharedValuesIn = (all: Nodes): number => (all.ids.words ? all.startingWith('\0').to : 0);

export const judgedKeys = (keys: Omit<SharedKey, 'ignored'>[], mostRows: number): SharedKey[] =>
  keys.map((key) => ({ ...key, ignored: key.rows > mostRows }));

/** Only values that are in `least` to `most` rows stay in the blocks. */
export async function separateSharedValues(
  job: Job,
  all: Nodes,
  blocks: Int32Array[],
  { least, most }: ReadPlan['sharedRows'],
): Promise<Pick<GraphParts, 'nodes' | 'edges' | 'sharedValues'>> {
  const { ids } = all;
  const count = sharedValuesIn(all);
  job.memory.require(4 * count, `Counting the rows of ${counted(count, 'key')}`);
  const [rows, entries] = [job.memory.ints(count), ids.values.subarray(0, count)];
  const nodes = new Nodes({ ...ids, values: ids.values.subarray(count) }, all.areJoined);
  await job.overRanges('arrays.touch', count, { array: rows });
  const shards = shardsOf(blocks, job.threads);
  await job.tasks('sharedValues.count', shards, (shard) => ({ shard, rows }));
  const { kept, ignored, leaders } = await job.task('sharedValues.choose', { rows, entries, least, most });
  const numbering = { numbers: rows, records: nodes.count };
  const left = (await job.tasks('sharedValues.rewrite', shards, (shard) => ({ shard, ...numbering }))).flat();
  const named = leaders.flat().map(({ entry, rows: size }) => ({ key: sharedValueAt(ids, entry), rows: size }));
  const mostShared = judgedKeys(named, most);
  const sharedValues = { entries: entries.subarray(0, kept), mostShared, ignored };
  return { nodes, edges: { vertices: nodes.count + kept, blocks: left }, sharedValues };
}
