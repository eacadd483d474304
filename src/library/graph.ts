// A graph as the library gives it out, and the two ways to make one.
import { isDeepStrictEqual } from 'node:util';
import type { Table } from 'apache-arrow';
import { Job, usageError } from '../engine/index.js';
import { type GraphParts, type Id, type Loaded, type SharedKey, withinLimits, workOn } from '../graph/index.js';
import { checkedOptions, GRAPH_OPTIONS, namesIn, type OptionName } from '../options/table.js';
import { type GraphOptions, loadArrays } from '../read/arrays.js';
import { loadGraph } from '../read/edges.js';
import type { ReadOptions } from '../read/options.js';
import { planReading, type ReadPlan } from '../read/plan.js';
import type { Edges, Items } from '../read/scan/items.js';
import { type WithTables, withTables } from './arrow.js';

/** What is known of a graph without its edges. Its ids are of type `I`. */
export class GraphInfo<I extends Id = Id> {
  readonly nodes: number;
  /** Edges read, repeated ones and self-loops included. In a table of records, the values of its keys. */
  readonly edges: number;
  readonly idKind: 'integer' | 'text';
  /** Guesses made while reading that could be wrong, each with the flag that settles it. */
  readonly notices: readonly string[];
  /** @internal */
  declare readonly parts: Loaded;

  /** @internal */
  constructor(parts: Loaded) {
    this.nodes = parts.nodes.count;
    this.edges = parts.stats.edges;
    this.idKind = parts.nodes.ids.kind;
    this.notices = parts.stats.notices;
    // JSON and the console leave it out.
    Object.defineProperty(this, 'parts', { value: parts });
  }

  /** In a table of records, the values that the most rows share: a few that were ignored, and then a few that count. */
  get sharedKeys(): readonly SharedKey[] {
    return this.parts.sharedValues?.mostShared ?? [];
  }

  idOf(node: number): I {
    return this.parts.nodes.idOf(node) as I;
  }

  /** The node with this id, or -1. An integer may be given as a string, and the other way round. */
  nodeOf(id: Id): number {
    return this.parts.nodes.nodeOf(id);
  }
}

/** An undirected graph. Its nodes are numbered from 0, in the ascending order of their ids, which are of type `I`. */
export class Graph<I extends Id = Id> extends GraphInfo<I> {
  /** @internal */
  declare readonly parts: GraphParts;
  /** Keeps a `GraphInfo` from passing for a graph. */
  declare protected readonly hasEdges: true;
}

/** The options with which each graph was made. One object may serve several calls, so those may come again. */
const madeWith = new WeakMap<GraphParts, ReadOptions>();

export function graphOf<I extends Id>(parts: GraphParts, options: object): Graph<I> {
  madeWith.set(parts, options);
  return new Graph<I>(parts);
}

/** The parts of an argument that must be a graph. */
export function partsOf(graph: Graph, name = 'The graph'): GraphParts {
  if (graph instanceof Graph) return graph.parts;
  throw usageError(`${name} must be a Graph: the awaited result of readGraph or graphFromEdges.`);
}

/** Refuses those of these options that are given, because this call cannot do what they ask. */
export function refuse(options: object, names: OptionName[], wayOut: string): void {
  const name = names.find(
    (each) => ![undefined, false, []].some((unset) => isDeepStrictEqual(Reflect.get(options, each), unset)),
  );
  if (name) throw usageError(`The option ${name} would change the answer, and this call cannot heed it. ${wayOut}`);
}

/** Applies the limits among a call's options to its graph. Any other that says how to read must hold for it already. */
export async function graphUnder(parts: GraphParts, options: ReadOptions): Promise<GraphParts> {
  const made = madeWith.get(parts) ?? {};
  const { weights } = parts.edges;
  const { minWeight = -Infinity, maxWeight = Infinity } = options;
  const holds: Partial<Record<OptionName, boolean>> = {
    ids: options.ids === parts.nodes.ids.kind,
    weight: options.weight === parts.stats.weight?.column,
    weighted: weights !== undefined,
    distances: weights?.sign === -1,
    minWeight: weights !== undefined && minWeight >= (made.minWeight ?? -Infinity),
    maxWeight: weights !== undefined && maxWeight <= (made.maxWeight ?? Infinity),
  };
  const isNew = (name: OptionName): boolean => !isDeepStrictEqual(Reflect.get(options, name), Reflect.get(made, name));
  refuse(
    options,
    namesIn(GRAPH_OPTIONS).filter((name) => isNew(name) && !holds[name]),
    'Give it when the graph is read. A graph takes a stricter limit if it has kept its weights, as with weighted: true.',
  );
  const [least, most] = (['minWeight', 'maxWeight'] as const).map((name) => (isNew(name) ? options[name] : undefined));
  if (least === undefined && most === undefined) return parts;
  const limited = await Job.run({ ...options, held: parts }, workOn(parts), (job) =>
    withinLimits(job, parts, least, most),
  );
  madeWith.set(limited, { ...made, ...options });
  return limited;
}

/** A table of apache-arrow may stand for a path. */
export type Paths = string | Table | readonly (string | Table)[];

/** Reads files, folders or `-` (standard input) as one graph. Each file is read by its own layout. */
export function readGraph(paths: Paths, options: WithTables<ReadOptions> & { ids: 'text' }): Promise<Graph<string>>;
export function readGraph(paths: Paths, options?: WithTables<ReadOptions>): Promise<Graph>;
export function readGraph(input: Paths, given: WithTables<ReadOptions> = {}): Promise<Graph> {
  return withTables(input, given as ReadOptions, async (paths, plain) => {
    const options = checkedOptions(plain);
    const plan = planReading(options, true);
    return graphOf(await loadGraph(pathList('readGraph', paths, plan), plan), { ...options, ...given });
  });
}

/** The paths that were given to the function of this name. */
export function pathList(
  name: string,
  paths: unknown,
  { labels, nodes }: Pick<ReadPlan, 'labels' | 'nodes'>,
): string[] {
  const list = [paths].flat();
  const isEmpty = list.length === 0 && labels === undefined && nodes.length === 0;
  if (!isEmpty && list.every((path) => typeof path === 'string')) return list;
  throw usageError(`${name} takes a path or a list of one or more paths, as strings, or tables of apache-arrow.`);
}

type IdIn<E> = E extends Items<readonly string[]> | { sources: ArrayLike<string> } ? string : Id;

/** A graph from edges in memory, which are copied. If any id is a string, all are text; otherwise they are integers of up to 64 bits. */
export function graphFromEdges<E extends Edges, N extends Id = string>(
  edges: E,
  options?: GraphOptions<N>,
): Promise<Graph<IdIn<E> | (N extends string ? string : Id)>>;
export async function graphFromEdges(edges: Edges, given: GraphOptions = {}): Promise<Graph> {
  // Here the nodes are ids, and no paths.
  const options = { ...checkedOptions({ ...given, nodes: undefined }), nodes: given.nodes ?? undefined };
  const { nodes, distances, weights } = options;
  const parts = await loadArrays(edges, options);
  const made = { nodes, distances: weights && distances };
  return graphOf(await graphUnder(graphOf(parts, made).parts, options as ReadOptions), {
    ...options,
    weights: undefined,
  });
}
