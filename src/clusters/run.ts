// One clustering, from files or a graph: for `ccf components`, `ccf cluster` and the library alike.

import type { Quality } from '../../workers/clusters/quality.js';
import { componentsIn, type Labellable, type Labelling, labellingJob, sinkForLabels } from '../components/index.js';
import { type Cost, type Job, sharedInts, usageError } from '../engine/index.js';
import { countSizes, type GraphParts, LABELLING_COST, type Loaded, withFigures } from '../graph/index.js';
import { checkExists } from '../read/bytes/folders.js';
import { checkStandardInput, type GraphWithTable, loadFiles, loadGraph } from '../read/edges.js';
import type { Swept } from './best.js';
import { type Refusals, refusalsIn } from './cuts.js';
import { LINKAGE_COST } from './dendrogram.js';
import type { Division } from './division.js';
import { type ClusterInputs, inputsOf } from './inputs.js';
import { CLUSTER_COST } from './kruskal.js';
import { methods } from './methods.js';
import { type Changes, keepNames } from './names.js';
import { type ClusterPlan, isPlain, type MethodName, methodFor } from './plan.js';
import { costOfLevels, graphAt, type Level, levelOf, levelsIn } from './thresholds.js';
import type { Truth } from './truth.js';
import { scoresOf } from './values.js';

/** The clusters at one threshold, or of all edges. */
export interface Found extends Labelling, Swept, Pick<Division, 'cut' | 'cuts'>, Partial<Omit<Level, keyof Labelling>> {
  quality?: Quality;
  /** The labels, and behind them those of any shared values. Absent where only those of the nodes are needed. */
  vertexLabels?: Int32Array;
  refusals: Refusals;
  changes?: Changes;
}

export interface ClusterRun {
  plan: ClusterPlan & { method: MethodName };
  /** It has its edges only if those were needed. */
  graph: Loaded & Pick<GraphWithTable, 'tables'>;
  inputs: ClusterInputs;
  /** One, or one for each threshold in the order given. */
  results: Found[];
}

export const hasEdges = (graph: Loaded): graph is GraphParts => 'edges' in graph;

/** Keeps the edges only if the plan needs them, or the caller does: then `next` is what it will take for them. */
async function read(paths: readonly string[], plan: ClusterPlan, next?: Cost): Promise<Labellable> {
  const { reading, unique, thresholds } = plan;
  const needs = { agree: reading.agree?.length, prefer: reading.prefer?.length, annotate: reading.annotate, unique };
  const [flag] = Object.entries(needs).find(([, value]) => value) ?? [];
  if (flag && reading.nodes.length === 0 && reading.keys === undefined)
    throw usageError(`--${flag} needs the records. Give their table with --nodes.`);
  const later = [plan.never, plan.truth, plan.known, plan.previous].filter((path) => typeof path === 'string');
  checkStandardInput([...paths, ...reading.nodes.map(({ path }) => path), ...later]);
  for (const path of later) await checkExists(path);
  if (!isPlain(plan) || (reading.direction && !thresholds))
    return loadGraph(paths, reading, plan.method === 'average' ? LINKAGE_COST : CLUSTER_COST);
  if (thresholds) return loadGraph(paths, reading, costOfLevels(thresholds.length));
  if (next || flag || plan.reviewTop || reading.onlyNodes) return loadGraph(paths, reading, next ?? LABELLING_COST);
  return loadFiles(paths, reading, sinkForLabels(reading, plan.labelling));
}

const qualityOf = (job: Job, labels: Int32Array, truth?: Truth): Promise<Quality> | undefined =>
  truth &&
  ('together' in truth
    ? job.task('quality.scorePairs', { labels, ...truth })
    : job.task('quality.score', { labels, ...truth }));

