// A graph from edges that a program gives.
import { setImmediate } from 'node:timers/promises';
import type { Rules } from '../../workers/read/layout.js';
import { parseValues } from '../../workers/read/values.js';
import { CcfError } from '../engine/errors.js';
import { Job } from '../engine/job.js';
import type { RunOptions } from '../engine/options.js';
import { since } from '../engine/units.js';
import type { Id } from '../graph/graph.js';
import { Graph, statsInMemory } from '../graph/graph.js';
import type { Edges, IdBatch, IdBatches, Items } from './items.js';
import { BATCH_ROWS, edgeBatches, nodeBatches } from './items.js';
import { CodeStore } from './store.js';

type IdIn<E> = E extends Items<readonly string[]> | { sources: ArrayLike<string> } ? string : Id;

export interface GraphOptions<N extends Id = Id> extends RunOptions {
  /** More nodes, which need have no edges. */
  nodes?: Items<N>;
  /** A weight for each edge, for `componentsByThreshold` and `findPath`. */
  weights?: ArrayLike<number>;
  /** A smaller weight is a stronger edge. */
  distances?: boolean;
}

const SMALL_ROWS = 400_000;
/** As much as an edge takes in a file. */
const ROW_BYTES = 16;

/** Takes the first batch, at once if it is there. That tells the rows of a stream if it is the last. */
async function opened({ count, batches }: IdBatches, options: RunOptions): Promise<IdBatches & { first?: IdBatch }> {
  const { value: first } = await Job.run({ signal: options.signal }, true, (job) => job.wait(batches.next()));
  return { count: count ?? (first.sources.length < BATCH_ROWS ? first.sources.length : undefined), batches, first };
}

async function build(
  job: Job,
  lists: (IdBatches & { first?: IdBatch })[],
  total: number,
  start: number,
  { weights, distances }: GraphOptions,
): Promise<Graph> {
  const store = new CodeStore(job, ROW_BYTES * total);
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
  let isText = false;
  for (const { first, batches } of lists) {
    const next = async (): Promise<IdBatch | undefined> => (await job.wait(batches.next())).value;
    for (let batch = first ?? (await next()); batch; batch = await next()) {
      const { sources, targets } = batch;
      const file = targets ? 'edges' : 'nodes';
      isText ||= [sources, targets].some((ids) => ids?.some((id) => typeof id === 'string'));
      const own = targets && weights && sources.map((_, i) => weights[rows.edges + i]);
      // The ids are in this thread's memory, and no message should copy them.
      const parsed = await store.parse(rules, async (settings) =>
        parseValues({ sources, targets, weights: own }, settings),
      );
      const { invalid } = parsed.remarks;
      if (invalid) throw new CcfError('input', `${invalid.text}.`, { file, line: rows[file] + invalid.line + 1 });
      rows[file] += sources.length;
      await store.add(parsed, false, known && (rows.edges + rows.nodes) / known);
      if (sources.length > 0) job.progress('read', rows.edges + rows.nodes, known);
      await job.wait(setImmediate());
    }
  }
  if (weights && weights.length !== rows.edges)
    throw new CcfError('usage', `graphFromEdges has ${rows.edges} edges but ${weights.length} weights.`);
  const read = since(start);
  const contents = await store.number({ kind: isText ? 'text' : 'integer', respelled: false });
  const ms = { read, index: since(start + read) };
  return new Graph(contents, {
    ...statsInMemory(rows.edges),
    scale: weights && (distances ? 'distances' : 'scores'),
    ms,
  });
}

/** The edges are copied. If any id is a string, all are text; otherwise they are integers of up to 64 bits. */
export function graphFromEdges<E extends Edges, N extends Id = string>(
  edges: E,
  options?: GraphOptions<N>,
): Promise<Graph<IdIn<E> | (N extends string ? string : Id)>>;
export async function graphFromEdges(edges: Edges, options: GraphOptions = {}): Promise<Graph> {
  const start = performance.now();
  if (options.weights && ('minWeight' in options || 'maxWeight' in options))
    throw new CcfError('usage', 'graphFromEdges keeps every edge. Give the limit to componentsByThreshold.');
  const given = [edgeBatches(edges), nodeBatches(options.nodes)];
  try {
    // One after the other, because two cursors may share a connection.
    const lists = [await opened(given[0], options)];
    lists.push(lists[0].count === undefined ? given[1] : await opened(given[1], options));
    const total = lists.reduce((sum, { count }) => sum + (count ?? Number.POSITIVE_INFINITY), 0);
    return await Job.run(options, total < SMALL_ROWS, (job) => build(job, lists, total, start, options));
  } finally {
    // Closes a cursor that was not read to its end.
    for (const { batches } of given) batches.return(undefined).catch(() => {});
  }
}
