// A graph from edges that a program already holds.
import { setImmediate } from 'node:timers/promises';
import type { Rules } from '../../workers/read/layout.js';
import { parseValues } from '../../workers/read/values.js';
import { Job } from '../engine/job.js';
import { CcfError } from '../errors.js';
import { Graph, type Id } from '../graph.js';
import type { RunOptions } from '../run-options.js';
import { since } from '../units.js';
import { KeyStore } from './store.js';

type IdArray = Int32Array | Uint32Array | Float64Array | BigInt64Array | BigUint64Array;

/** Pairs of ids, two columns of ids, or one typed array of source, target, source, target… */
export type Edges = Iterable<readonly Id[]> | { sources: ArrayLike<Id>; targets: ArrayLike<Id> } | IdArray;

const BATCH_EDGES = 2 ** 16;
const SMALL_EDGES = 400_000;
/** As much as an edge takes in a file. */
const EDGE_BYTES = 16;

const misuse = (message: string): CcfError => new CcfError('usage', `graphFromEdges ${message}.`);

/** The number of edges, and the id at one end of one of them. */
function accessTo(edges: Edges): [count: number, idAt: (edge: number, end: number) => unknown] {
  if (ArrayBuffer.isView(edges)) {
    if (edges.length % 2 !== 0) throw misuse(`needs two ids for each edge, but the array has ${edges.length}`);
    return [edges.length / 2, (edge, end) => edges[2 * edge + end]];
  }
  if (typeof edges === 'object' && edges !== null && 'sources' in edges) {
    const { sources, targets } = edges;
    if (sources.length !== targets?.length)
      throw misuse(`has ${sources.length} sources but ${targets?.length} targets`);
    return [sources.length, (edge, end) => (end === 0 ? sources : targets)[edge]];
  }
  if (typeof edges?.[Symbol.iterator] !== 'function')
    throw misuse('takes pairs, { sources, targets } or a typed array');
  const pairs = [...edges];
  const odd = pairs.findIndex((pair) => typeof pair !== 'object' || pair?.length !== 2);
  if (odd >= 0) throw misuse(`takes pairs of two ids, but edge ${odd + 1} is not one`);
  return [pairs.length, (edge, end) => pairs[edge][end]];
}

/** The edges are copied. If any id is a string, all are text; otherwise they are integers of up to 64 bits. */
export async function graphFromEdges(edges: Edges, options: RunOptions = {}): Promise<Graph> {
  const start = performance.now();
  const [count, idAt] = accessTo(edges);
  return Job.run(options, count < SMALL_EDGES, async (job) => {
    const store = new KeyStore(job, EDGE_BYTES * count);
    const rules: Rules = {
      ids: 'text',
      exact: true,
      keyLimit: store.keyLimit,
      declared: false,
      skipInvalid: false,
    };
    let isText = false;
    for (let from = 0; from < count; from += BATCH_EDGES) {
      const [sources, targets] = [0, 1].map((end) => {
        const ids = new Array<unknown>(Math.min(BATCH_EDGES, count - from));
        for (let i = 0; i < ids.length; i++) ids[i] = idAt(from + i, end);
        isText ||= ids.some((id) => typeof id === 'string');
        return ids;
      });
      // The ids are in this thread's memory, and no message should copy them.
      const parsed = await store.parse(rules, async (intake) => parseValues(sources, targets, intake));
      const { invalid } = parsed.remarks;
      if (invalid) throw new CcfError('input', `${invalid.text}.`, { file: 'edges', line: from + invalid.line + 1 });
      await store.add(parsed, false, (from + sources.length) / count);
      job.progress('read', from + sources.length, count);
      await job.wait(setImmediate());
    }
    const read = since(start);
    const contents = await store.number({ kind: isText ? 'text' : 'integer', respelled: false });
    const ms = { read, index: since(start + read) };
    return new Graph(contents, {
      edges: count,
      skippedRows: 0,
      lightRows: 0,
      sources: [],
      notices: [],
      ms,
    });
  });
}
