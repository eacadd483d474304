// What components and clusters have in common, as the library runs them and gives them out.

import type { Quality } from '../../workers/clusters/quality.js';
import { writtenBack } from '../clusters/annotate/index.js';
import type { BestLimit } from '../clusters/best.js';
import { type Noun, planClustering } from '../clusters/plan.js';
import { edgeRows, labelRows, summaryOf, summaryRows } from '../clusters/rows.js';
import { type ClusterRun, type Found, hasEdges, runClustering } from '../clusters/run.js';
import { checkFilter } from '../clusters/tables.js';
import { type RunOptions, usageError } from '../engine/index.js';
import {
  type GraphParts,
  type Id,
  LABELLING_COST,
  memberLister,
  nameOf,
  type ReadFile,
  sizesOf,
} from '../graph/index.js';
import { type AllOptions, CLUSTER_OPTIONS, checkedOptions, GRAPH_OPTIONS, namesIn } from '../options/table.js';
import { withTables } from './arrow.js';
import { type Content, type Tabular, withContent, withRows } from './content.js';
import { Graph, graphUnder, type Paths, partsOf, pathList, refuse } from './graph.js';

/** The tables of records, for `writeResult`. Their files are read again then, and must not have changed. */
export interface AnnotatedTable extends Tabular {
  /** The name of the new column, which is empty if there is none. */
  readonly column: string;
}

export interface Group<I, Name = I> {
  readonly id: Name;
  readonly size: number;
  /** The ids in the group, in ascending order. They are listed when this is first read. */
  readonly members: I[];
}

export interface Grouping<I extends Id> extends Tabular {
  /** For each node, the node that stands for its group: the smallest, or that which `prefer` or `direct` chose. */
  readonly labels: Int32Array;
  /** For each label, the number of nodes that have it; 0 for a node that is no label. */
  readonly sizes: Int32Array;
  readonly count: number;
  /** The number of nodes in the largest group. */
  readonly largest: number;
  readonly threads: number;
  /** With `truth`. */
  readonly quality?: Quality;
  /** With `truth` and weights: the limit or the cut with the highest pairwise F1 under the same rules. */
  readonly best?: BestLimit;
  /** With `annotate`: all records, with their clusters. */
  readonly annotated?: AnnotatedTable;
  /** With `unique`: one record of each cluster, with the column of `annotate` if that is given. */
  readonly unique?: AnnotatedTable;
  /** The notices about the graph, and about the files and the rules beside it. */
  readonly notices: readonly string[];
  /** The ids in the group of this id, in ascending order, or `undefined` if it is not in the graph. */
  membersOf(id: Id): I[] | undefined;
}

/** The options `O` of a call that takes `Known` ones, so that a misspelled name does not compile. */
export type Only<O, Known> = O & Record<Exclude<keyof O, keyof Known>, never>;

/** The type of the ids that are read with the options `O`. */
export type IdUnder<O> = O extends { ids: 'text' } ? string : Id;

/** The member of a result that each of these options asks for. */
type Asks = { annotate: 'annotated'; unique: 'unique'; reviewTop: 'review'; truth: 'quality'; previous: 'changes' };
type AskedBy<O> = { [K in keyof Asks]: O extends Record<K, NonNullable<unknown>> ? Asks[K] : never }[keyof Asks];

/** A result, which surely has the members that the options `O` ask for. */
export type AsAsked<R, O> = R & Required<Pick<R, keyof R & AskedBy<O>>>;

/** What a result at one of several thresholds has too. */
export interface AtThreshold {
  readonly threshold: number;
  /** The edges that count at this threshold. */
  readonly edges: number;
  /** The groups of one node. */
  readonly singletons: number;
}

function pairsApart(never: string | Graph | undefined): string | GraphParts | undefined {
  if (typeof never === 'string' || never === undefined) return never;
  if (!partsOf(never, 'The option never').sharedValues) return never.parts;
  throw usageError('The option never was read with keys, and must be pairs.');
}

/** `call` is the function that runs it. It keeps the edges that it reads only for clusters, which give out their graph. */
export const runFor: typeof runOnPaths = (call, noun, input, given, thresholds) =>
  withTables(input, given, (own, options) => runOnPaths(call, noun, own, options, thresholds));

