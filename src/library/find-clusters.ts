// Clusters that obey rules, as the library gives them out.

import { CHANGE_WORDS, CHANGES } from '../../workers/clusters/names.js';
import type { Quality, ThresholdQuality } from '../../workers/clusters/quality.js';
import { annotation } from '../clusters/annotate/index.js';
import { keyAt, refusedTable } from '../clusters/cuts.js';
import { clusterGraph, clustersTable, type FoundClusters, summarizeClusters } from '../clusters/find.js';
import { inputsOf, loadForClusters } from '../clusters/inputs.js';
import { type Changes, changesTable } from '../clusters/names.js';
import { type ClusterOptionsOf, planClusters } from '../clusters/plan.js';
import { summaryTable } from '../clusters/summary.js';
import { checkFilter } from '../clusters/tables.js';
import { type RunOptions, usageError } from '../engine/index.js';
import { type GraphParts, HEADERS, type Id, nameOf, sizesOf } from '../graph/index.js';
import { clusteringView } from './clustering.js';
import { type Content, unfiltered, withContent } from './content.js';
import { Graph, type Paths, partsOf, pathList } from './graph.js';

export interface ClusterOptions extends ClusterOptionsOf<Graph> {}

export interface Cluster<I extends Id = Id> {
  /** The name of the cluster: the id of one of its records, or a name from `previous`. */
  readonly id: I | string;
  readonly size: number;
  /** The ids in the cluster, in ascending order. They are listed when this is first read. */
  readonly members: I[];
}

export interface RefusedEdge<I extends Id = Id> {
  /** The smaller id. In a table of records, the record. */
  readonly source: I;
  /** The larger id. In a table of records, the key's column, a colon and its value. */
  readonly target: I | string;
  /** In a graph with weights. Of a repeated edge, the best. */
  readonly weight?: number;
}

/** The distinct edges whose ends are in different clusters. Iterating gives them in the order in which they were taken. */
export interface RefusedEdges<I extends Id = Id> extends Iterable<RefusedEdge<I>> {
  readonly length: number;
  /** An edge counts for the first rule that it would have broken. A rule is named as its flag, such as `--agree born`. */
  readonly byRule: readonly { readonly rule: string; readonly edges: number }[];
}

export interface ClusterSummary<I extends Id = Id> {
  readonly cluster: I | string;
  readonly size: number;
  /** The distinct edges within it, and the share of its pairs that have one. */
  readonly edges: number;
  readonly density: number;
}

export interface NameChange<I extends Id = Id> {
  /** Absent for records that are new. */
  readonly from?: I | string;
  /** Absent for records that are gone. */
  readonly to?: I | string;
  readonly records: number;
  readonly change: 'added' | 'removed' | 'merged' | 'split';
}

/** Accounts for every record whose name has changed. Iterating gives the rows by `from` and then by `to`, absent ones last. */
export interface NameChanges<I extends Id = Id> extends Iterable<NameChange<I>> {
  readonly length: number;
  /** The records of each kind of change, and those that have kept their name. */
  readonly totals: Readonly<Record<NameChange['change'] | 'kept', number>>;
}

/** The table of records with the cluster of each, for `writeResult`. Its file is read again then, and must not have changed. */
export interface AnnotatedTable {
  /** The name of the new column. */
  readonly column: string;
}

/** Iterating gives the clusters, by the ascending ids of the records that stand for them. */
export interface Clusters<I extends Id = Id> extends Iterable<Cluster<I>> {
  readonly graph: Graph<I>;
  /** For each node, the node that stands for its cluster: the smallest, or that which `prefer` or `direct` chose. */
  readonly labels: Int32Array;
  /** For each label, the number of nodes that have it; 0 for a node that is no label. */
  readonly sizes: Int32Array;
  readonly count: number;
  readonly largest: number;
  readonly refused: RefusedEdges<I>;
  /** With `truth`. */
  readonly quality?: Quality;
  /** With `truth` and weights: the limit with the highest pairwise F1 under the same rules; of several, the strictest. */
  readonly best?: ThresholdQuality;
  /** With `previous`. */
  readonly changes?: NameChanges<I>;
  /** With `annotate`. */
  readonly annotated?: AnnotatedTable;
  /** With `onlyNodes`: what was left out. */
  readonly unlisted?: { readonly records: number; readonly edges: number };
  readonly threads: number;
  /** Those of the graph, and those about the rules and the truth. */
  readonly notices: readonly string[];
  /** The name of the cluster of this id, or `undefined` if it is not in the graph. */
  clusterOf(id: Id): I | string | undefined;
  /** The ids in the cluster of this id, in ascending order, or `undefined` if it is not in the graph. */
  membersOf(id: Id): I[] | undefined;
  /** A row for each cluster, the largest first. */
  summarize(options?: RunOptions): Promise<Iterable<ClusterSummary<I>>>;
}

