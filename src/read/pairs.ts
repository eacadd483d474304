// Reads a file of pairs that goes with a graph.
import { statSync } from 'node:fs';
import { extname } from 'node:path';
import { CcfError, inputError } from '../engine/index.js';
import { type GraphParts, sideNamesOf } from '../graph/index.js';
import { loadGraph } from './index.js';
import { planAfter, type ReadPlan } from './plan.js';
import { areAlien } from './rename.js';

function canReadTwice(path: string): boolean {
  const found = path === '-' ? undefined : statSync(path, { throwIfNoEntry: false });
  return Boolean(found?.isFile() || found?.isDirectory());
}

/** The flags of the edges that may describe the pairs too. Single columns that have names are found by those instead. */
function layoutFlags(
  { stats }: GraphParts,
  path: string,
  { source, target, inputFormat }: ReadPlan,
): Partial<ReadPlan> | undefined {
  if (inputFormat === 'adjacency' && extname(path) === extname(stats.files[0].name)) return { inputFormat };
  const areNamed = stats.columns?.joins.every(({ prefix, names }) => prefix !== undefined && names.length === 1);
  return areNamed || (source ?? target) === undefined ? undefined : { source, target };
}

/**
 * Ids of several parts, and those of two sides, may be given whole, or else as the edges have them. Unless they
 * `mayBeWhole`, only the latter is tried.
 */
export async function loadPairsOf(
  graph: GraphParts,
  path: string,
  reading: ReadPlan,
  mayBeWhole = true,
): Promise<GraphParts> {
  const whole = { ...planAfter(reading, graph, 'pairs'), held: graph };
  if (!graph.nodes.areJoined) return loadGraph([path], whole);
  const [{ bipartite, ids }, flags] = [reading, layoutFlags(graph, path, reading)];
  const inParts = { ...whole, bipartite, ids };
  const plans = [mayBeWhole && whole, flags && { ...inParts, ...flags }, bipartite && inParts].filter((plan) => !!plan);
  const outcomes: (GraphParts | CcfError)[] = [];
  for (const plan of plans) {
    try {
      const pairs = await loadGraph([path], plan);
      if (sideNamesOf(pairs) || !areAlien(pairs, graph)) return pairs;
      outcomes.push(pairs);
    } catch (error) {
      // The file may lack those columns.
      if (!(error instanceof CcfError && error.code === 'input' && canReadTwice(path))) throw error;
      outcomes.push(error);
    }
    if (canReadTwice(path)) continue;
    if (!flags || !bipartite) break;
    throw inputError(
      path,
      'has ids without their prefixes, and a pipe cannot be read again as the edges were. Give it as a file.',
    );
  }
  if (outcomes[0] instanceof CcfError) throw outcomes[0];
  return outcomes[0];
}