/** The clusters of a plan's method. */
async function divide(job: Job, graph: GraphParts, plan: ClusterRun['plan'], inputs: ClusterInputs): Promise<Found> {
  const scores: Float64Array[] = [];
  for (const [i, { isLowest }] of plan.prefer.entries()) scores.push(await scoresOf(job, inputs.prefer[i], isLowest));
  const division = await methods[plan.method](job, graph, plan, inputs, scores);
  const { labels: vertexLabels, algorithm = 'ccf', rounds = [], rules = [], judged, sweep, ...figures } = division;
  const [quality, swept, refusals] = await Promise.all([
    qualityOf(job, vertexLabels, inputs.truth),
    sweep?.(),
    judged ? refusalsIn(job, graph.edges, judged, rules, !plan.skipsRefusals) : noRefusals(graph),
  ]);
  const labels = vertexLabels.subarray(0, graph.nodes.count);
  const sizes = await countSizes(job, labels);
  const clustering = await withFigures(job, { nodes: graph.nodes, labels }, sizes);
  return {
    ...figures,
    ...swept,
    ...clustering,
    quality,
    sizes,
    vertexLabels,
    refusals,
    algorithm,
    rounds,
    threads: job.threads,
  };
}

const noRefusals = (graph: Labellable): Refusals => ({
  count: 0,
  pairs: sharedInts(0),
  weights: hasEdges(graph) && graph.edges.weights ? new Float64Array() : undefined,
  byRule: [],
  notices: [],
});

async function resultsIn(
  job: Job,
  graph: Labellable,
  plan: ClusterRun['plan'],
  inputs: ClusterInputs,
): Promise<Found[]> {
  const { thresholds, labelling } = plan;
  const { truth, prefer } = inputs;
  const results: Found[] = [];
  const seeksBest = truth && !thresholds && hasEdges(graph) && graph.edges.weights;
  if (
    !hasEdges(graph) ||
    (isPlain(plan) && prefer.length === 0 && !seeksBest && (thresholds || plan.noun === 'component'))
  ) {
    const all =
      thresholds && hasEdges(graph)
        ? await levelsIn(job, graph, thresholds, labelling)
        : [await componentsIn(job, graph, labelling)];
    for (const found of all)
      results.push({ ...found, quality: await qualityOf(job, found.labels, truth), refusals: noRefusals(graph) });
  } else if (thresholds) {
    for (const given of thresholds) {
      const step = async (): Promise<Found> => {
        const counting = await graphAt(job, graph, Number(given));
        return levelOf(await divide(job, counting, plan, inputs), given, counting.stats.edges);
      };
      results.push(await job.memory.step(step));
    }
  } else {
    results.push(await divide(job, graph, plan, inputs));
  }
  return inputs.previous ? [{ ...results[0], ...(await keepNames(job, results[0], inputs.previous)) }] : results;
}

export interface RunHooks {
  /** Given if the caller needs the edges afterwards: what it will take for them. */
  next?: Cost;
  /** Called once the graph is read, and once the files beside it are. They may throw. */
  onGraph?(graph: ClusterRun['graph']): void;
  onInputs?(inputs: ClusterInputs): void;
}

export async function runClustering(
  input: GraphParts | readonly string[],
  plan: ClusterPlan,
  hooks: RunHooks = {},
): Promise<ClusterRun> {
  const hasLabels = 'nodes' in input ? input.earlierLabels.length > 0 : plan.reading.labels !== undefined;
  if (hasLabels && (plan.noun === 'cluster' || plan.truth !== undefined))
    throw usageError(
      `${plan.noun === 'cluster' ? 'Clusters do' : '--truth does'} not go with --labels, because labels do not hold the earlier edges. To keep their names, say --previous.`,
    );
  const graph = 'nodes' in input ? input : await read(input, plan, hooks.next);
  if (plan.thresholds && hasEdges(graph) && !graph.edges.weights)
    throw usageError('Thresholds need weights. Give readGraph weighted: true, or graphFromEdges the weights.');
  hooks.onGraph?.(graph);
  const inputs = await inputsOf(graph, plan);
  hooks.onInputs?.(inputs);
  const settled = { ...plan, method: methodFor(plan, graph) };
  const results = await labellingJob(graph, { ...plan.labelling, held: inputs }, (job) =>
    resultsIn(job, graph, settled, inputs),
  );
  return { plan: settled, graph, inputs, results };
}
