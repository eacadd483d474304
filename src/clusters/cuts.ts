// The edges that a clustering has refused, and those that it has kept.

import type { JudgedEdges } from '../../workers/clusters/cuts.js';
import { EDGE_WORDS } from '../../workers/clusters/order.js';
import { FIRST_RULE } from '../../workers/clusters/ruled-forest.js';
import { SURE } from '../../workers/graph/weights.js';
import {
  counted,
  groupIndices,
  type Job,
  newHomes,
  powerOfTwoFrom,
  rangesOfAtMost,
  sumOf,
  totalsOf,
} from '../engine/index.js';
import {
  bitsOf,
  columnsNamed,
  type EdgeList,
  type EdgeWeights,
  type GraphParts,
  HEADERS,
  keyAt,
  type Loaded,
  measureWeights,
  pickEdges,
  type RowBatch,
  type SharedValues,
  type Table,
  tableOf,
} from '../graph/index.js';
import { blocksOf, keyRanges, sortEdges } from './order.js';

/** The distinct edges whose ends are in different clusters, in the order in which they were taken. */
export interface Refusals {
  count: number;
  /** Empty if the plan skips them. The smaller end and then the larger. In a table of records, that is a shared value. */
  pairs: Int32Array;
  weights?: Float64Array;
  byRule: { rule: string; edges: number }[];
  notices: string[];
}

/** A pair and a weight. */
const EDGE_BYTES = 16;
/** Repeats are sought in groups that fit the cache: one for so many edges, up to a limit. */
const GROUP_EDGES = 2 ** 12;
const MOST_GROUPS = 2 ** 8;
const KEYS_PER_BATCH = 2 ** 16;

/** The edges between some clusters, as if the first rule had refused them all. */
export function edgesBetween(job: Job, graph: GraphParts, labels: Int32Array): Promise<JudgedEdges> {
  return job.memory.step(async () => {
    const between = await pickEdges(job, graph.edges, { labels, within: false });
    const edges = await sortEdges(job, blocksOf(between, { keys: keyRanges(graph) }));
    return { edges, verdicts: job.memory.bytes(edges.length / EDGE_WORDS).fill(FIRST_RULE) };
  });
}

/** A rule that refuses more than this share of the sure matches, and so many, is pointed out. */
const HARSH_SHARE = 0.1;
const HARSH_EDGES = 10;

async function harshRules(job: Job, weights: EdgeWeights, rules: string[], refused: number[]): Promise<string[]> {
  const { most, sure } = await measureWeights(job, weights);
  return rules.flatMap((rule, i) =>
    most > 1 || ['--cut', '--direct'].includes(rule) || refused[i] < HARSH_EDGES || refused[i] <= HARSH_SHARE * sure
      ? []
      : `${rule} has refused ${Math.round((100 * refused[i]) / sure)}% of the edges above ${SURE}. If the records have errors, it parts true clusters. --refused lists those edges.`,
  );
}

/** For each rule the distinct edges that it has refused, and behind those the sure ones among them. */
function countRefused(job: Job, { edges, verdicts }: JudgedEdges, rules: number): Promise<number[]> {
  return job.memory.step(async () => {
    const groups = Math.min(powerOfTwoFrom(Math.ceil(verdicts.length / GROUP_EDGES)), MOST_GROUPS);
    const homes = newHomes(job, verdicts.length);
    await job.overRanges('cuts.groupRefused', homes.length, { edges, verdicts, groups, homes });
    const lists = await groupIndices(job, homes, groups);
    return totalsOf(await job.smallTasks('cuts.countRefused', lists, (places) => ({ edges, verdicts, places, rules })));
  });
}

/** Unless they are `listed`, the edges are only counted. */
export async function refusalsIn(
  job: Job,
  { weights }: EdgeList,
  { edges, verdicts }: JudgedEdges,
  rules: string[],
  listed: boolean,
): Promise<Refusals> {
  const counts = rules.length > 0 ? await countRefused(job, { edges, verdicts }, rules.length) : [];
  const sure = counts.splice(rules.length);
  const count = sumOf(counts);
  const length = listed ? count : 0;
  job.memory.require(EDGE_BYTES * length, `Listing ${counted(count, 'refused edge')}`);
  const rows = { pairs: job.memory.ints(2 * length), weights: job.memory.doubles(length) };
  const spelling = { sign: weights?.sign ?? 1, bits: weights ? bitsOf(weights) : 64 };
  if (length > 0) await job.task('cuts.listRefused', { edges, verdicts, ...spelling, ...rows });
  const byRule = rules.map((rule, i) => ({ rule, edges: counts[i] }));
  const notices = weights?.sign === 1 && sure.some(Boolean) ? await harshRules(job, weights, rules, sure) : [];
  return { count, pairs: rows.pairs, weights: weights && rows.weights, byRule, notices };
}

export function refusedTable({ nodes: { ids }, sharedValues }: Loaded, { pairs, weights }: Refusals): Table {
  const length = pairs.length / 2;
  const endsOf = (end: number) => ({ values: pairs.subarray(end), step: 2 });
  const ends = [endsOf(0), endsOf(1)];
  if (weights)
    return tableOf(ids, columnsNamed(HEADERS.weightedChain, 'double'), [
      { length, vectors: [...ends, { values: weights }] },
    ]);
  if (!sharedValues) return tableOf(ids, columnsNamed(HEADERS.chain), [{ length, vectors: ends }]);
  async function* batches(): AsyncGenerator<RowBatch> {
    for (const { from, to } of rangesOfAtMost(length, KEYS_PER_BATCH)) {
      const keys = Array.from({ length: to - from }, (_, i) =>
        keyAt(sharedValues as SharedValues, pairs[2 * (from + i) + 1]),
      );
      yield { length: to - from, vectors: [endsOf(2 * from), { values: keys }] };
    }
  }
  return { columns: columnsNamed(HEADERS.chain, 'text'), ids, length, batches: batches() };
}