async function runOnPaths(
  call: string,
  noun: Noun,
  input: Graph | Paths,
  given: object,
  thresholds?: unknown,
): Promise<ClusterRun> {
  const options = checkedOptions(given as AllOptions<Graph>);
  if (noun === 'component') refuse(options, namesIn(CLUSTER_OPTIONS), 'Use findClusters.');
  refuse(options, thresholds ? [] : ['thresholds'], `Use ${noun}sByThreshold.`);
  const own = { ...options, ...checkedOptions({ thresholds } as typeof options), never: pairsApart(options.never) };
  if (!(input instanceof Graph)) {
    const plan = planClustering(own, noun);
    return runClustering(pathList(call, input, plan.reading), plan, {
      next: noun === 'cluster' ? LABELLING_COST : undefined,
    });
  }
  refuse(options, ['annotate', 'unique'], 'A graph has no table, so give paths in its place.');
  const graph = await graphUnder(input.parts, options);
  // The graph has been read, and only the layout of the files beside it may still follow these.
  const { source, target, bipartite } = options;
  const unread = Object.fromEntries(namesIn(GRAPH_OPTIONS).map((name) => [name, undefined]));
  const plan = planClustering({ ...own, ...unread, source, target, bipartite, nodeColumn: undefined }, noun);
  return runClustering(graph, {
    ...plan,
    reading: { ...plan.reading, nodeColumn: options.nodes ? undefined : options.nodeColumn },
  });
}

const WEIGHTS_NOT_KEPT =
  'the graph has not kept its weights, so the rules take its edges in the order of their ids. Give readGraph weighted: true.';

export const filesOf = ({ graph, inputs }: ClusterRun): ReadFile[] => [...graph.stats.files, ...inputs.files];

/** One of the results of a run. `groupOf` gives the name of an id's group. */
export function viewOf<I extends Id>(
  run: ClusterRun,
  found: Found,
): { view: Grouping<I> & Iterable<Group<I>>; groupOf(id: Id): I | undefined } {
  const { graph, plan, inputs } = run;
  const { nodes, labels, count, largest, threads, quality, best, threshold, edges, singletons } = found;
  let lister: ((label: number) => Id[]) | undefined;
  const membersWith = (label: number): I[] => {
    lister ??= memberLister(found);
    return lister(label) as I[];
  };
  const withLabelOf = <T>(id: Id, use: (label: number) => T): T | undefined => {
    const node = nodes.nodeOf(id);
    return node < 0 ? undefined : use(labels[node]);
  };
  const { annotate } = plan.reading;
  const tableOf = (unique: boolean): AnnotatedTable => {
    const table = () => writtenBack(graph.tables ?? [], found, { annotate, unique });
    return withRows({ column: annotate ?? '' }, 'records', table, filesOf(run));
  };
  const hasLostWeights = plan.rule && graph.stats.weight && !(hasEdges(graph) && graph.edges.weights);
  const view = {
    labels,
    get sizes() {
      return sizesOf(found);
    },
    ...{ count, largest, threads, quality, best },
    ...(threshold !== undefined && { threshold, edges, singletons }),
    annotated: annotate === undefined ? undefined : tableOf(false),
    unique: plan.unique ? tableOf(true) : undefined,
    notices: [
      ...graph.stats.notices,
      ...inputs.notices,
      ...found.refusals.notices,
      ...(hasLostWeights ? [WEIGHTS_NOT_KEPT] : []),
    ],
    membersOf: (id: Id) => withLabelOf(id, membersWith),
    *[Symbol.iterator](): Generator<Group<I>> {
      for (let label = 0; label < labels.length; label++) {
        if (labels[label] !== label) continue;
        let members: I[] | undefined;
        yield {
          id: nameOf(found, label) as I,
          size: view.sizes[label],
          get members() {
            members ??= membersWith(label);
            return members;
          },
        };
      }
    },
  };
  const rows: Content['rows'] = (filter) => {
    checkFilter(filter, { keys: graph.sharedValues, thresholds: threshold !== undefined });
    return filter.edges ? edgeRows(run, filter, filter) : labelRows(plan.noun, [found], filter, false);
  };
  const level = threshold === undefined ? undefined : { noun: plan.noun, found };
  return {
    view: withContent(view, { rows, level, inputs: filesOf(run) }),
    groupOf: (id) => withLabelOf(id, (label) => nameOf(found, label) as I),
  };
}

/** A row for each group, the largest first. `K` is what it calls the name of its group. */
export type SummaryRow<K extends Noun, I> = Readonly<Record<K, I>> & {
  readonly size: number;
  /** Distinct edges, without self-loops. In a table of records, the pairs of records that share a value. */
  readonly edges: number;
  /** The share of its pairs of nodes that have an edge; 0 for a lone node. */
  readonly density: number;
};

export async function summaryView<K extends Noun, I>(
  run: ClusterRun,
  options: RunOptions,
): Promise<Iterable<SummaryRow<K, I>> & Tabular> {
  const summary = await summaryOf(run, options);
  const { clustering, roots, edges, density } = summary;
  function* list(): Generator<SummaryRow<K, I>> {
    for (const [row, root] of roots.entries()) {
      const name = { [run.plan.noun]: nameOf(clustering, root) } as Record<K, I>;
      yield { ...name, size: sizesOf(clustering)[root], edges: edges[row], density: density[row] };
    }
  }
  const rows: Content['rows'] = (filter) => {
    checkFilter(filter, { summary: true });
    return summaryRows(run, summary, filter);
  };
  return withContent({ [Symbol.iterator]: list }, { rows, inputs: filesOf(run) });
}
