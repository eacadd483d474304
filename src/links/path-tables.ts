// Makes the tables of a search by three steps. Like the lists, they are kept with the graph: those of the latest exponents.
import type { RankedGraph } from '../../workers/graph/neighbors.js';
import type { PathTables } from '../../workers/links/three-steps/tables.js';
import type { Job } from '../engine/index.js';
import type { Exponents } from './plan.js';

const latest = new WeakMap<RankedGraph, { exponents: string; tables: PathTables }>();

export async function pathTablesOf(job: Job, graph: RankedGraph, exponents: Exponents): Promise<PathTables> {
  const known = latest.get(graph);
  if (known?.exponents === String(exponents)) return job.memory.hold(known.tables);
  const { offsets } = graph;
  const count = graph.nodes.length;
  const distinct = [...new Set(exponents)];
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
