// A graph from edges that a program gives.
import { setImmediate } from 'node:timers/promises';
import type { Weights } from '../../workers/graph/weights.js';
import type { Parsed, Rules } from '../../workers/read/layout.js';
import { parseValues } from '../../workers/read/values.js';
import { CcfError, counted, Job, type RunOptions, sharedDoubles, since, usageError, workOf } from '../engine/index.js';
import { type GraphParts, type Id, statsInMemory } from '../graph/index.js';
import type { Edges, IdBatch, IdBatches, Items } from './items.js';
import { BATCH_ROWS, edgeBatches, isArrayLike, nodeBatches, rowsIn } from './items.js';
import type { ReadOptions } from './options.js';
import { directionOf } from './plan.js';
import { EdgeSink } from './sink.js';
import { CodeStore } from './store.js';

export interface GraphOptions<N extends Id = Id> extends RunOptions {
  /** More nodes, which need have no edges. */
  nodes?: Items<N>;
  /** A weight for each edge, for `componentsByThreshold` and `findPath`. */
  weights?: ArrayLike<number>;
  /** A smaller weight is a stronger edge. */
  distances?: boolean;
}

/** As much as an edge takes in a file. */
const ROW_BYTES = 16;

/** The bits of the floats in such typed arrays. */
const NARROW_ARRAYS: Record<string, Weights['bits']> = { Float16Array: 16, Float32Array: 32 };

type Opened = IdBatches & { first?: IdBatch };

/** Takes the first batch, at once if it is there. That tells the rows of a stream if it is the last. */
async function opened({ count, batches }: IdBatches, options: RunOptions): Promise<Opened> {
  const { value: first } = await Job.run({ signal: options.signal }, 0, (job) => job.wait(batches.next()));
  return { count: count ?? (rowsIn(first) < BATCH_ROWS ? rowsIn(first) : undefined), batches, first };
}

async function* batchesIn(job: Job, { first, batches }: Opened): AsyncGenerator<IdBatch> {
  const next = async (): Promise<IdBatch | undefined> => (await job.wait(batches.next())).value;
  for (let batch = first ?? (await next()); batch; batch = await next()) yield batch;
}

const roleOf = (batch: IdBatch): 'edges' | 'nodes' => ('columns' in batch || batch.targets ? 'edges' : 'nodes');

const areNumbers = (weights: ArrayLike<unknown> = []): boolean =>
  (ArrayBuffer.isView(weights) ? [weights[0] ?? 0] : Array.from(weights)).every((weight) => typeof weight === 'number');

async function build(
  job: Job,
  lists: Opened[],
  total: number,
  options: GraphOptions,
  start: number,
): Promise<GraphParts> {
  const { weights } = options;
  const sink = new EdgeSink(job, { direction: weights && directionOf({ distances: options.distances }) });
  const store = new CodeStore(job, ROW_BYTES * total, sink, true);
  const weightBits = NARROW_ARRAYS[String(Object(weights)[Symbol.toStringTag])];
  const rules: Rules = {
    ids: 'text',
    exact: true,
    codeLimit: store.codeLimit,
    declared: false,
    skipInvalid: false,
    keepsWeights: weights !== undefined,
  };
  const known = Number.isFinite(total) ? total : undefined;
  const rows = { edges: 0, nodes: 0 };
  let [isText, started] = [false, 0];

  const parse = async (batch: IdBatch): Promise<Parsed> => {
    const [first, count] = [started, rowsIn(batch)];
    const isWeighted = weights !== undefined && roleOf(batch) === 'edges';
    started += count;
    if (isWeighted && weights.length < started) throw unequalWeights(lists[0].count, weights);
    if ('columns' in batch) {
      const own = isWeighted ? sharedDoubles(count) : undefined;
      for (let i = 0; own && weights && i < count; i++) own[i] = weights[first + i];
      const task = { rows: count, columns: batch.columns, weights: own, weightBits };
      return store.parse(rules, (settings) => job.task('columns.parseColumns', { ...settings, ...task }));
    }
    isText ||= [batch.sources, batch.targets].some((ids) => ids?.some((id) => typeof id === 'string'));
    const own = isWeighted ? batch.sources.map((_, i) => weights[first + i]) : undefined;
    // The ids are in this thread's memory, and no message should copy them.
    return store.parse(rules, async (settings) => parseValues({ ...batch, weights: own }, { ...settings, weightBits }));
  };
  for (const list of lists) {
    const ahead = list.first && 'columns' in list.first ? Infinity : 0;
    for await (const [batch, parsed] of job.inOrder(batchesIn(job, list), parse, ahead)) {
      const [file, { invalid }] = [roleOf(batch), parsed.remarks];
      if (invalid) throw new CcfError('input', `${invalid.text}.`, { file, line: rows[file] + invalid.line + 1 });
      if ('release' in batch) batch.release();
      rows[file] += rowsIn(batch);
      await store.add(parsed, file, known && (rows.edges + rows.nodes) / known);
      if (rowsIn(batch) > 0) job.progress('read', rows.edges + rows.nodes, known);
      await job.wait(setImmediate());
    }
  }
  if (weights && weights.length > rows.edges) throw unequalWeights(rows.edges, weights);
  const read = since(start);
  const { graph } = await store.number({ kind: isText ? 'text' : 'integer', respelled: false });
  return { ...graph, stats: statsInMemory(rows.edges, { read, index: since(start + read) }) };
}

/** The number of edges is unknown if they come from a cursor that has not ended. */
const unequalWeights = (edges: number | undefined, { length }: ArrayLike<number>): CcfError =>
  usageError(
    `graphFromEdges has ${edges === undefined ? 'more edges' : counted(edges, 'edge')} but ${counted(length, 'weight')}.`,
  );

function checkWeights({ weights, minWeight, maxWeight }: GraphOptions & Omit<ReadOptions, 'nodes'>): void {
  if (weights === undefined) return;
  if (!isArrayLike(weights))
    throw usageError('graphFromEdges takes its weights as an array, with a number for each edge.');
  if ((minWeight ?? maxWeight) !== undefined)
    throw usageError('graphFromEdges keeps every edge. Give the limit to componentsByThreshold.');
}

export async function loadArrays(edges: Edges, options: GraphOptions): Promise<GraphParts> {
  const start = performance.now();
  checkWeights(options);
  const given = [edgeBatches(edges, areNumbers(options.weights)), nodeBatches(options.nodes)];
  try {
    // One after the other, because two cursors may share a connection.
    const lists = [await opened(given[0], options)];
    lists.push(lists[0].count === undefined ? given[1] : await opened(given[1], options));
    const total = lists.reduce((sum, { count }) => sum + (count ?? Number.POSITIVE_INFINITY), 0);
    return await Job.run(options, workOf({ givenRows: total }), (job) => build(job, lists, total, options, start));
  } finally {
    // Closes a cursor that was not read to its end.
    for (const { batches } of given) batches.return(undefined).catch(() => {});
  }
}
