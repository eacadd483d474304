// Reads files as one graph.
import { usageError } from '../engine/errors.js';
import { Job } from '../engine/job.js';
import type { Cost } from '../engine/memory.js';
import type { RunOptions } from '../engine/options.js';
import { workOfReading } from '../engine/work.js';
import type { GraphParts, Loaded } from '../graph/parts.js';
import { listInputs } from './bytes/folders.js';
import { load } from './loader.js';
import type { ReadPlan } from './plan.js';
import { EdgeSink, type Sink } from './sink.js';

export interface LoadOptions extends RunOptions {
  /** What the paths hold. */
  role?: 'edges' | 'pairs' | 'nodes';
  /** The size of the parts that threads parse. */
  chunkBytes?: number;
}

/** The sink decides what becomes of the edges. */
export async function loadFiles<T extends Loaded>(
  paths: readonly string[],
  plan: ReadPlan,
  options: LoadOptions,
  sink: (job: Job) => Sink<T>,
): Promise<T> {
  const start = performance.now();
  const { labels, nodes } = plan;
  const inputs = [
    ...(await listInputs(labels === undefined ? [] : [labels], 'labels')),
    ...(await listInputs(paths, options.role ?? 'edges')),
    ...(await listInputs(nodes === undefined ? [] : [nodes], 'nodes')),
  ];
  checkStandardInput(inputs.map(({ path }) => path));
  return Job.run(options, workOfReading(inputs), (job) => {
    const loading = { job, inputs, plan, sink, chunkBytes: options.chunkBytes };
    return load(loading, { text: plan.ids === 'text', notUtf8: [] }, { start });
  });
}

export function checkStandardInput(paths: (string | undefined)[]): void {
  if (paths.filter((path) => path === '-').length > 1) throw usageError('Standard input (-) can be read only once.');
}

/** Keeps every edge. `next` is what the job takes afterwards, which a refusal counts in. */
export const loadGraph = (
  paths: readonly string[],
  plan: ReadPlan,
  options: LoadOptions,
  next?: Cost,
): Promise<GraphParts> => loadFiles(paths, plan, options, (job) => new EdgeSink(job, plan, next));
