// Turns the options of clustering into a plan, once, for the command line and the library alike.

import { type ComponentsOptions, type Method, planMethod } from '../components/algorithms.js';
import type { Labellable } from '../components/index.js';
import { usageError } from '../engine/index.js';
import type { GraphParts, Id } from '../graph/index.js';
import type { ColumnRef, ReadOptions } from '../read/options.js';
import { directionOf, planReading, type ReadPlan } from '../read/plan.js';
import type { WritingBack } from './annotate/index.js';
import type { Threshold } from './thresholds.js';

export const DEFAULT_REVIEW_TOP = 20;

export const linkages = ['single', 'average'] as const;
export type Linkage = (typeof linkages)[number];
export type MethodName = Linkage | 'direct';

/** A column of the records, or the value of each id. */
export type RecordValues = ColumnRef | ReadonlyMap<Id, unknown>;

/** What components and clusters both take beside their edges. */
export interface RecordOptions extends WritingBack {
  /** A file with the true cluster of each id, or a map of those. The result is scored by it. */
  truth?: string | ReadonlyMap<Id, Id>;
  /** The column of clusters in the files of `truth`, `known` and `previous`, unless it is named like a cluster. */
  clusterColumn?: ColumnRef;
}

/** Each option is the command line's flag of the same name. `G` is the type of a graph. */
export interface ClusterOptionsOf<G> extends ReadOptions, RecordOptions {
  /** How clusters join. The default is `average` where there are scores, and no limit, rule, `direct` or `keys`. */
  linkage?: Linkage;
  /** Under average linkage, clusters join while the mean weight of their pairs reaches this. By default ccf chooses it. */
  cut?: number;
  /** No cluster has more records than this. */
  maxSize?: number;
  /** No cluster has two records of one source: the first part of an id, or its side under `bipartite`. */
  onePerSource?: boolean;
  /** No cluster has two records of one of these sources. */
  oneFrom?: string | readonly string[];
  /** No cluster has both ids of a row of this file, or of an edge of this graph. */
  never?: string | G;
  /** No cluster has two different values in one of these. A missing value agrees with all. */
  agree?: RecordValues | readonly RecordValues[];
  /** Every member matches the record that names its cluster. It goes with no rule. */
  direct?: boolean;
  /** The record with the highest value here names its cluster, and under `direct` starts it. `min:created` takes the lowest, and further ones settle ties. */
  prefer?: RecordValues | readonly RecordValues[];
  /** A file or a map of clusters, or a file of pairs with verdicts. They hold whatever the scores and the rules say. */
  known?: string | ReadonlyMap<Id, Id>;
  /** So many clusters are in the `review`: those with the most pairs that lack an edge. */
  reviewTop?: number;
  /** A file with the earlier cluster of each id, or a map of those. The clusters keep those names. */
  previous?: string | ReadonlyMap<Id, Id>;
}

/** What a group of nodes is called in the output. */
export type Noun = 'component' | 'cluster';

type Given = ClusterOptionsOf<GraphParts> & ComponentsOptions & { thresholds?: readonly Threshold[] };

export interface ClusterPlan
  extends Pick<
    Given,
    | 'cut'
    | 'maxSize'
    | 'onePerSource'
    | 'never'
    | 'known'
    | 'unique'
    | 'reviewTop'
    | 'truth'
    | 'previous'
    | 'thresholds'
    | 'clusterColumn'
  > {
  noun: Noun;
  /** Its row in the table of methods. Absent if the graph decides. */
  method?: MethodName;
  /** Whether average linkage compares its cuts even if one is given. */
  comparesCuts?: boolean;
  /** Whether nobody will ask which edges were refused, or for how many the cut alone has refused. */
  skipsRefusals?: boolean;
  /** The flag of the first rule, if there is one. */
  rule?: string;
  oneFrom: string[];
  agree: RecordValues[];
  prefer: { values: RecordValues; isLowest: boolean }[];
  /** How to read the graph, with the columns of its records, and the files beside it. */
  reading: ReadPlan;
  /** How to find components, and how to run. */
  labelling: Method;
}

export const isColumn = (values: unknown): values is ColumnRef => ['string', 'number'].includes(typeof values);

/** Whether the edges that join records are kept as they are given, so that the clusters are the components. */
export const isPlain = ({ method, rule, known }: ClusterPlan): boolean =>
  method === 'single' && (rule ?? known) === undefined;

