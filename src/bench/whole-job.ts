// What `ccf components -o FILE` does once its process has started.
import { connectedComponents, needsRows } from '../components/index.js';
import type { ComponentsOptions } from '../components/options.js';
import type { Components } from '../components/result.js';
import { CombiningSink } from '../components/sink.js';
import { since } from '../engine/units.js';
import { writeResult } from '../library/write-result.js';
import { loadGraph } from '../read/index.js';
import type { ReadOptions } from '../read/options.js';
import type { Phase } from './runs.js';
import { scratchPath } from './scratch.js';

export const labelsPath = (): string => scratchPath('labels.tsv');

export async function wholeJob(
  paths: string[],
  reading: ReadOptions,
  options: ComponentsOptions,
): Promise<{ result: Components; ms: Record<Phase, number> }> {
  const graph = await loadGraph(paths, {
    ...reading,
    ...options,
    sink: needsRows(options) ? undefined : CombiningSink,
  });
  const solving = performance.now();
  const result = await connectedComponents(graph, options);
  const components = since(solving);
  const writing = performance.now();
  await writeResult(result, labelsPath(), options);
  return { result, ms: { ...graph.reading.ms, components, write: since(writing) } };
}
