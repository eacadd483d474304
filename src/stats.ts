// What is in a graph.
import type { Tally } from '../workers/components/sizes.js';
import type { Components } from './components/result.js';
import { degreesOf } from './degrees.js';
import { Job } from './engine/job.js';
import { sumOf } from './engine/shards.js';
import type { Graph } from './graph.js';
import type { RunOptions } from './run-options.js';
import { tallyOf } from './tally.js';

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
