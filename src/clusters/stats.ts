// The degrees in a graph.
import type { Tally } from '../../workers/graph/sizes.js';
import { Job, type RunOptions, sumOf } from '../engine/index.js';
import { degreesOf, type GraphParts, tallyOf, workOn } from '../graph/index.js';
import { graphAt, type Level } from './thresholds.js';

export interface DegreeStats {
  selfLoops: number;
  /** Undirected, and without self-loops. */
  distinctEdges: number;
  /** A node's degree is the number of its distinct neighbours, itself not counted. */
  degrees: Tally[];
}

/** Given a `level`, only the edges that count at its threshold. */
export function degreeStats(graph: GraphParts, level: Level | undefined, run: RunOptions): Promise<DegreeStats> {
  return Job.run({ ...run, held: [graph, run.held] }, workOn(graph), async (job) => {
    const { degrees, selfLoops } = await degreesOf(job, level ? await graphAt(job, graph, level) : graph);
    const tally = await tallyOf(job, degrees);
    return { selfLoops, distinctEdges: sumOf(tally.map(({ value, count }) => value * count)) / 2, degrees: tally };
  });
}
