// The size, edges and density of each cluster.
import type { SummaryRows } from '../../workers/clusters/summary.js';
import type { Method } from '../components/algorithms.js';
import { componentsIn, type Labelling, labellingJob } from '../components/index.js';
import { type Cost, usageError } from '../engine/index.js';
import type { GraphParts, Table } from '../graph/index.js';
import { COUNTING_COST, columnsNamed, degreesOf, HEADERS, LABELLING_COST, sizesOf, tableOf } from '../graph/index.js';
import { type ComponentFilter, selectionOf } from './tables.js';

/** The arrays of a summary have an item for each cluster: largest first, and equal ones by ascending label. */
export interface Summary extends SummaryRows {
  clustering: Labelling;
}

export const SUMMARY_WITH_LABELS = '--summary does not go with --labels, because labels do not hold the earlier edges.';

/** Beside the neighbour lists, each node has a label and a size. */
export const SUMMARY_COST: Cost = { ...COUNTING_COST, node: COUNTING_COST.node + LABELLING_COST.node };

export async function summarize(graph: GraphParts, method: Method): Promise<Summary> {
  if (graph.earlierLabels.length > 0) throw usageError(SUMMARY_WITH_LABELS);
  return labellingJob(graph, method, async (job) => {
    const clustering = await componentsIn(job, graph, method);
    const { degrees } = await degreesOf(job, graph);
    const { labels, sizeTally, count } = clustering;
    const rows = {
      roots: job.memory.ints(count),
      edges: job.memory.doubles(count),
      density: job.memory.doubles(count),
    };
    await job.task('summary.fillRows', { ...rows, labels, sizes: sizesOf(clustering), sizeTally, degrees });
    return { ...rows, clustering };
  });
}

export function summaryTable({ clustering, roots, edges, density }: Summary, filter: ComponentFilter): Table {
  const root = { values: roots };
  const vectors = [root, { values: sizesOf(clustering), at: root }, { values: edges }, { values: density }];
  const batch = { length: roots.length, vectors, selection: selectionOf(clustering, filter, root) };
  return tableOf(clustering.nodes.ids, columnsNamed(HEADERS.summary, 'int64', 'int64', 'double'), [batch]);
}