function linkageOf({ linkage, cut, direct, keys }: Given): Linkage | undefined {
  const flag = cut === undefined ? linkage && `--linkage ${linkage}` : '--cut';
  if (flag && direct) throw usageError(`--direct does not go with ${flag}, because it is a method of its own.`);
  if (cut !== undefined && linkage === 'single')
    throw usageError('--cut is for average linkage. Under --linkage single, say --min-weight.');
  if (flag && linkage !== 'single' && keys !== undefined)
    throw usageError(`${flag} does not go with --keys, because a shared key has no weight.`);
  return cut === undefined ? linkage : 'average';
}

/** Scores that no limit has cut off get average linkage. */
export const methodFor = ({ method }: ClusterPlan, graph: Labellable): MethodName =>
  method ?? ('edges' in graph && graph.edges.weights && !graph.stats.hasLimit ? 'average' : 'single');

function checkThresholdFlags({
  thresholds,
  distances,
  minWeight,
  maxWeight,
  previous,
  annotate,
  unique,
  reviewTop,
}: Given): void {
  if (!thresholds) return;
  if ((distances ? maxWeight : minWeight) !== undefined)
    throw usageError(
      `--thresholds are ${distances ? 'upper limits, in place of --max' : 'lower limits, in place of --min'}-weight. Give one of them.`,
    );
  const [flag] = Object.entries({ annotate, unique, previous, review: reviewTop }).find(([, value]) => value) ?? [];
  if (flag) throw usageError(`--${flag} takes the clusters at one threshold. Give it as --min-weight or --max-weight.`);
}

/** Where the order of the edges counts, weights are kept: those that an option asks for or, where they can be of use, any scores. */
export function planClustering(options: Given, noun: Noun): ClusterPlan {
  const { maxSize, onePerSource, never, direct, truth, known, previous, annotate, unique, reviewTop, thresholds } =
    options;
  const prefer = [options.prefer ?? []].flat().map((given) => ({
    values: typeof given === 'string' ? given.replace(/^(min|max):/, '') : given,
    isLowest: /^min:/.test(String(given)),
  }));
  const oneFrom = [options.oneFrom ?? []].flat();
  const agree = [...new Set([options.agree ?? []].flat())];
  const rules = {
    'max-size': maxSize,
    'one-per-source': onePerSource || undefined,
    'one-from': oneFrom[0],
    never,
    agree: agree[0],
  };
  const [rule] = Object.entries(rules).find(([, value]) => value !== undefined) ?? [];
  const hasLimit = (options.minWeight ?? options.maxWeight) !== undefined;
  const hasWeight = hasLimit || options.weight !== undefined;
  const linkage = linkageOf(options);
  const isOpen = noun === 'cluster' && !hasLimit && (rule ?? thresholds ?? options.keys) === undefined;
  const method = direct ? 'direct' : (linkage ?? (isOpen ? undefined : 'single'));
  const weighted =
    options.weighted ||
    method === 'average' ||
    thresholds !== undefined ||
    (hasWeight && (noun === 'cluster' || truth !== undefined));
  const usesAnyScore =
    (method !== 'single' || (rule ?? known) !== undefined || (noun === 'cluster' && truth !== undefined)) &&
    options.keys === undefined;
  checkThresholdFlags(options);
  if (options.clusterColumn !== undefined && (truth ?? known ?? previous) === undefined)
    throw usageError('--cluster-column names a column of --truth, --known or --previous, which is missing.');
  const read = planReading(
    { ...options, weighted },
    [truth, known, previous].some((given) => typeof given === 'string'),
  );
  const reading = {
    ...read,
    limits: [...read.limits, ...(thresholds ?? []).map(Number)],
    agree: agree.filter(isColumn),
    prefer: [...new Set(prefer.map(({ values }) => values).filter(isColumn))],
    tableUse: annotate !== undefined || unique ? ('written' as const) : reviewTop ? ('shown' as const) : undefined,
    annotate,
    besides: [never, truth, known, previous].filter((given) => typeof given === 'string'),
    ...(usesAnyScore && { weightIfAny: 'score' as const, direction: directionOf(options) }),
  };
  if (direct && rule) throw usageError(`--direct goes with no other rule, such as --${rule}.`);
  if (direct && known)
    throw usageError(
      '--direct does not go with --known, because every member must match the record that names its cluster.',
    );
  if (previous !== undefined && (direct || prefer.length > 0))
    throw usageError(
      `--previous does not go with --${direct ? 'direct' : 'prefer'}, because that names each cluster by one of its present records.`,
    );
  const labelling = planMethod(options);
  return {
    noun,
    method,
    cut: options.cut,
    rule,
    maxSize,
    onePerSource,
    oneFrom,
    never,
    agree,
    prefer,
    known,
    unique,
    reviewTop,
    truth,
    previous,
    thresholds,
    clusterColumn: options.clusterColumn,
    reading,
    labelling,
  };
}