function refusedView({ graph, refusals }: FoundClusters): RefusedEdges {
  const [{ pairs, weights, byRule }, { nodes }] = [refusals, graph];
  function* edges(): Generator<RefusedEdge> {
    for (let i = 0; i < pairs.length; i += 2) {
      const target = keyAt(graph, pairs[i + 1]) ?? nodes.idOf(pairs[i + 1]);
      yield { source: nodes.idOf(pairs[i]), target, ...(weights && { weight: weights[i / 2] }) };
    }
  }
  // A table of keys is a stream, so each writing needs its own.
  const tableOf: Content['tableOf'] = (...args) =>
    unfiltered(refusedTable(graph, refusals), 'refused edges').tableOf(...args);
  return withContent({ length: pairs.length / 2, byRule, [Symbol.iterator]: edges }, { tableOf });
}

function changesView(changes: Changes): NameChanges {
  const { rows, names, totals } = changes;
  function* list(): Generator<NameChange> {
    for (let at = 0; at < rows.length; at += CHANGE_WORDS) {
      const [from, to] = [rows[at], rows[at + 1]].map((name) => (name < 0 ? undefined : names.idOf(name)));
      yield { from, to, records: rows[at + 2], change: CHANGES[rows[at + 3]] };
    }
  }
  const view = { length: rows.length / CHANGE_WORDS, totals, [Symbol.iterator]: list };
  return withContent(view, unfiltered(changesTable(changes), 'changes'));
}

async function summaryView(found: FoundClusters, run: RunOptions): Promise<Iterable<ClusterSummary>> {
  const summary = await summarizeClusters(found, run);
  const { roots, edges, density } = summary;
  function* rows(): Generator<ClusterSummary> {
    for (const [row, root] of roots.entries())
      yield { cluster: nameOf(found, root), size: sizesOf(found)[root], edges: edges[row], density: density[row] };
  }
  const tableOf: Content['tableOf'] = (filter) => {
    checkFilter(filter, { summary: true });
    return summaryTable(summary, filter, HEADERS.clusterSummary);
  };
  return withContent({ [Symbol.iterator]: rows }, { tableOf });
}

/** An option that only files can heed, unless the graph may have been read with it. */
function unheededBeside({ stats }: GraphParts, options: ClusterOptions): string | undefined {
  const names = ['onlyNodes', 'annotate', ...(stats.weight ? [] : (['minWeight', 'maxWeight'] as const))] as const;
  return names.find((name) => options[name] !== undefined);
}

/** Before the first run, `previous: null` is a natural thing to say. */
const withoutNulls = (options: ClusterOptions): ClusterOptions =>
  Object.fromEntries(Object.entries(options).filter(([, value]) => value !== null));

const WEIGHTS_NOT_KEPT =
  'the graph has not kept its weights, so the rules take its edges in the order of their ids. Give readGraph weighted: true.';

/** Clusters a graph, or the files at some paths. The result is the same for every thread count and row order. */
export function findClusters<I extends Id>(graph: Graph<I>, options?: ClusterOptions): Promise<Clusters<I>>;
export function findClusters(paths: Paths, options: ClusterOptions & { ids: 'text' }): Promise<Clusters<string>>;
export function findClusters(paths: Paths, options?: ClusterOptions): Promise<Clusters>;
export async function findClusters(input: Graph | Paths, given: ClusterOptions = {}): Promise<Clusters> {
  const { never, ...options } = withoutNulls(given);
  const apart = typeof never === 'string' || never === undefined ? never : partsOf(never, 'The option never');
  if (typeof apart === 'object' && apart.sharedValues)
    throw usageError('The option never was read with keys, and must be pairs.');
  const plan = planClusters({ ...options, never: apart });
  const isRead = typeof input === 'string' || Array.isArray(input);
  const unheeded = isRead ? undefined : unheededBeside(partsOf(input as Graph), options);
  if (unheeded)
    throw usageError(
      `The option ${unheeded} says how to read files. Give findClusters their paths in place of a graph.`,
    );
  const loaded = isRead ? await loadForClusters(pathList('findClusters', input, plan.reading), plan) : undefined;
  const graph = loaded ? new Graph(loaded.graph) : (input as Graph);
  const parts = partsOf(graph);
  const inputs = await inputsOf(parts, plan);
  const found = await clusterGraph(parts, plan, inputs);

  const { quality, best, threads } = found;
  const lostWeights = plan.reading.ordersEdges && parts.stats.weight && !parts.edges.weights;
  const notices = [...graph.notices, ...inputs.notices, ...(lostWeights ? [WEIGHTS_NOT_KEPT] : [])];
  const { view, labelOf: clusterOf } = clusteringView(found);
  const summarize = (run: RunOptions = {}) => summaryView(found, { ...plan.run, ...run });
  const tableOf: Content['tableOf'] = (filter) => {
    checkFilter(filter, { keys: parts.sharedValues });
    return clustersTable(found, filter, filter);
  };
  const more = { graph, refused: refusedView(found), quality, best, threads, notices, clusterOf, summarize };
  const changes = found.changes && changesView(found.changes);
  const annotated =
    loaded?.table &&
    withContent({ column: loaded.table.column }, unfiltered(annotation(loaded.table, found), 'records'));
  return withContent(Object.assign(view, more, { changes, annotated, unlisted: parts.unlisted }), { tableOf });
}
