// What `ccf components -o FILE` does once its process has started.
import { join } from 'node:path';
import { labelsTable } from '../clusters/tables.js';
import type { Method } from '../components/algorithms.js';
import { findComponents, type Labelling, sinkForLabels } from '../components/index.js';
import { Phases, temporaryFolder } from '../engine/index.js';
import { loadFiles } from '../read/edges.js';
import type { ReadPlan } from '../read/plan.js';
import { planWriting } from '../write/index.js';
import { writeToFile } from '../write/stage.js';

let folder: string | undefined;

/** A path in the one temporary folder of a comparison. */
export function scratchPath(name: string): string {
  folder ??= temporaryFolder('ccf-bench-');
  return join(folder, name);
}

type Solved = { result: Labelling; ms: Phases['ms'] };

export const labelsPath = (): string => scratchPath('labels.tsv');

export async function wholeJob(paths: string[], plan: ReadPlan, method: Method): Promise<Solved> {
  const graph = await loadFiles(paths, plan, sinkForLabels(plan, method));
  const phases = new Phases(graph.stats.ms);
  const result = await findComponents(graph, method);
  phases.end('components');
  await writeToFile(labelsTable([result], {}), planWriting(labelsPath(), method));
  phases.end('write');
  return { result, ms: phases.ms };
}
