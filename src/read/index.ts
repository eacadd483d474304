import { CcfError } from '../engine/errors.js';
import { Job } from '../engine/job.js';
import { isSmallInput } from '../engine/machine.js';
import type { Graph } from '../graph/graph.js';
import { chunkBytesFor } from './bytes/chunks.js';
import { listInputs } from './bytes/folders.js';
import { load } from './loader.js';
import type { ReadOptions } from './options.js';
import { checkReadOptions } from './options.js';
import type { SinkClass } from './sink.js';

/** @internal */
export interface LoadOptions extends ReadOptions {
  /** What becomes of the edges. By default they are kept. */
  sink?: SinkClass;
  /** What the paths hold. */
  role?: 'edges' | 'pairs' | 'nodes';
  /** The size of the parts that threads parse. */
  chunkBytes?: number;
}

/** @internal */
export async function loadGraph(paths: readonly string[], options: LoadOptions): Promise<Graph> {
  const start = performance.now();
  checkReadOptions(options);
  const { labels, nodes, sink } = options;
  const inputs = [
    ...(await listInputs(labels === undefined ? [] : [labels], 'labels')),
    ...(await listInputs(paths, options.role ?? 'edges')),
    ...(await listInputs(nodes === undefined ? [] : [nodes], 'nodes')),
  ];
  if (inputs.filter(({ path }) => path === '-').length > 1)
    throw new CcfError('usage', 'Standard input (-) can be read only once.');

  return Job.run(options, isSmallInput(inputs), async (job) => {
    const loading = { job, inputs, options, chunkBytes: options.chunkBytes ?? chunkBytesFor(job), sink, start };
    return load(loading, { text: options.ids === 'text', notUtf8: [] });
  });
}

/** Reads files, folders or `-` (standard input) as one graph. Each file is read by its own layout. */
export function readGraph(
  paths: string | readonly string[],
  options: ReadOptions & { ids: 'text' },
): Promise<Graph<string>>;
export function readGraph(paths: string | readonly string[], options?: ReadOptions): Promise<Graph>;
export async function readGraph(paths: string | readonly string[], options: ReadOptions = {}): Promise<Graph> {
  const list: unknown[] = [paths].flat();
  const isEmpty = list.length === 0 && options.labels === undefined && options.nodes === undefined;
  if (isEmpty || !list.every((path) => typeof path === 'string')) {
    throw new CcfError('usage', 'readGraph takes a path or a list of one or more paths, as strings.');
  }
  return loadGraph(list, { ...options, sink: undefined });
}
