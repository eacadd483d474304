// The graph of the first share of another's edges.
import { sharedCopy } from '../../workers/engine/arrays.js';
import { Job } from '../engine/job.js';
import type { RunOptions } from '../engine/options.js';
import { Graph } from '../graph/graph.js';
import { rankCodes, renumber } from '../graph/ids/rank.js';

export async function firstEdgesOf(graph: Graph, fraction: number, options: RunOptions): Promise<Graph> {
  if (fraction === 1) return graph;
  const edges = Math.round(fraction * graph.edges);
  const blocks: Int32Array[] = [];
  let left = 2 * edges;
  for (const block of graph.blocks) {
    if (left > 0) blocks.push(sharedCopy(block.subarray(0, left)));
    left -= block.length;
  }
  return Job.run(options, graph.isSmall, async (job) => {
    const ranking = await rankCodes(job, blocks, 0, graph.nodes - 1);
    await renumber(job, blocks, ranking);
    const values = sharedCopy(ranking.codes.map((node) => graph.ids.values[node]));
    return new Graph({ ids: { ...graph.ids, values }, blocks, ties: [] }, { ...graph.reading, edges });
  });
}
