// The components at several thresholds. They are found from the strictest on: each step starts from the labels of the
// one before, and adds only the band of edges between the two. So every edge is contracted once.
import type { Band, BandTask } from '../../workers/clusters/bands.js';
import { type Method, needsRows } from '../components/algorithms.js';
import { type Labelled, type Labelling, label } from '../components/index.js';
import { type Cost, counted, type Job, sumOf } from '../engine/index.js';
import type { EdgeWeights, GraphParts, ReadStats } from '../graph/index.js';
import { compact, countSizes, withFigures, withinLimits } from '../graph/index.js';

/** A string keeps its spelling in the name of its column. */
export type Threshold = number | string;

/** The components at one threshold. */
export interface Level extends Labelling {
  threshold: number;
  /** The threshold as it was given, for the name of its column. */
  spelling: string;
  /** The edges that count at this threshold, and the components of one node. */
  edges: number;
  singletons: number;
}

/** Beside the labels: the sizes, and the codes, labels and sizes of one step. */
const STEP_ARRAYS = 4;

/** Each edge stands in its band once more. */
export const costOfLevels = (count: number): Cost => ({ edge: 8, node: 4 * (count + STEP_ARRAYS) });

/** The graph must have weights. */
const weightsOf = ({ edges }: GraphParts): EdgeWeights => edges.weights as EdgeWeights;

/** `edges` count at the `given` threshold. */
export function levelOf<L extends Labelling>(labelling: L, given: Threshold, edges: number): L & Level {
  const singletons = labelling.sizeTally.find(({ value }) => value === 1)?.count ?? 0;
  return { ...labelling, threshold: Number(given), spelling: String(given), edges, singletons };
}

/** The pairs of a band of edges, which run between the `labels` of the stricter threshold, and the number of its edges. */
async function edgesIn(job: Job, graph: GraphParts, band: Band, labels?: Int32Array): Promise<[Int32Array[], number]> {
  const { blocks: weights, thresholdSign: sign } = weightsOf(graph);
  const argsOf = (edges: Int32Array, i: number): BandTask => ({ ...band, sign, edges, weights: weights[i], labels });
  const picked = await job.tasks('bands.pick', graph.edges.blocks, argsOf);
  return [job.memory.hold(picked.map(({ pairs }) => pairs)), sumOf(picked.map(({ count }) => count))];
}

/** What reading would have found with a threshold as its limit, at which so many edges count. */
export function statsAt(graph: GraphParts, edges: number): ReadStats {
  const { stats } = graph;
  const count = weightsOf(graph).thresholdSign > 0 ? 'belowWeight' : 'aboveWeight';
  return { ...stats, edges, [count]: (stats[count] ?? 0) + stats.edges - edges };
}

/** The graph of the edges that count at a threshold, if one is given. */
export async function graphAt(job: Job, graph: GraphParts, threshold?: number): Promise<GraphParts> {
  if (threshold === undefined) return graph;
  return withinLimits(job, graph, ...(weightsOf(graph).thresholdSign === 1 ? [threshold] : [undefined, threshold]));
}

/** A level, and the sizes of its components, which the next step updates. */
interface Stage {
  level: Level;
  sizes: Int32Array;
}

/** Joins these pairs of a stage's labels, and updates its sizes. The pairs are overwritten. */
async function advance(job: Job, { level, sizes }: Stage, blocks: Int32Array[], method: Method): Promise<Labelled> {
  const { codes, table } = await compact(job, blocks, level.labels.length);
  const found = await label(job, { nodes: codes.length, blocks }, method);
  const roots = found.labels;
  const labels = job.memory.ints(level.labels.length);
  await job.task('bands.mergeRoots', { codes, roots, sizes });
  await job.overRanges('bands.relabel', labels.length, { table, roots, earlier: level.labels, labels });
  return { ...found, labels };
}

async function stageAt(
  job: Job,
  graph: GraphParts,
  given: Threshold,
  method: Method,
  stricter?: Stage,
): Promise<Stage> {
  const { nodes, earlierLabels } = graph;
  const threshold = Number(given);
  const before = stricter?.level;
  const [blocks, count] = await edgesIn(job, graph, { threshold, stricter: before?.threshold }, before?.labels);
  const found = stricter
    ? await advance(job, stricter, blocks, method)
    : await label(job, { nodes: nodes.count, blocks: [...blocks, ...earlierLabels] }, method);
  const sizes = stricter?.sizes ?? (await countSizes(job, found.labels));
  const clustering = await withFigures(job, { nodes, labels: found.labels }, sizes);
  return { level: levelOf({ ...found, ...clustering }, given, (before?.edges ?? 0) + count), sizes };
}

/** The levels are in the order of the thresholds. */
export async function levelsIn(
  job: Job,
  graph: GraphParts,
  thresholds: readonly Threshold[],
  method: Method,
): Promise<Level[]> {
  const { count } = graph.nodes;
  const { thresholdSign } = weightsOf(graph);
  const cost = costOfLevels(thresholds.length);
  const what = `Labelling ${counted(count, 'node')} at ${counted(thresholds.length, 'threshold')}`;
  job.memory.require(cost.edge * graph.stats.edges + cost.node * count, what);
  const levels: Level[] = [];
  let stricter: Stage | undefined;
  for (const given of thresholds.toSorted((a, b) => thresholdSign * (Number(b) - Number(a)))) {
    const stage = await job.memory.step(() => stageAt(job, graph, given, method, stricter));
    levels[thresholds.indexOf(given)] = stage.level;
    // The rounds of a published variant start from the rows, at every threshold.
    if (needsRows(method)) job.memory.release(stage.sizes);
    else stricter = stage;
  }
  return levels;
}
