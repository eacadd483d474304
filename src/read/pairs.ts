// Reads a file of pairs that goes with a graph.
import { statSync } from 'node:fs';
import { CcfError } from '../engine/index.js';
import { type GraphParts, sideNamesOf } from '../graph/index.js';
import { loadGraph } from './index.js';
import { planAfter, type ReadPlan } from './plan.js';
import { areAlien } from './rename.js';

function canReadTwice(path: string): boolean {
  const found = path === '-' ? undefined : statSync(path, { throwIfNoEntry: false });
  return Boolean(found?.isFile() || found?.isDirectory());
}

/**
 * Ids of several parts, and those of two sides, may be given whole, or else in the columns that the edges have them in.
 * Unless they `mayBeWhole`, only the latter is tried.
 */
export async function loadPairsOf(
  graph: GraphParts,
  path: string,
  reading: ReadPlan,
  mayBeWhole = true,
): Promise<GraphParts> {
  const whole = { ...planAfter(reading, graph, 'pairs'), held: graph };
  const { source, target, bipartite, ids } = reading;
  const byFlags =
    graph.nodes.areJoined && (source ?? target) !== undefined ? [{ ...whole, source, target, bipartite, ids }] : [];
  const plans = [...(mayBeWhole ? [whole] : []), ...byFlags, ...(bipartite ? [{ ...whole, bipartite, ids }] : [])];
  const outcomes: (GraphParts | CcfError)[] = [];
  for (const plan of canReadTwice(path) ? plans : [mayBeWhole ? whole : (plans.at(-1) ?? whole)]) {
    try {
      const pairs = await loadGraph([path], plan);
      if (plans.length === 1 || sideNamesOf(pairs) || !areAlien(pairs, graph)) return pairs;
      outcomes.push(pairs);
    } catch (error) {
      // The file may lack those columns.
      if (!(error instanceof CcfError && error.code === 'input')) throw error;
      outcomes.push(error);
    }
  }
  if (outcomes[0] instanceof CcfError) throw outcomes[0];
  return outcomes[0];
}
