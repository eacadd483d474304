// What is in a graph.
import type { Tally } from '../workers/components/sizes.js';
import { connectedComponents } from './components/index.js';
import { Job } from './engine/job.js';
import { sumOf } from './engine/shards.js';
import type { Graph } from './graph.js';
import { findDegrees } from './links/adjacency.js';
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

export async function statsOf(graph: Graph, options: RunOptions): Promise<Stats> {
  const { count, largest, sizeTally, threads } = await connectedComponents(graph, options);
  return Job.run(options, graph.isSmall, async (job) => {
    const { degrees, partitions } = await findDegrees(job, graph);
    const degreeTally = await tallyOf(job, degrees);
    return {
      components: count,
      largest,
      // Every other edge was shuffled both ways.
      selfLoops: graph.edges - sumOf(partitions.map((partition) => partition.count)) / 2,
      distinctEdges: sumOf(degreeTally.map((tally) => tally.value * tally.count)) / 2,
      threads,
      degrees: degreeTally,
      componentSizes: sizeTally,
    };
  });
}
