// The rows of a clustering, as a filter asks for them.
import { Job, type RunOptions, usageError } from '../engine/index.js';
import { type GraphParts, HEADERS, pickEdges, type Table, workOn } from '../graph/index.js';
import { type ClusterRun, type Found, hasEdges } from './run.js';
import { type SummaryOf, summaryIn, summaryTable } from './summary.js';
import { type ComponentFilter, edgesTable, labelsTable } from './tables.js';
import { graphAt } from './thresholds.js';

const NAMES = {
  component: { edges: HEADERS.edges, weightedEdges: HEADERS.edges, summary: HEADERS.summary },
  cluster: {
    edges: HEADERS.clusterEdges,
    weightedEdges: HEADERS.weightedClusterEdges,
    summary: HEADERS.clusterSummary,
  },
};

export const SUMMARY_WITH_LABELS = '--summary does not go with --labels, because labels do not hold the earlier edges.';

/** Runs `body` on the graph of the edges that lie within a cluster. */
function withKeptEdges<T>(
  run: ClusterRun,
  options: RunOptions,
  body: (job: Job, kept: GraphParts) => Promise<T>,
): Promise<T> {
  const { graph, results } = run;
  if (!hasEdges(graph))
    throw usageError('--edges needs the edges, which componentsFromFiles does not keep. Use readGraph.');
  const [{ labels: own, vertexLabels: labels = own, threshold }] = results;
  return Job.run({ ...options, held: [graph, results] }, workOn(graph), async (job) => {
    // No edge lies between two components.
    return body(
      job,
      run.plan.noun === 'cluster'
        ? {
            ...graph,
            edges: await pickEdges(job, (await graphAt(job, graph, threshold)).edges, { labels, within: true }),
          }
        : graph,
    );
  });
}

export function summaryOf(run: ClusterRun, options: RunOptions): Promise<SummaryOf<Found>> {
  if (hasEdges(run.graph) && run.graph.earlierLabels.length > 0) throw usageError(SUMMARY_WITH_LABELS);
  return withKeptEdges(run, options, (job, kept) => summaryIn(job, kept, run.results[0]));
}

export const summaryRows = ({ plan }: ClusterRun, summary: SummaryOf<Found>, filter: ComponentFilter): Table =>
  summaryTable(summary, filter, NAMES[plan.noun].summary);

/** The labels of some results of one graph, each in a column that is named by its threshold if it has one. */
export const labelRows = (noun: string, results: Found[], filter: ComponentFilter, isNamedByThreshold = true): Table =>
  labelsTable(results, filter, [
    'node',
    ...results.map(({ spelling }) => (spelling !== undefined && isNamedByThreshold ? `${noun}_${spelling}` : noun)),
  ]);

/** A row for each edge within a cluster. */
export const edgeRows = (run: ClusterRun, filter: ComponentFilter, options: RunOptions): Promise<Table> =>
  withKeptEdges(run, options, async (_, { edges }) =>
    edgesTable(run.results[0], edges, filter, NAMES[run.plan.noun][edges.weights ? 'weightedEdges' : 'edges']),
  );
