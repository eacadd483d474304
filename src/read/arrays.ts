// Edges and ids that a program gives.
import { setImmediate } from 'node:timers/promises';
import type { CodedRows } from '../../workers/graph/ids/codes.js';
import type { Weights } from '../../workers/graph/weights.js';
import type { RowPolicy, Scanned } from '../../workers/read/layout.js';
import { scanValues } from '../../workers/read/values.js';
import {
  CcfError,
  concatenated,
  counted,
  Job,
  type RunOptions,
  sharedDoubles,
  since,
  totalLength,
  usageError,
  workOf,
} from '../engine/index.js';
import { IdStore, KeepingSink, renumberAll } from '../graph/ids/store.js';
import { type GraphParts, type Id, Nodes, statsInMemory } from '../graph/index.js';
import { edgeListOf } from './edges.js';
import { directionOf } from './plan.js';
import type { Edges, IdBatch, IdBatches, Items } from './scan/items.js';
import { BATCH_ROWS, edgeBatches, nodeBatches, rowsIn } from './scan/items.js';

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

/** The number of edges is unknown if they come from a cursor that has not ended. */
const unequalWeights = (edges: number | undefined, { length }: ArrayLike<number>): CcfError =>
  usageError(
    `graphFromEdges has ${edges === undefined ? 'more edges' : counted(edges, 'edge')} but ${counted(length, 'weight')}.`,
  );

/** The graph, and the node of each of the ids that were given beside its edges. */
type Built = GraphParts & { places: Int32Array[] };

async function build(job: Job, lists: Opened[], total: number, options: GraphOptions, start: number): Promise<Built> {
  const { weights, distances } = options;
  const sink = new KeepingSink<CodedRows & { share?: number }>(job);
  const store = new IdStore(job, ROW_BYTES * total, sink, true);
  job.memory.estimate = () => store.estimate();
  const weightBits = NARROW_ARRAYS[String(Object(weights)[Symbol.toStringTag])];
  const policy: RowPolicy = { ids: 'text', isExact: true, keepsWeights: weights !== undefined };
  const known = Number.isFinite(total) ? total : undefined;
  const rows = { edges: 0, nodes: 0 };
  let isText = false;
  let started = 0;

  const scan = async (batch: IdBatch): Promise<Scanned> => {
    const first = started;
    const isWeighted = weights !== undefined && roleOf(batch) === 'edges';
    started += rowsIn(batch);
    if (isWeighted && weights.length < started) throw unequalWeights(lists[0].count, weights);
    if ('columns' in batch) {
      const own = isWeighted ? sharedDoubles(batch.rows) : undefined;
      for (let i = 0; own && weights && i < batch.rows; i++) own[i] = weights[first + i];
      const task = { policy, rows: batch.rows, columns: batch.columns, weights: own, weightBits };
      return store.code((coding) => job.task('typedArrays.scanArrays', { ...task, codings: [coding] }));
    }
    isText ||= [batch.sources, batch.targets].some((ids) => ids?.some((id) => typeof id === 'string'));
    const own = isWeighted ? batch.sources.map((_, i) => weights[first + i]) : undefined;
    // The ids are in this thread's memory, and no message should copy them.
    return store.code(async (coding) =>
      scanValues({ ...batch, weights: own }, { policy, codings: [coding], weightBits }),
    );
  };
  for (const list of lists) {
    const ahead = list.first && 'columns' in list.first ? Infinity : 0;
    for await (const [batch, scanned] of job.inOrder(batchesIn(job, list), scan, ahead)) {
      const file = roleOf(batch);
      const { invalid } = scanned.seen;
      if (invalid) throw new CcfError('input', `${invalid.text}.`, { file, line: rows[file] + invalid.line + 1 });
      if ('release' in batch) batch.release();
      rows[file] += rowsIn(batch);
      await store.add({ ...scanned, share: known && (rows.edges + rows.nodes) / known });
      if (rowsIn(batch) > 0) job.progress('read', rows.edges + rows.nodes, known);
      await job.wait(setImmediate());
    }
  }
  if (weights && weights.length > rows.edges) throw unequalWeights(rows.edges, weights);
  const read = since(start);
  const numbering = await store.number({ kind: isText ? 'text' : 'integer', respelled: false });
  const nodes = new Nodes(numbering.ids);
  const edges = edgeListOf(sink.parts, nodes.count, weights && directionOf({ distances }));
  const places = sink.parts.map(({ singles }) => singles);
  await renumberAll(job, [...edges.blocks, ...places], numbering);
  return {
    nodes,
    edges,
    places,
    earlierLabels: [],
    stats: statsInMemory(rows.edges, { read, index: since(start + read) }),
  };
}

async function load(edges: Edges, options: GraphOptions): Promise<Built> {
  const start = performance.now();
  const given = [edgeBatches(edges, areNumbers(options.weights)), nodeBatches(options.nodes ?? [])];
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

export async function loadArrays(edges: Edges, options: GraphOptions): Promise<GraphParts> {
  const { places: _, ...graph } = await load(edges, options);
  return graph;
}

/** The distinct ones among some ids, and the node of each that was given. */
export async function loadIds(ids: Iterable<Id>, run: RunOptions): Promise<{ nodes: Nodes; places: Int32Array }> {
  const { threads, memory, signal } = run;
  const { nodes, places } = await load([], { threads, memory, signal, nodes: ids });
  return { nodes, places: concatenated(places, new Int32Array(totalLength(places))) };
}
