// Graphs that are made for a comparison, from blocks of edges in memory.
import { connectionsOf, type Labellable } from '../components/index.js';
import { Job, pairCount, type RunOptions, sharedCopy, workOf } from '../engine/index.js';
import { compact, type GraphParts, Nodes, plainGraph } from '../graph/index.js';

/** The graph of those `nodes` that occur in the blocks, which it renumbers in place. */
export function subgraphOf({ ids }: Nodes, blocks: Int32Array[], run: RunOptions): Promise<GraphParts> {
  return Job.run(run, workOf({ graphItems: pairCount(blocks) }), async (job) => {
    const { codes } = await compact(job, blocks, ids.values.length);
    return plainGraph(new Nodes({ ...ids, values: sharedCopy(codes.map((node) => ids.values[node])) }), blocks);
  });
}

/** The graph of the first share of another's edges. */
export async function firstEdgesOf(graph: Labellable, fraction: number, run: RunOptions): Promise<Labellable> {
  if (fraction === 1) return graph;
  const blocks: Int32Array[] = [];
  let left = 2 * Math.round(fraction * graph.stats.edges);
  for (const block of connectionsOf(graph).blocks) {
    if (left > 0) blocks.push(sharedCopy(block.subarray(0, left)));
    left -= block.length;
  }
  return subgraphOf(graph.nodes, blocks, run);
}
