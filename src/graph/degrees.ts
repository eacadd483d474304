// How many distinct neighbours each node has. In a table of records, those are the others that share a value with it.
import { counted, type Job, pairCount, sumOf } from '../engine/index.js';
import { distinctNeighbors, rankedLists } from './neighbors.js';
import type { GraphParts } from './parts.js';

/** What a thread takes for each vertex to count partners: a mark and a place in a list. */
const UNION_BYTES = 5;

export interface Degrees {
  degrees: Int32Array;
  selfLoops: number;
}

async function neighborCounts(job: Job, { edges }: GraphParts): Promise<Degrees> {
  const { degrees, partitions } = await distinctNeighbors(job, edges);
  // Every edge but a self-loop was shuffled both ways.
  return { degrees, selfLoops: pairCount(edges.blocks) - sumOf(partitions.map(({ count }) => count)) / 2 };
}

async function partnerCounts(job: Job, { nodes, edges }: GraphParts): Promise<Degrees> {
  const lists = await rankedLists(job, edges);
  const degrees = job.memory.ints(nodes.count);
  const what = `Counting the pairs among ${counted(nodes.count, 'record')}`;
  const tasks = job.memory.threadsFor(UNION_BYTES * edges.vertices, what);
  await job.tasks('partners.count', Array.from({ length: tasks }), (_, task) => ({ ...lists, degrees, task, tasks }));
  return { degrees, selfLoops: 0 };
}

export const degreesOf = (job: Job, graph: GraphParts): Promise<Degrees> =>
  job.memory.step(() => (graph.sharedValues ? partnerCounts : neighborCounts)(job, graph));
