// Reads files as one graph.
import { type Cost, Job, usageError, workOfReading } from '../engine/index.js';
import type { GraphParts, Loaded } from '../graph/index.js';
import { listInputs } from './bytes/folders.js';
import type { Input, Role } from './bytes/inputs.js';
import { markVaryingColumns } from './bytes/partitions.js';
import { type Loading, load } from './loader.js';
import type { ReadPlan } from './plan.js';
import { firstFindings } from './read-log.js';
import { EdgeSink, type SinkMaker } from './sink.js';

/** All paths with their roles, in the order in which they are read. */
export const pathsToRead = (paths: readonly string[], { labels, nodes, role }: ReadPlan): [string, Role][] => {
  const given = [
    [labels, 'labels'],
    ...paths.map((path) => [path, role ?? 'edges']),
    ...nodes.map((path) => [path, 'nodes']),
  ];
  return given.filter(([path]) => path !== undefined) as [string, Role][];
};

/** The sink decides what becomes of the edges. */
export async function loadFiles<T extends Loaded>(
  paths: readonly string[],
  plan: ReadPlan,
  sink: SinkMaker<T>,
  onStart?: Loading<T>['onStart'],
): Promise<T> {
  const start = performance.now();
  const lists: Input[][] = [];
  for (const [path, role] of pathsToRead(paths, plan)) lists.push(await listInputs(path, role));
  const inputs = lists.flat();
  markVaryingColumns(inputs.map(({ found }) => found));
  checkStandardInput(inputs.map(({ path }) => path));
  return Job.run(plan, workOfReading(inputs), (job) =>
    load({ job, inputs, plan, sink, start, onStart }, firstFindings(plan)),
  );
}

export function checkStandardInput(paths: (string | undefined)[]): void {
  if (paths.filter((path) => path === '-').length > 1) throw usageError('Standard input (-) can be read only once.');
}

/** Keeps every edge. `next` is what the job takes afterwards, which a refusal counts in. */
export const loadGraph = (paths: readonly string[], plan: ReadPlan, next?: Cost): Promise<GraphParts> =>
  loadFiles(paths, plan, (job) => new EdgeSink(job, plan, next));
