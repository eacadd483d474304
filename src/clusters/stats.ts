// What is in a graph.
import type { Tally } from '../../workers/graph/sizes.js';
import type { Components } from '../components/result.js';
import { Job } from '../engine/job.js';
import type { RunOptions } from '../engine/options.js';
import { sumOf } from '../engine/shards.js';
import { degreesOf } from '../graph/degrees.js';
import type { Graph } from '../graph/graph.js';
import { tallyOf } from '../graph/tally.js';

export interface Stats {
  components: number;
  largest: number;
  selfLoops: number;
  /** Undirected, and without self-loops. */
  distinctEdges: number;
  threads: number;
  /** A node's degree is the number of its distinct neighbours, itself not counted. */
  degrees: Tally[];
  componentSizes: Tally[];
}

/** `otherBytes` are held beside the graph. */
export function statsOf(
  graph: Graph,
  { count, largest, sizeTally, threads }: Components,
  options: RunOptions,
  otherBytes: number,
): Promise<Stats> {
  return Job.run(options, graph.isSmall, async (job) => {
    const { degrees, selfLoops } = await degreesOf(job, graph, otherBytes);
    const degreeTally = await tallyOf(job, degrees);
    return {
      components: count,
      largest,
      selfLoops,
      distinctEdges: sumOf(degreeTally.map((tally) => tally.value * tally.count)) / 2,
      threads,
      degrees: degreeTally,
      componentSizes: sizeTally,
    };
  });
}
