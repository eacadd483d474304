// Turns the options of reading into a plan, once, for the command line and the library alike.
import { existsSync } from 'node:fs';
import { type RunOptions, runOptionsIn, usageError } from '../engine/index.js';
import type { ColumnNames, Direction, Loaded, SharedRows } from '../graph/index.js';
import { delimiterByte, encodingName, escapeByte, type ReadOptions } from './options.js';
import { type Request, ROW_NUMBER } from './schema/schema.js';

/** The request for the files at the given paths, and what else makes a graph of them. */
export interface ReadPlan extends Request, RunOptions, Pick<ReadOptions, 'labels' | 'onlyNodes' | 'chunkBytes'> {
  nodes: { path: string; source?: string }[];
  /** The files that the run reads beside the graph, and those that it writes. In a folder of edges, they are none. */
  besides?: string[];
  outputs?: string[];
  /** Whether the pairs of the rows beyond the limits are kept. */
  keepsLeftOut?: boolean;
  sharedRows: SharedRows;
  /** The limits that the weights will be compared with. */
  limits: number[];
}

/** An upper limit alone says that the weights are distances. But only the option itself makes thresholds upper limits. */
export function directionOf({ distances, minWeight, maxWeight }: ReadOptions): Direction {
  const areDistances = distances ?? (maxWeight !== undefined && minWeight === undefined);
  return { sign: areDistances ? -1 : 1, thresholdSign: distances ? -1 : 1 };
}

function checkKeys(
  { keys, maxKeySize, source, target, bipartite, labels, nodes }: ReadOptions,
  usesWeight: boolean,
): void {
  if (keys === undefined && maxKeySize !== undefined)
    throw usageError('--max-key-size limits the values of --keys, which is missing.');
  if (keys === undefined) return;
  if (source === undefined && nodes !== undefined)
    throw usageError("--keys beside --nodes needs --source, the column of the records' ids.");
  if (target !== undefined) throw usageError('--keys reads a table of records, which has no --target.');
  if (bipartite) throw usageError('--keys does not go with --bipartite, because only the records are nodes.');
  if (labels !== undefined)
    throw usageError('--keys does not go with --labels, because labels do not hold the keys. Give all records again.');
  if (usesWeight)
    throw usageError('--keys does not go with weights or thresholds, because a shared key has no weight.');
}

function sharedRowsOf({ maxKeySize = [] }: ReadOptions): SharedRows {
  const limits = [maxKeySize].flat().map((limit) => /^(?:(.+)=)?(\d+)$/s.exec(String(limit)) ?? []);
  const most = Math.min(...limits.flatMap(([, key, rows]) => (key ? [] : Number(rows))));
  return { least: 2, most, byKey: limits.flatMap(([, key, rows]) => (key ? { key, most: Number(rows) } : [])) };
}

/** `hasList` says that the job reads a list of ids beside those of `nodes`. */
export function planReading(options: ReadOptions & { recommend?: boolean }, hasList = false): ReadPlan {
  const { delimiter, encoding, missingMark = [], minWeight, maxWeight, weight } = options;
  const { weighted, distances } = options;
  const nodes = [options.nodes ?? []].flat().map((given) => {
    const [, source, path] = (!existsSync(given) && /^([^=/\\]+)=(.+)$/.exec(given)) || [];
    return { path: path ?? given, source };
  });
  const direction = weighted || distances ? directionOf(options) : undefined;
  const limit = minWeight !== undefined ? '--min-weight' : maxWeight !== undefined ? '--max-weight' : undefined;
  const weightNeed = limit ?? (direction && 'this job');
  if (options.nodeColumn !== undefined && nodes.length === 0 && !hasList)
    throw usageError('--node-column names a column in the file of --nodes, which is missing.');
  if (options.onlyNodes && nodes.length === 0)
    throw usageError('--only-nodes keeps the records that --nodes lists, which is missing.');
  checkKeys(options, (weightNeed ?? weight) !== undefined);
  if ((minWeight ?? -Infinity) > (maxWeight ?? Infinity))
    throw usageError('--min-weight is above --max-weight, so no edge could count.');
  if (weight !== undefined && !weightNeed)
    throw usageError('--weight only names a column. Say which edges count, such as with --min-weight.');
  return {
    ...options,
    ...NO_COLUMNS,
    idCount: options.keys === undefined ? 2 : 1,
    isInput: true,
    delimiter: delimiter === undefined ? undefined : delimiterByte(delimiter),
    encoding: encoding === undefined ? undefined : encodingName(encoding),
    escape: options.escape === undefined ? undefined : escapeByte(options.escape),
    clusterColumn: undefined,
    isEscapeSaid: options.escape !== undefined,
    hasColons: delimiter === '::',
    keepsLeftOut: limit !== undefined && Boolean(options.bipartite || options.recommend),
    nodes,
    userMarks: [missingMark].flat(),
    limits: [minWeight, maxWeight].filter((given) => given !== undefined),
    sharedRows: sharedRowsOf(options),
    ...(options.keys !== undefined && options.source === undefined && { numbersRows: true, source: ROW_NUMBER.name }),
    weightNeed,
    direction,
    isDirectionSaid: maxWeight !== undefined || distances !== undefined,
  };
}

/** Only a plan for clustering asks for these columns of the records. */
const NO_COLUMNS = { agree: undefined, prefer: undefined, annotate: undefined, tableUse: undefined };

/** The request for a further file. Most flags describe only the input, and say nothing about it. */
function requestBeside(plan: ReadPlan, idCount: 1 | 2, graph?: ColumnNames): Request {
  const { ids, skipInvalid, encoding, comments, missingOk, missingMarks, userMarks, nodeColumn, isEscapeSaid } = plan;
  const marks = { missingOk, missingMarks, userMarks };
  return {
    idCount,
    graph,
    ids,
    skipInvalid,
    encoding,
    comments,
    ...marks,
    nodeColumn,
    quotes: plan.quotes,
    escape: plan.escape,
    isEscapeSaid,
  };
}

/** The files of a graph, in the order in which they are read. */
export const ROLES = ['labels', 'edges', 'nodes'] as const;
export type Role = (typeof ROLES)[number];

/** The records are those of `nodes` or, with none, the input itself. `columns` are those that the edges have had. */
export function requestFor(role: Role, plan: ReadPlan, columns?: ColumnNames): Request {
  const { agree, prefer, annotate, tableUse, ids } = plan;
  if (role === 'labels') return { idCount: 2, isLabels: true, ids, userMarks: [] };
  if (role === 'nodes') return { ...requestBeside(plan, 1, columns), agree, prefer, annotate, tableUse };
  return plan.nodes.length > 0 || plan.keys === undefined ? { ...plan, ...NO_COLUMNS } : plan;
}

/** The plan for a file that is read after a graph and by itself, with ids of that graph's kind. */
export const planAfter = (plan: ReadPlan, graph: Loaded, idCount: 1 | 2): ReadPlan => ({
  ...requestBeside(plan, idCount, graph.stats.columns),
  ...runOptionsIn(plan),
  held: graph,
  ids: graph.nodes.ids.kind === 'text' ? 'text' : undefined,
  // A number means a column of the list of nodes, and a name is looked for among those of this file.
  nodeColumn: plan.nodes.length > 0 ? undefined : plan.nodeColumn,
  nodes: [],
  sharedRows: plan.sharedRows,
  limits: [],
});
