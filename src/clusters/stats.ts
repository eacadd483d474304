// The degrees in a graph.
import type { Tally } from '../../workers/graph/sizes.js';
import { Job, type RunOptions, sumOf } from '../engine/index.js';
import { degreesOf, type GraphParts, type Id, tallyOf, workOn } from '../graph/index.js';
import { graphAt } from './thresholds.js';

export interface DegreeStats {
  selfLoops: number;
  /** Undirected, and without self-loops. */
  distinctEdges: number;
  /** A node's degree is the number of its distinct neighbours, itself not counted. */
  degrees: Tally[];
  /** The ids with the most neighbours, and of equal ones the smallest. */
  busiest: { id: Id; degree: number }[];
}

const BUSIEST = 5;

/** Only the nodes of the highest few degrees in the tally can be among them. */
function busiestNodes(degrees: Int32Array, tally: Tally[]): number[] {
  const nodes: number[] = [];
  for (const { value, count, first } of tally.slice(-BUSIEST).reverse()) {
    for (let [node, left] = [first - 1, count]; left > 0 && nodes.length < BUSIEST; left--) {
      node = degrees.indexOf(value, node + 1);
      nodes.push(node);
    }
  }
  return nodes;
}

/** Given a `threshold`, only the edges that count at it. */
export function degreeStats(graph: GraphParts, threshold: number | undefined, run: RunOptions): Promise<DegreeStats> {
  return Job.run({ ...run, held: [graph, run.held] }, workOn(graph), async (job) => {
    const { degrees, selfLoops } = await degreesOf(job, await graphAt(job, graph, threshold));
    const tally = await tallyOf(job, degrees);
    const distinctEdges = sumOf(tally.map(({ value, count }) => value * count)) / 2;
    const busiest = busiestNodes(degrees, tally).map((node) => ({ id: graph.nodes.idOf(node), degree: degrees[node] }));
    return { selfLoops, distinctEdges, degrees: tally, busiest };
  });
}
