// How many distinct neighbours each node has. In a table of records, those are the others that share a key with it.
import { sharedInts } from '../../workers/engine/arrays.js';
import type { Job } from '../engine/job.js';
import { sumOf } from '../engine/shards.js';
import { counted } from '../engine/units.js';
import type { Graph } from './graph.js';
import { buildLists, bytesWithLists, findDegrees } from './neighbors.js';

/** What a thread takes for each vertex to count partners: a mark and a place in a list. */
const UNION_BYTES = 5;

/** `otherBytes` are held beside the graph. */
export async function degreesOf(
  job: Job,
  graph: Graph,
  otherBytes: number,
): Promise<{ degrees: Int32Array; selfLoops: number }> {
  if (!graph.keys) {
    const { degrees, partitions } = await findDegrees(job, graph, otherBytes);
    // Every other edge was shuffled both ways.
    return { degrees, selfLoops: graph.edges - sumOf(partitions.map(({ count }) => count)) / 2 };
  }
  const degrees = sharedInts(graph.nodes);
  const lists = await buildLists(job, graph, otherBytes);
  const held = bytesWithLists(graph, lists) + degrees.byteLength + otherBytes;
  const tasks = job.budget.threadsFor(
    UNION_BYTES * graph.vertices,
    held,
    `Counting the pairs among ${counted(graph.nodes, 'record')}`,
  );
  await job.tasks(
    'partners.count',
    Array.from({ length: tasks }, (_, task) => ({ ...lists, degrees, task, tasks })),
  );
  return { degrees, selfLoops: 0 };
}
