// Components as the library gives them out: with ids, and ready to be written.
import { checkFilter, edgesTable, labelsTable } from '../clusters/tables.js';
import { type AlgorithmName, type ComponentsOptions, planMethod } from '../components/algorithms.js';
import { findComponents, type Labelling, sinkForLabels } from '../components/index.js';
import type { Round } from '../components/rounds.js';
import { usageError } from '../engine/index.js';
import type { GraphParts, Id } from '../graph/index.js';
import { loadFiles } from '../read/index.js';
import type { ReadOptions } from '../read/options.js';
import { planReading } from '../read/plan.js';
import { clusteringView } from './clustering.js';
import { type Content, withContent } from './content.js';
import { type Graph, GraphInfo, type Paths, partsOf, pathList } from './graph.js';

export interface Component<I extends Id = Id> {
  /** The smallest id in the component. */
  readonly id: I;
  readonly size: number;
  /** The ids in the component, in ascending order. They are listed when this is first read. */
  readonly members: I[];
}

/** Iterating gives the components by ascending id. */
export interface Components<I extends Id = Id> extends Iterable<Component<I>> {
  /** For each node, the smallest node of its component. `graph.idOf` gives its id. */
  readonly labels: Int32Array;
  /** For each label, the number of nodes that have it; 0 for a node that is no label. */
  readonly sizes: Int32Array;
  readonly count: number;
  /** The number of nodes in the largest component. */
  readonly largest: number;
  readonly algorithm: AlgorithmName;
  readonly threads: number;
  readonly rounds: readonly Round[];
  /** The smallest id in the component of this id, or `undefined` if it is not in the graph. */
  componentOf(id: Id): I | undefined;
  /** The ids in the component of this id, in ascending order, or `undefined` if it is not in the graph. */
  membersOf(id: Id): I[] | undefined;
}

export interface FileComponents<I extends Id = Id> extends Components<I> {
  /** The ids, counts and notices of the graph. Its edges are not kept. */
  readonly graph: GraphInfo<I>;
}

export function componentsView<I extends Id>(labelling: Labelling, content: Content): Components<I> {
  const { algorithm, threads, rounds } = labelling;
  const { view, labelOf } = clusteringView<I>(labelling);
  return withContent(Object.assign(view, { algorithm, threads, rounds, componentOf: labelOf }), content);
}

/** Without a `graph`, there are no edges to write. */
export const labelsContent = (labelling: Labelling, graph?: GraphParts): Content => ({
  tableOf(filter) {
    checkFilter(filter, { keys: graph?.sharedValues });
    if (!filter.edges) return labelsTable([labelling], filter);
    if (graph) return edgesTable(labelling, graph.edges, filter);
    throw usageError('--edges needs the edges, which componentsFromFiles does not keep. Use readGraph.');
  },
});

/** Labels every node with its connected component. The labels are the same for every algorithm and thread count. */
export async function connectedComponents<I extends Id = Id>(
  graph: Graph<I>,
  options: ComponentsOptions = {},
): Promise<Components<I>> {
  const parts = partsOf(graph);
  const labelling = await findComponents(parts, planMethod(options));
  return componentsView(labelling, labelsContent(labelling, parts));
}

type FileOptions = ReadOptions & ComponentsOptions;

/** Reads files as `readGraph` does, and labels them. It combines the edges as they arrive, so its memory follows the nodes. */
export function componentsFromFiles(
  paths: Paths,
  options: FileOptions & { ids: 'text' },
): Promise<FileComponents<string>>;
export function componentsFromFiles(paths: Paths, options?: FileOptions): Promise<FileComponents>;
export async function componentsFromFiles(paths: Paths, options: FileOptions = {}): Promise<FileComponents> {
  const plain = options;
  const [plan, method] = [planReading(plain), planMethod(plain)];
  const graph = await loadFiles(pathList('componentsFromFiles', paths, plan), plan, sinkForLabels(plan, method));
  const labelling = await findComponents(graph, method);
  const { nodes, stats, sharedValues } = graph;
  const info = new GraphInfo({ nodes, stats, sharedValues });
  return Object.assign(componentsView(labelling, labelsContent(labelling)), { graph: info });
}
