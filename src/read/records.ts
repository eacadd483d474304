import type { Attribute, Loaded } from '../graph/index.js';
import { loadGraph } from './edges.js';
import type { ReadPlan } from './plan.js';

export type { RecordTable } from './record-columns.js';

/** Reads the ids of a file by themselves. If the plan asks for the cluster of each, that is their one attribute. */
export async function readRecords(path: string, plan: ReadPlan): Promise<Loaded & { attributes: Attribute[] }> {
  const { nodes, stats, attributes = [] } = await loadGraph([path], plan);
  return { nodes, stats, attributes };
}
