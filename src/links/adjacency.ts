// Builds adjacency arrays on all threads: one shuffle, then each partition's lists are sorted and put in place.
import { sharedInts } from '../../workers/arrays.js';
import type { Partition } from '../../workers/engine/shuffle.js';
import type { DegreeClass } from '../../workers/links/adjacency.js';
import type { RankedGraph } from '../../workers/links/scorer.js';
import type { Job } from '../engine/job.js';
import { shuffle } from '../engine/shuffle.js';
import type { Graph } from '../graph.js';
import { joinTallies } from '../tally.js';
import { counted } from '../units.js';

/** An edge is shuffled as two pairs, and then stands in two lists. */
const SHUFFLE_BYTES = 16;
const LIST_BYTES = 8;
/** A degree, a rank, a node and an offset. */
const NODE_BYTES = 16;

/** The number of distinct neighbours of each node, itself not counted. The partitions now hold their lists. */
export async function findDegrees(
  job: Job,
  graph: Graph,
  listCopies = 0,
): Promise<{ degrees: Int32Array; partitions: Partition[] }> {
  const bytes = graph.bytes + (SHUFFLE_BYTES + listCopies * LIST_BYTES) * graph.edges + NODE_BYTES * graph.nodes;
  job.budget.require(bytes, `Listing the neighbours along ${counted(graph.edges, 'edge')}`);
  const partitions = await shuffle(job, { blocks: graph.blocks, mapper: 'edges', keys: graph.nodes });
  const degrees = sharedInts(graph.nodes);
  await job.tasks(
    'adjacency.distinctNeighbors',
    partitions.map((partition) => ({ partition, degrees })),
  );
  return { degrees, partitions };
}

export interface Lists {
  ranked: RankedGraph;
  /** The same lists as nodes in the order of their ids, if asked for, and else empty. */
  byId: Int32Array;
  /** What the graph and the lists take together. */
  heldBytes: number;
}

export async function buildLists(job: Job, graph: Graph, withIdOrder: boolean): Promise<Lists> {
  const { degrees, partitions } = await findDegrees(job, graph, withIdOrder ? 2 : 1);
  const tallies = await job.overRanges('sizes.tally', graph.nodes, { values: degrees });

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

  const [ranks, nodes] = [sharedInts(graph.nodes), sharedInts(graph.nodes)];
  const offsets = sharedInts(graph.nodes + 1);
  offsets[graph.nodes] = offset;
  await job.tasks(
    'adjacency.rankByDegree',
    job.ranges(graph.nodes).map((range, i) => ({ ...range, degrees, classes: classes[i], ranks, nodes, offsets })),
  );
  const neighbors = sharedInts(offset);
  const byId = sharedInts(withIdOrder ? offset : 0);
  await job.tasks(
    'adjacency.fillLists',
    partitions.map((partition) => ({ partition, ranks, offsets, neighbors, byId: withIdOrder ? byId : undefined })),
  );
  const heldBytes = graph.bytes + NODE_BYTES * graph.nodes + neighbors.byteLength + byId.byteLength;
  return { ranked: { offsets, neighbors, nodes, ranks }, byId, heldBytes };
}

/** The shuffle's array, which `buildLists` no longer refers to once it returns. */
export const shuffleBytes = (graph: Graph): number => SHUFFLE_BYTES * graph.edges;
