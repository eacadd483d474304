// Components as the library gives them out: with ids, and ready to be written.
import type { RecordOptions } from '../clusters/plan.js';
import type { ClusterRun, Found } from '../clusters/run.js';
import type { Threshold } from '../clusters/thresholds.js';
import type { AlgorithmName, ComponentsOptions } from '../components/algorithms.js';
import type { Round } from '../components/rounds.js';
import type { Id } from '../graph/index.js';
import type { ReadOptions } from '../read/options.js';
import type { WithTables } from './arrow.js';
import type { Tabular } from './content.js';
import { type Graph, GraphInfo, type Paths, partsOf } from './graph.js';
import {
  type AsAsked,
  type AtThreshold,
  type Group,
  type Grouping,
  type IdUnder,
  type Only,
  runFor,
  type SummaryRow,
  summaryView,
  viewOf,
} from './results.js';

/** Its `id` is the smallest of its members. */
export interface Component<I extends Id = Id> extends Group<I> {}

/** Iterating gives the components by ascending id. */
export interface Components<I extends Id = Id> extends Grouping<I>, Iterable<Component<I>> {
  readonly algorithm: AlgorithmName;
  readonly rounds: readonly Round[];
  /** The smallest id in the component of this id, or `undefined` if it is not in the graph. */
  componentOf(id: Id): I | undefined;
}

export interface FileComponents<I extends Id = Id> extends Components<I> {
  /** The ids, counts and notices of the graph. Its edges are not kept. */
  readonly graph: GraphInfo<I>;
}

export interface ThresholdComponents<I extends Id = Id> extends Components<I>, AtThreshold {}

export type ComponentSummary<I extends Id = Id> = SummaryRow<'component', I>;

/** Iterating gives the largest first, and equal ones by ascending id. */
export interface ComponentSummaries<I extends Id = Id> extends Iterable<ComponentSummary<I>>, Tabular {
  readonly components: Components<I>;
}

type LabellingOptions = ComponentsOptions &
  Pick<ReadOptions, 'minWeight' | 'maxWeight'> &
  WithTables<Pick<RecordOptions, 'truth'>>;
type FileOptions = WithTables<ReadOptions & ComponentsOptions & RecordOptions>;

function componentsIn<I extends Id>(run: ClusterRun, found: Found = run.results[0]): Components<I> {
  const { view, groupOf } = viewOf<I>(run, found);
  return Object.assign(view, { algorithm: found.algorithm, rounds: found.rounds, componentOf: groupOf });
}

function runOn(graph: Graph, options: LabellingOptions, thresholds?: unknown): Promise<ClusterRun> {
  partsOf(graph);
  return runFor('', 'component', graph, options, thresholds);
}

/** Labels every node with its connected component. The labels are the same for every algorithm and thread count. */
export async function connectedComponents<I extends Id = Id>(
  graph: Graph<I>,
  options: LabellingOptions = {},
): Promise<Components<I>> {
  return componentsIn(await runOn(graph, options));
}

/** Reads files as `readGraph` does, and labels them. It combines the edges as they arrive, so its memory follows the nodes. */
export function componentsFromFiles<O extends FileOptions>(
  paths: Paths,
  options?: Only<O, FileOptions>,
): Promise<AsAsked<FileComponents<IdUnder<O>>, O>>;
export async function componentsFromFiles(paths: Paths, options: FileOptions = {}): Promise<FileComponents> {
  const run = await runFor('componentsFromFiles', 'component', [paths].flat(), options);
  const { nodes, stats, sharedValues, tables } = run.graph;
  const graph = { nodes, stats, sharedValues, tables };
  return Object.assign(componentsIn({ ...run, graph }), { graph: new GraphInfo(graph) });
}

/** The graph must have been read with its weights. The results are in the order of the thresholds. */
export async function componentsByThreshold<I extends Id = Id>(
  graph: Graph<I>,
  thresholds: readonly Threshold[],
  options: LabellingOptions = {},
): Promise<readonly ThresholdComponents<I>[]> {
  const run = await runOn(graph, options, thresholds ?? []);
  return Object.freeze(run.results.map((found) => componentsIn<I>(run, found) as ThresholdComponents<I>));
}

/** Finds the components, and counts the edges in each. */
export async function summarizeComponents<I extends Id = Id>(
  graph: Graph<I>,
  options: LabellingOptions = {},
): Promise<ComponentSummaries<I>> {
  const run = await runOn(graph, options);
  return Object.assign(await summaryView<'component', I>(run, run.plan.labelling), {
    components: componentsIn<I>(run),
  });
}
