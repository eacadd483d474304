// The neighbour lists of a graph, built on all threads. One shuffle brings the edges of each vertex together. From
// there the lists are counted, or left in place with the numbers of their edges, or ranked and sorted.
import type { Mapper, Partition } from '../../workers/engine/shuffle.js';
import type { EdgeLists } from '../../workers/graph/edge-lists.js';
import { blocksOf, type DegreeClass, type RankedGraph } from '../../workers/graph/neighbors.js';
import { type Cost, counted, type Job, pairCount, shuffle } from '../engine/index.js';
import type { EdgeList } from './edges.js';
import { joinTallies } from './tally.js';

/** An edge is shuffled as two pairs, and then stands in two lists. */
const SHUFFLE_BYTES = 16;
const LIST_BYTES = 8;
/** A degree, a rank, a node and an offset. */
const NODE_BYTES = 16;

/** What it takes to count the neighbours, to list them by rank, and to list the ends of the edges. */
export const COUNTING_COST: Cost = { edge: SHUFFLE_BYTES, node: NODE_BYTES };
export const RANKING_COST: Cost = { edge: SHUFFLE_BYTES + LIST_BYTES, node: NODE_BYTES };
export const ENDS_COST: Cost = { edge: SHUFFLE_BYTES, node: 4 };

function shuffleEdges(job: Job, { vertices, blocks }: EdgeList, mapper: Mapper, cost: Cost): Promise<Partition[]> {
  const edges = pairCount(blocks);
  job.memory.require(
    cost.edge * edges + cost.node * vertices,
    `Listing the neighbours along ${counted(edges, 'edge')}`,
  );
  return shuffle(job, { blocks, mapper, keys: vertices });
}

export interface DistinctNeighbors {
  /** The number of distinct neighbours of each vertex, itself not counted. */
  degrees: Int32Array;
  /** Each starts with the lists of its vertices, which have that partition's length in all. */
  partitions: Partition[];
  lengths: number[];
}

export async function distinctNeighbors(job: Job, edges: EdgeList, cost = COUNTING_COST): Promise<DistinctNeighbors> {
  const partitions = await shuffleEdges(job, edges, 'edges', cost);
  const degrees = job.memory.ints(edges.vertices);
  const lengths = await job.tasks('neighbors.keepDistinct', partitions, (partition) => ({ partition, degrees }));
  return { degrees, partitions, lengths };
}

/** Lists every edge at both its ends, by number, so that its weight is at hand. Repeated edges stay. */
export async function edgeLists(job: Job, edges: EdgeList): Promise<EdgeLists> {
  const partitions = await shuffleEdges(job, edges, 'ends', ENDS_COST);
  const [{ bits, slots }] = partitions;
  const starts = job.memory.ints((slots + 1) * partitions.length);
  await job.smallTasks('edgeLists.groupEnds', partitions, (partition) => ({ partition, starts }));
  const { vertices, blocks, weights } = edges;
  const ends = partitions.map(({ pairs }) => pairs);
  const values = weights?.blocks.map((block) => block.values);
  return { vertices, bits, slots, starts, ends, blocks, weights: values, sign: weights?.sign ?? 1 };
}

/** Distinct and sorted lists, in which the vertices are numbered by falling degree. */
export const rankedLists = (job: Job, edges: EdgeList): Promise<RankedGraph> =>
  job.memory.step(() => rankLists(job, edges));

/** Ranks the vertices that have these degrees, and gives each rank the place of its list. */
export async function rankedByDegree(
  job: Job,
  degrees: Int32Array,
): Promise<Pick<RankedGraph, 'ranks' | 'nodes' | 'offsets'>> {
  const vertices = degrees.length;
  const tallies = await job.overRanges('sizes.tally', vertices, { values: degrees });

  // A counting sort by falling degree. Later ranges come first, so that equals are ranked by falling id.
  const next = new Map<number, DegreeClass>();
  let rank = 0;
  let offset = 0;
  for (const { value: degree, count } of joinTallies(tallies).reverse()) {
    next.set(degree, { degree, rank, offset });
    rank += count;
    offset += count * degree;
  }
  const classes = tallies
    .toReversed()
    .map((tally) =>
      tally.map(({ value: degree, count }) => {
        const place = next.get(degree) as DegreeClass;
        next.set(degree, { degree, rank: place.rank + count, offset: place.offset + count * degree });
        return place;
      }),
    )
    .reverse();

  const [ranks, nodes] = [job.memory.ints(vertices), job.memory.ints(vertices)];
  const offsets = job.memory.ints(vertices + 1);
  offsets[vertices] = offset;
  const order = { degrees, ranks, nodes, offsets };
  await job.tasks('neighbors.rankByDegree', job.ranges(vertices), (range, i) => ({
    ...range,
    ...order,
    classes: classes[i],
  }));
  return { ranks, nodes, offsets };
}

async function rankLists(job: Job, edges: EdgeList): Promise<RankedGraph> {
  const { degrees, partitions, lengths } = await distinctNeighbors(job, edges, RANKING_COST);
  const { ranks, nodes, offsets } = await rankedByDegree(job, degrees);
  const neighbors = job.memory.ints(offsets[edges.vertices]);
  const ranked = { offsets, neighbors, nodes, ranks, blocks: blocksOf(offsets) };
  await job.tasks('neighbors.fillLists', partitions, (partition, i) => ({ ...ranked, partition, length: lengths[i] }));
  return ranked;
}
