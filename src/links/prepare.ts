// Makes what a metric needs beside a graph's lists.
import type { RankedGraph } from '../../workers/graph/neighbors.js';
import { firstOfDegree } from '../../workers/links/lists.js';
import type { ScoreTask } from '../../workers/links/methods.js';
import type { PathTables } from '../../workers/links/three-steps/tables.js';
import { middlesOf } from '../../workers/links/two-steps/middles.js';
import type { Job } from '../engine/index.js';
import { electorateOf } from './nearest.js';
import type { Exponents, Scoring } from './plan.js';
import { listsOf } from './search.js';
import type { SidedGraph } from './sides.js';

const latest = new WeakMap<RankedGraph, { exponents: string; tables: PathTables }>();

/** Like the lists, the tables of three steps are kept with the graph: those of the latest exponents. */
async function pathTablesOf(job: Job, graph: RankedGraph, exponents: Exponents): Promise<PathTables> {
  const known = latest.get(graph);
  if (known?.exponents === String(exponents)) return job.memory.hold(known.tables);
  const { offsets } = graph;
  const count = graph.nodes.length;
  const distinct = [...new Set(exponents)];
  const table = (): Float64Array => job.memory.doubles(count);
  const byExponent = distinct.map(table);
  for (const [i, exponent] of distinct.entries())
    await job.overRanges('pathTables.fillWeights', count, { offsets, exponent, weights: byExponent[i] });
  const [first, second, last] = exponents.map((exponent) => byExponent[distinct.indexOf(exponent)]);
  const firstLeaf = firstOfDegree(offsets, 1);
  const tables = { firstLeaf, first, second, last, onward: table(), heaviest: table(), paths: table() };
  await job.overRanges('pathTables.fillOnward', count, { graph, tables });
  latest.set(graph, { exponents: String(exponents), tables });
  return tables;
}

export async function taskFor(
  job: Job,
  { edges, seen, sides, allowed }: SidedGraph,
  plan: Scoring,
): Promise<ScoreTask> {
  const { metric, logBase } = plan;
  const graph = job.memory.hold(await listsOf(job, edges));
  if (metric !== 'l3' && metric !== 'nearest' && metric !== 'popularity')
    return { graph, middles: middlesOf(graph), metric, logBase };
  const users = sides[0].nodes.count;
  let popular = plan.fill || metric === 'popularity' ? job.memory.ints(edges.vertices - users) : undefined;
  popular = popular?.subarray(0, await job.task('items.byPopularity', { graph, allowed, users, popular }));
  const choice = { graph, barred: seen && job.memory.hold(await listsOf(job, seen)), allowed, popular };
  if (metric === 'nearest')
    return { ...choice, metric, electorate: await electorateOf(job, graph, users, plan.nearest) };
  if (metric === 'popularity') return { ...choice, metric };
  return { ...choice, metric, tables: await pathTablesOf(job, graph, plan.exponents) };
}
