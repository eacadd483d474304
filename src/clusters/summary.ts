// The size, edges and density of each component.

import { densityOf } from '../../workers/clusters/summary.js';
import { sharedDoubles, sharedInts } from '../../workers/engine/arrays.js';
import type { Piece } from '../../workers/graph/table.js';
import { connectedComponents } from '../components/index.js';
import type { ComponentsOptions } from '../components/options.js';
import type { Components } from '../components/result.js';
import { CcfError } from '../engine/errors.js';
import { Job } from '../engine/job.js';
import { checkFilter, selectionOf } from '../graph/clustering.js';
import { degreesOf } from '../graph/degrees.js';
import type { Graph, Id } from '../graph/graph.js';
import { checkGraph } from '../graph/graph.js';
import { rangesOfAtMost, tableMakers } from '../graph/table.js';

export interface ComponentSummary<I extends Id = Id> {
  /** Its smallest id. */
  readonly component: I;
  readonly size: number;
  /** Distinct, and no self-loops. In a table of records, the pairs of them that share a key. */
  readonly edges: number;
  /** The share of its pairs of nodes that have an edge; 0 for a lone node. */
  readonly density: number;
}

/** Iterating gives the largest first, and equal ones by ascending id. */
export interface ComponentSummaries<I extends Id = Id> extends Iterable<ComponentSummary<I>> {
  readonly components: Components<I>;
}

export const SUMMARY_WITH_LABELS = '--summary does not go with --labels, because labels do not hold the earlier edges.';

/** A label, a size, a sum of degrees and a place among the roots. */
const NODE_BYTES = 20;

/** Finds the components, and counts the edges in each. */
export async function summarizeComponents<I extends Id = Id>(
  graph: Graph<I>,
  options: ComponentsOptions = {},
): Promise<ComponentSummaries<I>> {
  checkGraph('The graph', graph);
  if (graph.ties.length > 0) throw new CcfError('usage', SUMMARY_WITH_LABELS);
  const components = await connectedComponents(graph, options);
  const { labels, sizes, sizeTally, count } = components;
  const [roots, ends] = [sharedInts(count), sharedDoubles(graph.nodes)];
  await Job.run(options, graph.isSmall, async (job) => {
    const { degrees } = await degreesOf(job, graph, NODE_BYTES * graph.nodes);
    await Promise.all([
      job.task('summary.addDegrees', { labels, degrees, ends }),
      job.task('summary.orderRoots', { sizes, sizeTally, roots }),
    ]);
  });
  const result: ComponentSummaries<I> = {
    components,
    *[Symbol.iterator]() {
      for (const root of roots) {
        const [size, edges] = [sizes[root], ends[root] / 2];
        yield { component: graph.idOf(root), size, edges, density: densityOf(size, edges) };
      }
    },
  };
  tableMakers.set(result, (filter) => {
    checkFilter(filter, { summary: true });
    const shared = { selection: selectionOf(graph, components, filter), totals: { sizes, ends } };
    const pieces = (rows: number): Piece[] =>
      rangesOfAtMost(count, rows).map(({ from, to }) => ({ ...shared, roots: roots.subarray(from, to) }));
    return {
      columns: ['component', 'size', 'edges', 'density'],
      extraKinds: ['count', 'count', 'number'],
      ids: graph.ids,
      length: count,
      pieces,
    };
  });
  return result;
}
