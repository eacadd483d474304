// `ccf cluster`: the clusters that obey a plan's rules, what those have refused, and their quality.
import type { Quality, ThresholdQuality } from '../../workers/clusters/quality.js';
import { shortened } from '../../workers/graph/weights.js';
import { planMethod } from '../components/algorithms.js';
import { connectionsOf, label } from '../components/index.js';
import { Job, type RunOptions, sharedInts, usageError } from '../engine/index.js';
import {
  bitsOf,
  countSizes,
  type GraphParts,
  HEADERS,
  type SizedClustering,
  type Table,
  withFigures,
  workOn,
} from '../graph/index.js';
import { edgesBetween, pickEdges, type Refusals, refusalsIn } from './cuts.js';
import { directLabels } from './direct.js';
import type { ClusterInputs, Truth } from './inputs.js';
import { type Joined, obeyRules } from './kruskal.js';
import { type Changes, keepNames } from './names.js';
import { CLUSTERS_WITH_LABELS, type ClusterPlan } from './plan.js';
import { scoresOf } from './preference.js';
import { rulesOf } from './rules.js';
import { type SummaryOf, summaryIn } from './summary.js';
import { type ComponentFilter, edgesTable, labelsTable } from './tables.js';

export interface Scores {
  quality?: Quality;
  /** With weights: the limit of the highest pairwise F1, and the quality at some hundred limits, the strictest first. */
  best?: ThresholdQuality;
  curve?: ThresholdQuality[];
}

export interface FoundClusters extends SizedClustering, Scores {
  graph: GraphParts;
  /** The labels, and behind them those of any shared values. */
  vertexLabels: Int32Array;
  refusals: Refusals;
  changes?: Changes;
  threads: number;
}

/** The labels of all vertices, and the edges that were judged by the rules of these names. */
type Division = { labels: Int32Array; rules: string[]; joined?: Joined };

async function byRules(
  job: Job,
  graph: GraphParts,
  plan: ClusterPlan<unknown>,
  inputs: ClusterInputs,
): Promise<Division> {
  const { labels } = await label(job, connectionsOf(graph), planMethod({}));
  const named = rulesOf(job, graph.nodes, labels, plan, inputs);
  const [rules, truth] = [named.map(({ rule }) => rule), graph.edges.weights && inputs.truth?.values];
  const joined = rules.length > 0 || truth ? await obeyRules(job, graph, labels, rules, truth) : undefined;
  return { labels, rules: named.map(({ name }) => name), joined };
}

async function byDirectMatches(job: Job, graph: GraphParts, scores?: Float64Array): Promise<Division> {
  const labels = await directLabels(job, graph, scores);
  return { labels, rules: ['--direct'], joined: await edgesBetween(job, graph, labels) };
}

async function scoresBy(
  job: Job,
  { edges: { weights } }: GraphParts,
  { labels, joined }: Division,
  truth: Truth,
): Promise<Scores> {
  const { values, outside, clusters: trueClusters } = truth;
  const { quality, truePairs } = await job.task('quality.score', { labels, values, outside, trueClusters });
  if (!weights || !joined?.gains) return { quality };
  const { best, curve } = await job.task('quality.sweep', { ...joined, gains: joined.gains, truePairs });
  const asLimit = (point: ThresholdQuality): ThresholdQuality => ({
    ...point,
    threshold: shortened(weights.sign * point.threshold + 0, bitsOf(weights)),
  });
  return { quality, best: best && asLimit(best), curve: curve.map(asLimit) };
}

export async function clusterGraph(
  graph: GraphParts,
  plan: ClusterPlan<unknown>,
  inputs: ClusterInputs,
): Promise<FoundClusters> {
  if (graph.earlierLabels.length > 0) throw usageError(CLUSTERS_WITH_LABELS);
  const { nodes } = graph;
  return Job.run(
    { ...plan.run, held: [graph, inputs.never, inputs.truth, inputs.previous] },
    workOn(graph),
    async (job) => {
      const scores = inputs.prefer && (await scoresOf(job, inputs.prefer));
      const found = await (plan.direct ? byDirectMatches(job, graph, scores) : byRules(job, graph, plan, inputs));
      const { labels: vertexLabels, rules, joined } = found;
      const [refusals, scored] = await Promise.all([
        joined
          ? refusalsIn(job, graph.edges, joined, rules)
          : { pairs: sharedInts(0), weights: graph.edges.weights && new Float64Array(), byRule: [] },
        inputs.truth && scoresBy(job, graph, found, inputs.truth),
      ]);
      if (scores && !plan.direct) await job.task('direct.nameByScore', { labels: vertexLabels, scores });
      const labels = vertexLabels.subarray(0, nodes.count);
      const sizes = await countSizes(job, labels);
      const clustering = await withFigures(job, { nodes, labels }, sizes);
      const named = inputs.previous && (await keepNames(job, clustering, inputs.previous));
      return { ...clustering, ...scored, ...named, sizes, graph, vertexLabels, refusals, threads: job.threads };
    },
  );
}

/** Runs `body` on the graph of the edges that stay within a cluster. */
function withKeptEdges<T>(
  found: FoundClusters,
  run: RunOptions,
  body: (job: Job, kept: GraphParts) => Promise<T>,
): Promise<T> {
  const { graph, vertexLabels } = found;
  return Job.run({ ...run, held: found }, workOn(graph), async (job) =>
    body(job, { ...graph, edges: await pickEdges(job, graph.edges, vertexLabels, true) }),
  );
}

export const summarizeClusters = (found: FoundClusters, run: RunOptions): Promise<SummaryOf<FoundClusters>> =>
  withKeptEdges(found, run, (job, kept) => summaryIn(job, kept, found));

/** A row for each record or, if the filter asks for those, for each edge within a cluster. */
export async function clustersTable(found: FoundClusters, filter: ComponentFilter, run: RunOptions): Promise<Table> {
  if (!filter.edges) return labelsTable([found], filter, HEADERS.clusters);
  const names = found.graph.edges.weights ? HEADERS.weightedClusterEdges : HEADERS.clusterEdges;
  return withKeptEdges(found, run, async (_, { edges }) => edgesTable(found, edges, filter, names));
}
