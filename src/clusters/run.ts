// One clustering, from files or a graph: for `ccf components`, `ccf cluster` and the library alike.

import type { Quality, ThresholdQuality } from '../../workers/clusters/quality.js';
import { shortened } from '../../workers/graph/weights.js';
import { componentsIn, type Labellable, type Labelling, labellingJob, sinkForLabels } from '../components/index.js';
import { type Cost, type Job, sharedInts, usageError } from '../engine/index.js';
import { bitsOf, countSizes, type GraphParts, LABELLING_COST, type Loaded, withFigures } from '../graph/index.js';
import { checkExists } from '../read/bytes/folders.js';
import { checkStandardInput, type GraphWithTable, loadFiles, loadGraph } from '../read/edges.js';
import { type Refusals, refusalsIn } from './cuts.js';
import { type ClusterInputs, inputsOf } from './inputs.js';
import { CLUSTER_COST } from './kruskal.js';
import { type Division, methods } from './methods.js';
import { type Changes, keepNames } from './names.js';
import { type ClusterPlan, isPlain } from './plan.js';
import { costOfLevels, graphAt, type Level, levelOf, levelsIn } from './thresholds.js';
import type { Truth } from './truth.js';
import { scoresOf } from './values.js';

interface Scores {
  quality?: Quality;
  /** With weights: the limit of the highest pairwise F1, and the quality at some hundred limits, the strictest first. */
  best?: ThresholdQuality;
  curve?: ThresholdQuality[];
}

/** The clusters at one threshold, or of all edges. */
export interface Found extends Labelling, Scores, Partial<Omit<Level, keyof Labelling>> {
  /** The labels, and behind them those of any shared values. Absent where only those of the nodes are needed. */
  vertexLabels?: Int32Array;
  refusals: Refusals;
  changes?: Changes;
}

export interface ClusterRun {
  plan: ClusterPlan;
  /** It has its edges only if those were needed. */
  graph: Loaded & Pick<GraphWithTable, 'table'>;
  inputs: ClusterInputs;
  /** One, or one for each threshold in the order given. */
  results: Found[];
}

export const hasEdges = (graph: Loaded): graph is GraphParts => 'edges' in graph;

/** Keeps the edges only if the plan needs them, or the caller does: then `next` is what it will take for them. */
async function read(paths: readonly string[], plan: ClusterPlan, next?: Cost): Promise<Labellable> {
  const { reading, never, truth, previous, thresholds } = plan;
  const flag = reading.agree?.length
    ? 'agree'
    : reading.prefer !== undefined
      ? 'prefer'
      : reading.annotate && 'annotate';
  if (flag && reading.nodes.length === 0 && reading.keys === undefined)
    throw usageError(`--${flag} needs the records. Give their table with --nodes.`);
  const later = [never, truth, previous].filter((path) => typeof path === 'string');
  checkStandardInput([...paths, ...reading.nodes.map(({ path }) => path), ...later]);
  for (const path of later) await checkExists(path);
  if (!isPlain(plan) || (reading.direction && !thresholds)) return loadGraph(paths, reading, CLUSTER_COST);
  if (thresholds) return loadGraph(paths, reading, costOfLevels(thresholds.length));
  if (next || flag || reading.onlyNodes) return loadGraph(paths, reading, next ?? LABELLING_COST);
  return loadFiles(paths, reading, sinkForLabels(reading, plan.labelling));
}

async function scoresBy(job: Job, graph: Labellable, { labels, joined }: Division, truth: Truth): Promise<Scores> {
  if ('together' in truth) return { quality: await job.task('quality.scorePairs', { labels, ...truth }) };
  const { quality, truePairs } = await job.task('quality.score', { labels, ...truth });
  const weights = hasEdges(graph) ? graph.edges.weights : undefined;
  if (!weights || !joined?.gains) return { quality };
  const { best, curve } = await job.task('quality.sweep', { ...joined, gains: joined.gains, truePairs });
  const asLimit = (point: ThresholdQuality): ThresholdQuality => ({
    ...point,
    threshold: shortened(weights.sign * point.threshold + 0, bitsOf(weights)),
  });
  return { quality, best: best && asLimit(best), curve: curve.map(asLimit) };
}

/** The clusters of a plan's method. */
async function divide(job: Job, graph: GraphParts, plan: ClusterPlan, inputs: ClusterInputs): Promise<Found> {
  const scores = inputs.prefer && (await scoresOf(job, inputs.prefer));
  const division = await methods[plan.method](job, graph, plan, inputs, scores);
  const { labels: vertexLabels, algorithm = 'ccf', rounds = [], rules = [], joined } = division;
  const [refusals, scored] = await Promise.all([
    joined ? refusalsIn(job, graph.edges, joined, rules) : noRefusals(graph),
    inputs.truth && scoresBy(job, graph, division, inputs.truth),
  ]);
  const labels = vertexLabels.subarray(0, graph.nodes.count);
  const sizes = await countSizes(job, labels);
  const clustering = await withFigures(job, { nodes: graph.nodes, labels }, sizes);
  return { ...clustering, ...scored, sizes, vertexLabels, refusals, algorithm, rounds, threads: job.threads };
}

const noRefusals = (graph: Labellable): Refusals => ({
  pairs: sharedInts(0),
  weights: hasEdges(graph) && graph.edges.weights ? new Float64Array() : undefined,
  byRule: [],
});

async function resultsIn(job: Job, graph: Labellable, plan: ClusterPlan, inputs: ClusterInputs): Promise<Found[]> {
  const { thresholds, labelling } = plan;
  const { truth, prefer } = inputs;
  const results: Found[] = [];
  const seeksBest = truth && !thresholds && hasEdges(graph) && graph.edges.weights;
  if (!hasEdges(graph) || (isPlain(plan) && !prefer && !seeksBest && (thresholds || plan.noun === 'component'))) {
    const all =
      thresholds && hasEdges(graph)
        ? await levelsIn(job, graph, thresholds, labelling)
        : [await componentsIn(job, graph, labelling)];
    for (const found of all)
      results.push({ ...found, ...(truth && (await scoresBy(job, graph, found, truth))), refusals: noRefusals(graph) });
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
  const results = await labellingJob(graph, { ...plan.labelling, held: inputs }, (job) =>
    resultsIn(job, graph, plan, inputs),
  );
  return { plan, graph, inputs, results };
}
