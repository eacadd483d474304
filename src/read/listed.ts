// `--only-nodes`: leaves out the records that no list of nodes has, with their edges.
import type { Weights } from '../../workers/graph/weights.js';
import { CcfError, counted, type Job, pairCount, sumOf } from '../engine/index.js';
import { Nodes } from '../graph/index.js';
import { sharedValuesIn } from './shared-values.js';

export interface Rows {
  edges: Int32Array[];
  /** For each block of the edges, if the weights are kept. */
  weights: Weights[];
  /** Pairs of a listed record and one of its attributes, and pairs that only name such a record. */
  listed: Int32Array[];
  listedAlone: Int32Array[];
}

export interface Listed {
  nodes: Nodes;
  /** The new number of each node, or -1. */
  numbers: Int32Array;
  unlisted: { records: number; edges: number };
}

/** Changes the `rows` in place. Shared values all stay. */
export async function keepListed(job: Job, all: Nodes, rows: Rows): Promise<Listed> {
  if (rows.listed.length + rows.listedAlone.length === 0 && all.count > 0)
    throw new CcfError(
      'input',
      '--nodes lists no record, so --only-nodes would delete all. Check that its table is whole.',
    );
  job.memory.require(4 * all.count, `Choosing among ${counted(all.count, 'record')}`);
  const numbers = job.memory.ints(all.count).fill(1, 0, sharedValuesIn(all));
  await job.tasks('records.markListed', [...rows.listed, ...rows.listedAlone], (pairs) => ({ pairs, marks: numbers }));
  const count = await job.task('records.numberMarked', { marks: numbers, values: all.ids.values });
  await job.tasks('records.keepPairs', rows.listed, (pairs) => ({ pairs, numbers }));
  const argsOf = (pairs: Int32Array, i: number) => ({ pairs, weights: rows.weights[i]?.values, numbers });
  const kept = await job.tasks('records.keepPairs', rows.edges, argsOf);
  const unlisted = { records: all.count - count, edges: pairCount(rows.edges) - sumOf(kept) };
  rows.edges = rows.edges.map((pairs, i) => pairs.subarray(0, 2 * kept[i]));
  rows.weights = rows.weights.map((block, i) => ({ ...block, values: block.values.subarray(0, kept[i]) }));
  return {
    nodes: new Nodes({ ...all.ids, values: all.ids.values.subarray(0, count) }, all.areJoined),
    numbers,
    unlisted,
  };
}
