// The size, edges and density of each cluster.
import type { SummaryRows } from '../../workers/clusters/summary.js';
import type { Cost, Job } from '../engine/index.js';
import type { GraphParts, SizedClustering, Table } from '../graph/index.js';
import { COUNTING_COST, columnsNamed, degreesOf, LABELLING_COST, sizesOf, tableOf } from '../graph/index.js';
import { type ComponentFilter, selectionOf, withNames } from './tables.js';

/** The arrays of a summary have an item for each cluster: largest first, and equal ones by ascending label. */
export interface SummaryOf<C extends SizedClustering> extends SummaryRows {
  clustering: C;
}

/** Beside the neighbour lists, each node has a label and a size. */
export const SUMMARY_COST: Cost = { ...COUNTING_COST, node: COUNTING_COST.node + LABELLING_COST.node };

/** Every edge of the graph must lie within a cluster. */
export async function summaryIn<C extends SizedClustering>(
  job: Job,
  graph: GraphParts,
  clustering: C,
): Promise<SummaryOf<C>> {
  const { degrees } = await degreesOf(job, graph);
  const { labels, sizeTally, count } = clustering;
  const rows = { roots: job.memory.ints(count), edges: job.memory.doubles(count), density: job.memory.doubles(count) };
  await job.task('summary.fillRows', { ...rows, labels, sizes: sizesOf(clustering), sizeTally, degrees });
  return { ...rows, clustering };
}

export function summaryTable(summary: SummaryOf<SizedClustering>, filter: ComponentFilter, names: string[]): Table {
  const { clustering, roots, edges, density } = summary;
  const root = { values: roots };
  const vectors = [root, { values: sizesOf(clustering), at: root }, { values: edges }, { values: density }];
  const batch = { length: roots.length, vectors, selection: selectionOf(clustering, filter, root) };
  return withNames(
    tableOf(clustering.nodes.ids, columnsNamed(names, 'int64', 'int64', 'double'), [batch]),
    0,
    clustering,
  );
}
