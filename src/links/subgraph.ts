// A search by two steps among some nodes of a graph that is too large to hold. It needs their edges, and the degree of
// each neighbour. workers/links/two-steps/middles.ts describes the lists.
import { blocksOf } from '../../workers/graph/neighbors.js';
import type { TwoStepName } from '../../workers/links/two-steps/metrics.js';
import { counted, type Job, pairCount, sharedInts } from '../engine/index.js';
import { type IdTable, rankedByDegree } from '../graph/index.js';
import type { Scoring } from './plan.js';
import type { Search } from './search.js';

/** All edges of the members, each from its member and only once. The search empties both lists, to free their memory. */
export interface Subgraph {
  ids: IdTable;
  blocks: Int32Array[];
  /** For each block, the degree in the whole graph of the other end of each edge. */
  degrees: Float64Array[];
}

/** The most that an edge and a vertex take at any time. */
export const SUBGRAPH_COST = { edge: 16, node: 24 };

/** Also gives the ids of the members, which are the nodes of its rows. */
export async function searchInSubgraph(
  job: Job,
  { ids, blocks, degrees: given }: Subgraph,
  { metric, logBase }: Scoring,
): Promise<{ search: Search; ids: IdTable }> {
  const { memory } = job;
  const vertices = ids.values.length;
  const edges = pairCount(blocks);
  const what = `Listing the neighbours along ${counted(edges, 'edge')}`;
  const { values, ...lists } = await memory.step(async () => {
    const degrees = memory.ints(vertices);
    await job.task('middles.noteDegrees', { blocks, given, degrees });
    memory.release(given.splice(0));

    const members = memory.ints(vertices);
    const own = memory.hold(await job.task('middles.numberMembers', { blocks, members, ids: ids.values }));
    const ranked = await rankedByDegree(job, own.degrees);
    const byDegree = await rankedByDegree(job, degrees);
    const graph = { ...ranked, neighbors: memory.ints(edges), blocks: blocksOf(ranked.offsets) };
    await job.task('middles.fillMembers', { blocks, members, middleRanks: byDegree.ranks, graph });
    memory.release(blocks.splice(0));

    const reversed = { offsets: byDegree.offsets, neighbors: memory.ints(edges) };
    await job.task('middles.reverse', { graph, reversed });
    const within = memory.hold(await job.task('middles.edgesWithin', { graph, members, vertices: byDegree.nodes }));
    await job.task('middles.toDegrees', { vertices: byDegree.nodes, degrees });
    // The lengths of these lists do not fall with the ranks, so no block of them is known to have one length.
    const noBlocks = sharedInts(blocksOf(reversed.offsets).length);
    const middles = { ...reversed, blocks: noBlocks, degrees: byDegree.nodes, edges: within };
    return { graph, middles, values: own.ids };
  }, what);
  return { search: { job, task: { ...lists, metric: metric as TwoStepName, logBase } }, ids: { ...ids, values } };
}
