// Builds adjacency arrays on all threads: one shuffle, then each partition's lists are sorted and put in place.
import { sharedInts } from '../../workers/engine/arrays.js';
import type { Partition } from '../../workers/engine/shuffle.js';
import type { DegreeClass, RankedGraph } from '../../workers/graph/neighbors.js';
import { blocksOf } from '../../workers/graph/neighbors.js';
import type { Job } from '../engine/job.js';
import { pairCount } from '../engine/shards.js';
import { shuffle } from '../engine/shuffle.js';
import { counted } from '../engine/units.js';
import type { Graph } from './graph.js';
import { joinTallies } from './tally.js';

/** An edge is shuffled as two pairs, and then stands in two lists. */
const SHUFFLE_BYTES = 16;
const LIST_BYTES = 8;
/** A degree, a rank, a node and an offset. */
const NODE_BYTES = 16;

/** The number of distinct neighbours of each node, itself not counted. The partitions now start with their lists, of these lengths in all. */
export async function findDegrees(
  job: Job,
  graph: Graph,
  otherBytes = 0,
): Promise<{ degrees: Int32Array; partitions: Partition[]; lengths: number[] }> {
  const bytes = graph.bytes + SHUFFLE_BYTES * pairCount(graph.blocks) + NODE_BYTES * graph.vertices + otherBytes;
  job.budget.require(bytes, `Listing the neighbours along ${counted(graph.edges, 'edge')}`);
  const partitions = await shuffle(job, { blocks: graph.blocks, mapper: 'edges', keys: graph.vertices });
  const degrees = sharedInts(graph.vertices);
  const lengths = await job.tasks(
    'adjacency.distinctNeighbors',
    partitions.map((partition) => ({ partition, degrees })),
  );
  return { degrees, partitions, lengths };
}

/** What a graph and its lists take together. */
export const bytesWithLists = (graph: Graph, { neighbors }: RankedGraph): number =>
  graph.bytes + NODE_BYTES * graph.vertices + neighbors.byteLength;

/** `otherBytes` are held beside the graph. */
export async function buildLists(job: Job, graph: Graph, otherBytes = 0): Promise<RankedGraph> {
  const ranked = await fillLists(job, graph, otherBytes);
  job.dropped(SHUFFLE_BYTES * pairCount(graph.blocks));
  return ranked;
}

/** A function of its own, so that nothing refers to the shuffle's array once it returns. */
async function fillLists(job: Job, graph: Graph, otherBytes: number): Promise<RankedGraph> {
  const { degrees, partitions, lengths } = await findDegrees(
    job,
    graph,
    LIST_BYTES * pairCount(graph.blocks) + otherBytes,
  );
  const tallies = await job.overRanges('sizes.tally', graph.vertices, { values: degrees });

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

  const [ranks, nodes] = [sharedInts(graph.vertices), sharedInts(graph.vertices)];
  const offsets = sharedInts(graph.vertices + 1);
  offsets[graph.vertices] = offset;
  await job.tasks(
    'adjacency.rankByDegree',
    job.ranges(graph.vertices).map((range, i) => ({ ...range, degrees, classes: classes[i], ranks, nodes, offsets })),
  );
  const ranked = { offsets, neighbors: sharedInts(offset), nodes, ranks, blocks: blocksOf(offsets) };
  await job.tasks(
    'adjacency.fillLists',
    partitions.map((partition, i) => ({ ...ranked, partition, length: lengths[i] })),
  );
  return ranked;
}
