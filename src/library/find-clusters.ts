// Clusters that obey rules, as the library gives them out.

import { CHANGE_WORDS, CHANGES } from '../../workers/clusters/names.js';
import { refusedTable } from '../clusters/cuts.js';
import type { CutRow } from '../clusters/division.js';
import { type Changes, changesTable } from '../clusters/names.js';
import type { ClusterOptionsOf } from '../clusters/plan.js';
import { type Review, reviewOf, sheetOf } from '../clusters/review.js';
import type { ClusterRun, Found } from '../clusters/run.js';
import type { Threshold } from '../clusters/thresholds.js';
import type { RunOptions } from '../engine/index.js';
import { type GraphParts, type Id, keyAt, type Loaded } from '../graph/index.js';
import { checkedOptions } from '../options/table.js';
import type { WithTables } from './arrow.js';
import { type Tabular, withRows } from './content.js';
import { Graph, graphOf, type Paths } from './graph.js';
import {
  type AsAsked,
  type AtThreshold,
  filesOf,
  type Group,
  type Grouping,
  type IdUnder,
  type Only,
  runFor,
  type SummaryRow,
  summaryView,
  viewOf,
} from './results.js';

export interface ClusterOptions extends WithTables<ClusterOptionsOf<Graph>> {}

/** Its `id` is its name: the id of one of its records, or a name from `previous`. */
export interface Cluster<I extends Id = Id> extends Group<I, I | string> {}

export interface RefusedEdge<I extends Id = Id> {
  /** The smaller id. In a table of records, the record. */
  readonly source: I;
  /** The larger id. In a table of records, the key's column, a colon and its value. */
  readonly target: I | string;
  /** In a graph with weights. Of a repeated edge, the best. */
  readonly weight?: number;
}

/** The distinct edges whose ends are in different clusters. Iterating gives them in the order in which they were taken. */
export interface RefusedEdges<I extends Id = Id> extends Iterable<RefusedEdge<I>>, Tabular {
  readonly length: number;
  /** An edge counts for the first rule that it would have broken. A rule is named as its flag, such as `--agree born`. */
  readonly byRule: readonly { readonly rule: string; readonly edges: number }[];
}

export type ClusterSummary<I extends Id = Id> = SummaryRow<'cluster', I | string>;

export interface NameChange<I extends Id = Id> {
  /** Absent for records that are new. */
  readonly from?: I | string;
  /** Absent for records that are gone. */
  readonly to?: I | string;
  readonly records: number;
  readonly change: 'added' | 'removed' | 'merged' | 'moved' | 'split';
}

/** Accounts for every record whose name has changed. Iterating gives the rows by `from` and then by `to`, absent ones last. */
export interface NameChanges<I extends Id = Id> extends Iterable<NameChange<I>>, Tabular {
  readonly length: number;
  /** The records of each kind of change, and those that have kept their name. */
  readonly totals: Readonly<Record<NameChange['change'] | 'kept', number>>;
}

/** Iterating gives the clusters, by the ascending ids of the records that stand for them. */
export interface Clusters<I extends Id = Id> extends Grouping<I>, Iterable<Cluster<I>> {
  readonly graph: Graph<I>;
  readonly refused: RefusedEdges<I>;
  /** Under average linkage: the cut that was given or chosen. */
  readonly cut?: number;
  /** If ccf has chosen it: the cuts that it has compared, the strictest first. */
  readonly cuts?: readonly CutRow[];
  /** With `previous`. */
  readonly changes?: NameChanges<I>;
  /** With `reviewTop`. `writeResult` writes it as a sheet, which `known` reads back. */
  readonly review?: Review;
  /** With `onlyNodes`: what was left out. */
  readonly unlisted?: { readonly records: number; readonly edges: number };
  /** The name of the cluster of this id, or `undefined` if it is not in the graph. */
  clusterOf(id: Id): I | string | undefined;
  /** A row for each cluster, the largest first. */
  summarize(options?: RunOptions): Promise<Iterable<ClusterSummary<I>> & Tabular>;
}

export interface ThresholdClusters<I extends Id = Id> extends Clusters<I>, AtThreshold {}

function refusedView(graph: Loaded, { refusals }: Found): RefusedEdges {
  const { pairs, weights, byRule } = refusals;
  const { nodes, sharedValues } = graph;
  function* edges(): Generator<RefusedEdge> {
    for (let i = 0; i < pairs.length; i += 2) {
      const target = sharedValues ? keyAt(sharedValues, pairs[i + 1]) : nodes.idOf(pairs[i + 1]);
      yield { source: nodes.idOf(pairs[i]), target, ...(weights && { weight: weights[i / 2] }) };
    }
  }
  const view = { length: pairs.length / 2, byRule, [Symbol.iterator]: edges };
  return withRows(view, 'refused edges', () => refusedTable(graph, refusals), graph.stats.files);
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
  return withRows(view, 'changes', () => changesTable(changes));
}

async function clustersOf(
  call: string,
  input: Graph | Paths,
  options: ClusterOptions,
  thresholds?: unknown,
): Promise<Clusters[]> {
  const run = await runFor(call, 'cluster', input, options, thresholds);
  const parts = run.graph as GraphParts;
  const graph = input instanceof Graph ? (input.parts === parts ? input : new Graph(parts)) : graphOf(parts, options);
  const { reviewTop, labelling } = run.plan;
  const review = reviewTop ? await reviewOf(run, reviewTop, labelling) : undefined;
  return run.results.map((found) => {
    const { view, groupOf } = viewOf(run, found);
    const own: ClusterRun = { ...run, results: [found] };
    return Object.assign(view, {
      graph,
      cut: found.cut,
      cuts: found.cuts,
      refused: refusedView(parts, found),
      changes: found.changes && changesView(found.changes),
      review: review && withRows(review, 'a review', () => sheetOf(review), filesOf(run)),
      unlisted: parts.unlisted,
      clusterOf: groupOf,
      summarize: async (given: RunOptions = {}) =>
        summaryView<'cluster', Id>(own, { ...run.plan.labelling, ...checkedOptions(given) }),
    });
  });
}

/** Clusters a graph, or the files at some paths. The result is the same for every thread count and row order. */
export function findClusters<I extends Id, O extends ClusterOptions>(
  graph: Graph<I>,
  options?: Only<O, ClusterOptions>,
): Promise<AsAsked<Clusters<I>, O>>;
export function findClusters<O extends ClusterOptions>(
  paths: Paths,
  options?: Only<O, ClusterOptions>,
): Promise<AsAsked<Clusters<IdUnder<O>>, O>>;
export async function findClusters(input: Graph | Paths, options: ClusterOptions = {}): Promise<Clusters> {
  return (await clustersOf('findClusters', input, options))[0];
}

/** The clusters at each of several limits, in the order of those. */
export async function clustersByThreshold<I extends Id = Id>(
  input: Graph<I> | Paths,
  thresholds: readonly Threshold[],
  options: ClusterOptions = {},
): Promise<readonly ThresholdClusters<I>[]> {
  return Object.freeze(
    (await clustersOf('clustersByThreshold', input, options, thresholds ?? [])) as ThresholdClusters<I>[],
  );
}
