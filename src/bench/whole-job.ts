// What `ccf components -o FILE` does once its process has started.
import { labelsTable } from '../clusters/tables.js';
import type { Method } from '../components/algorithms.js';
import { findComponents, type Labelling, sinkForLabels } from '../components/index.js';
import type { RunOptions } from '../engine/options.js';
import { Phases } from '../engine/phases.js';
import { loadFiles } from '../read/index.js';
import type { ReadPlan } from '../read/plan.js';
import { writeToFile } from '../write/index.js';
import { scratchPath } from './scratch.js';

export const labelsPath = (): string => scratchPath('labels.tsv');

export async function wholeJob(
  paths: string[],
  plan: ReadPlan,
  method: Method,
  run: RunOptions,
): Promise<{ result: Labelling; ms: Phases['ms'] }> {
  const graph = await loadFiles(paths, plan, run, sinkForLabels(plan, method));
  const phases = new Phases(graph.stats.ms);
  const result = await findComponents(graph, method, run);
  phases.end('components');
  await writeToFile(labelsTable([result], {}), labelsPath(), run);
  phases.end('write');
  return { result, ms: phases.ms };
}
