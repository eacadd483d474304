// Turns the options of clustering into a plan, once, for the command line and the library alike.
import { checkWholeNumber, type RunOptions, usageError } from '../engine/index.js';
import type { Id } from '../graph/index.js';
import type { ColumnRef, ReadOptions } from '../read/options.js';
import { checkSpelling, planReading, type ReadPlan } from '../read/plan.js';

/** A column of the records, or the value of each id. */
export type RecordValues = ColumnRef | ReadonlyMap<Id, unknown>;

/** Each option is the command line's flag of the same name. `G` is the type of a graph. */
export interface ClusterOptionsOf<G> extends ReadOptions {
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
  /** The record with the highest value here names its cluster, and under `direct` starts it. */
  prefer?: RecordValues;
  /** A file with the true cluster of each id, or a map of those. The clusters are scored by it. */
  truth?: string | ReadonlyMap<Id, Id>;
  /** A file with the earlier cluster of each id, or a map of those. The clusters keep those names. */
  previous?: string | ReadonlyMap<Id, Id>;
  /** Leaves out the records that `nodes` does not list, with their edges. */
  onlyNodes?: boolean;
  /** The name of the column with which the table of records can be written back. */
  annotate?: string;
}

export interface ClusterPlan<G>
  extends Pick<ClusterOptionsOf<G>, 'maxSize' | 'onePerSource' | 'never' | 'direct' | 'prefer' | 'truth' | 'previous'> {
  oneFrom: string[];
  agree: RecordValues[];
  /** How to read the graph, with the columns of its records, and the files beside it. */
  reading: ReadPlan;
  run: RunOptions;
}

export const isColumn = (values: unknown): values is ColumnRef => ['string', 'number'].includes(typeof values);

function checkTypes({ maxSize, oneFrom, agree, prefer, truth, previous, reading }: ClusterPlan<unknown>): void {
  if (maxSize !== undefined) checkWholeNumber('--max-size', maxSize, 1);
  if (!oneFrom.every((name) => typeof name === 'string')) throw usageError('--one-from must be the name of a source.');
  if (![...agree, prefer ?? ''].every((values) => isColumn(values) || values instanceof Map))
    throw usageError('--agree and --prefer take a column, or a Map from ids to values.');
  if (![truth ?? '', previous ?? ''].every((given) => typeof given === 'string' || given instanceof Map))
    throw usageError('--truth and --previous take a path, or a Map from ids to their clusters.');
  if (
    reading.annotate !== undefined &&
    (typeof reading.annotate !== 'string' || !/^[^\0\r\n]+$/.test(reading.annotate))
  )
    throw usageError('--annotate takes the name of the new column, such as cluster.');
}

/** Weights are used as by `ccf path`: if an option names their column or limits them. */
export function planClusters<G>(options: ClusterOptionsOf<G>): ClusterPlan<G> {
  checkSpelling(options, ['maxSize', 'onePerSource', 'oneFrom', 'onlyNodes']);
  const { maxSize, onePerSource, never, direct, prefer, truth, previous, threads, memory, signal, onProgress } =
    options;
  const [oneFrom, agree] = [[options.oneFrom ?? []].flat(), [...new Set([options.agree ?? []].flat())]];
  const weighted = options.weighted || (options.weight ?? options.minWeight ?? options.maxWeight) !== undefined;
  const given = {
    'max-size': maxSize,
    'one-per-source': onePerSource || undefined,
    'one-from': oneFrom[0],
    never,
    agree: agree[0],
  };
  const [rule] = Object.entries(given).find(([, value]) => value !== undefined) ?? [];
  const reading: ReadPlan = {
    ...planReading(
      { ...options, weighted },
      [truth, previous].some((given) => typeof given === 'string'),
    ),
    agree: agree.filter(isColumn),
    prefer: isColumn(prefer) ? prefer : undefined,
    annotate: options.annotate,
    onlyNodes: options.onlyNodes,
    ordersEdges: rule !== undefined,
  };
  const plan = {
    maxSize,
    onePerSource,
    oneFrom,
    never,
    agree,
    direct,
    prefer,
    truth,
    previous,
    reading,
    run: { threads, memory, signal, onProgress },
  };
  checkTypes(plan);
  if (direct && rule) throw usageError(`--direct goes with no other rule, such as --${rule}.`);
  if (previous !== undefined && (direct || prefer !== undefined))
    throw usageError(
      `--previous does not go with --${direct ? 'direct' : 'prefer'}, because that names each cluster by one of its present records.`,
    );
  if (reading.onlyNodes && reading.nodes.length === 0)
    throw usageError('--only-nodes keeps the records that --nodes lists, which is missing.');
  if (reading.labels !== undefined) throw usageError(CLUSTERS_WITH_LABELS);
  return plan;
}

export const CLUSTERS_WITH_LABELS =
  'Clusters do not go with --labels, because labels do not hold the earlier edges. To keep their names, say --previous.';
