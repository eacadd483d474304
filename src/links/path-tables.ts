// Makes the tables of a search by three steps. Like the lists, they are kept with the graph: those of the latest exponents.
import type { RankedGraph } from '../../workers/graph/neighbors.js';
import type { PathTables } from '../../workers/links/three-steps/tables.js';
import { counted, type Job } from '../engine/index.js';
import type { Exponents } from './plan.js';

/** There are three tables beside one for each distinct exponent. */
const FURTHER_TABLES = 3;

const latest = new WeakMap<RankedGraph, { exponents: string; tables: PathTables }>();

export async function pathTablesOf(job: Job, graph: RankedGraph, exponents: Exponents): Promise<PathTables> {
  const known = latest.get(graph);
  if (known?.exponents === String(exponents)) return job.memory.hold(known.tables);
  const [{ offsets }, count, distinct] = [graph, graph.nodes.length, [...new Set(exponents)]];
  job.memory.require(8 * count * (distinct.length + FURTHER_TABLES), `Weighing ${counted(count, 'node')}`);
  const table = (): Float64Array => job.memory.doubles(count);
  const byExponent = distinct.map(table);
  for (const [i, exponent] of distinct.entries())
    await job.overRanges('pathTables.fillWeights', count, { offsets, exponent, weights: byExponent[i] });
  const [first, second, last] = exponents.map((exponent) => byExponent[distinct.indexOf(exponent)]);
  const tables = { first, second, last, onward: table(), heaviest: table(), paths: table() };
  await job.overRanges('pathTables.fillOnward', count, { graph, tables });
  latest.set(graph, { exponents: String(exponents), tables });
  return tables;
}
