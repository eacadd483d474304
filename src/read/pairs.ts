// Reads a file of pairs that goes with a graph.
import { CcfError } from '../engine/index.js';
import { type GraphParts, translate } from '../graph/index.js';
import { loadGraph } from './index.js';
import { planAfter, type ReadPlan } from './plan.js';

/** Ids of several parts, and those of two sides, may be given whole, or else in the columns that the edges have them in. */
export async function loadPairsOf(graph: GraphParts, path: string, reading: ReadPlan): Promise<GraphParts> {
  const plan = { ...planAfter(reading, graph, 'pairs'), held: graph };
  const isAlien = ({ nodes }: GraphParts): boolean =>
    nodes.count > 0 && translate(nodes, graph.nodes).unknown === nodes.count;
  const whole = await loadGraph([path], plan);
  if (!graph.nodes.areJoined || path === '-' || !isAlien(whole)) return whole;
  const { source, target, bipartite, ids } = reading;
  try {
    const joined = await loadGraph([path], { ...plan, source, target, bipartite, ids });
    return isAlien(joined) ? whole : joined;
  } catch (error) {
    // The file lacks those columns.
    if (error instanceof CcfError && error.code === 'input') return whole;
    throw error;
  }
}
