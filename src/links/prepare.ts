// Makes what a metric needs beside a graph's lists.
import { middlesOf } from '../../workers/links/two-steps/middles.js';
import type { Job } from '../engine/index.js';
import { electorateOf } from './nearest.js';
import { pathTablesOf } from './path-tables.js';
import type { Scoring } from './plan.js';
import { listsOf, type Search } from './search.js';
import type { SidedGraph } from './sides.js';

/** To recommend, `allowed` marks the items that may be suggested. */
export type SearchedGraph = Omit<SidedGraph, 'sides'> & Partial<SidedGraph> & { allowed?: Uint8Array };

export async function searchIn(
  job: Job,
  { edges, seen, sides, allowed }: SearchedGraph,
  plan: Scoring,
): Promise<Search> {
  const { metric, logBase } = plan;
  const graph = job.memory.hold(await listsOf(job, edges));
  if (metric !== 'l3' && metric !== 'nearest' && metric !== 'popularity')
    return { job, task: { graph, middles: middlesOf(graph), metric, logBase } };
  const users = sides?.[0].nodes.count ?? 0;
  let popular = plan.fill || metric === 'popularity' ? job.memory.ints(edges.vertices - users) : undefined;
  popular = popular?.subarray(0, await job.task('items.byPopularity', { graph, allowed, users, popular }));
  const choice = { graph, barred: seen && job.memory.hold(await listsOf(job, seen)), allowed, popular };
  if (metric === 'nearest')
    return { job, task: { ...choice, metric, electorate: await electorateOf(job, graph, users, plan.nearest) } };
  if (metric === 'popularity') return { job, task: { ...choice, metric } };
  return { job, task: { ...choice, metric, tables: await pathTablesOf(job, graph, plan.exponents) } };
}
