// Why two nodes are together: a chain of edges from one to the other.
import { shortened } from '../../workers/graph/weights.js';
import type { Chain } from '../../workers/path/shortest.js';
import type { Cost, RunOptions } from '../engine/index.js';
import { counted, formatCount, Job, memoryError, pairCount, usageError } from '../engine/index.js';
import type { GraphParts, Id, Nodes, Table, Vector } from '../graph/index.js';
import { bitsOf, columnsNamed, ENDS_COST, edgeLists, HEADERS, keyAt, tableOf, workOn } from '../graph/index.js';

export interface FoundChain {
  connected: boolean;
  /** The nodes in order, from the first id on. */
  nodes: number[];
  /** For each step: in a graph with weights that of its best edge, and in a table of records its shared value. */
  weights?: number[];
  keys?: string[];
  /** The first step with the weakest weight. */
  weakest?: number;
  threads: number;
}

/** The ends of all edges must have a number below 2^31. */
const MOST_EDGES = 2 ** 30 - 2;

/** Beside the lists, each of two searches has a level and a place in its queue for each vertex. */
export const chainCost = (isWeighted: boolean): Cost => ({
  // An edge that is too weak so far waits in a heap.
  edge: ENDS_COST.edge + (isWeighted ? 12 : 0),
  node: ENDS_COST.node + 16,
});

async function chainBetween(job: Job, { nodes, edges }: GraphParts, ends: number[]): Promise<Chain | undefined> {
  if (ends[0] === ends[1]) return { nodes: [ends[0]], through: [] };
  const count = pairCount(edges.blocks);
  const cost = chainCost(edges.weights !== undefined);
  const what = `Finding a chain among ${counted(count, 'edge')}`;
  if (count > MOST_EDGES) throw memoryError(`${what} is beyond the limit of ${formatCount(MOST_EDGES)}.`);
  job.memory.require(cost.edge * count + cost.node * edges.vertices, what);
  const lists = await edgeLists(job, edges);
  const least = edges.weights ? await job.task('strongest.weakestEdge', { lists, ends }) : 0;
  return least === undefined ? undefined : job.task('shortest.chain', { lists, ends, least, nodes: nodes.count });
}

/** What each step goes through, given the strength of its edge or the vertex of its shared value. */
function reasonsFor({ edges, sharedValues }: GraphParts, through: number[]): Partial<FoundChain> {
  if (sharedValues) return { keys: through.map((vertex) => keyAt(sharedValues, vertex)) };
  if (!edges.weights) return {};
  const { sign } = edges.weights;
  const bits = bitsOf(edges.weights);
  const weakest = through.reduce((least, strength, i) => (strength < through[least] ? i : least), 0);
  return { weights: through.map((strength) => shortened(sign * strength, bits)), weakest };
}

export async function findChain(graph: GraphParts, from: Id, to: Id, run: RunOptions): Promise<FoundChain> {
  if (graph.earlierLabels.length > 0)
    throw usageError('findPath does not go with labels, because they do not hold the earlier edges.');
  const ends = [graph.nodes.required(from, '--from'), graph.nodes.required(to, '--to')];
  return Job.run({ ...run, held: graph }, workOn(graph), async (job) => {
    const chain = await chainBetween(job, graph, ends);
    const reasons = reasonsFor(graph, chain?.through ?? []);
    return { connected: chain !== undefined, nodes: chain?.nodes ?? [], threads: job.threads, ...reasons };
  });
}

export function chainTable({ ids }: Nodes, { nodes, weights, keys }: FoundChain): Table {
  const ends = Int32Array.from(nodes);
  const vectors: Vector[] = [{ values: ends }, { values: ends.subarray(1) }];
  const batches = [{ length: Math.max(ends.length - 1, 0), vectors }];
  if (weights || keys) vectors.push({ values: keys ?? Float64Array.from(weights ?? []) });
  if (keys) return tableOf(ids, columnsNamed(HEADERS.keyedChain, 'text'), batches);
  return tableOf(ids, weights ? columnsNamed(HEADERS.weightedChain, 'double') : columnsNamed(HEADERS.chain), batches);
}
