// Clusters of direct matches. workers/clusters/direct.ts has the method.

import type { Job } from '../engine/index.js';
import { degreesOf, type GraphParts, rankedLists } from '../graph/index.js';
import { edgesBetween } from './cuts.js';
import type { Division } from './division.js';
import { blocksOf, sortEdges } from './order.js';

/** The records by falling score and then by id. They are sorted as edges from each to itself. */
function inOrderOf(job: Job, scores: Float64Array): Promise<Int32Array> {
  const loops = job.memory.ints(2 * scores.length);
  for (let i = 0; i < loops.length; i++) loops[i] = i >> 1;
  const weights = { sign: 1, thresholdSign: 1, blocks: [{ values: scores, bits: 64 }] } as const;
  return sortEdges(job, blocksOf({ vertices: scores.length, blocks: [loops], weights }));
}

async function degreeScores(job: Job, graph: GraphParts): Promise<Float64Array> {
  const scores = job.memory.doubles(graph.nodes.count);
  scores.set((await degreesOf(job, graph)).degrees);
  return scores;
}

/** The label of each vertex. Without `scores`, the records with the most neighbours come first. */
function directLabels(job: Job, graph: GraphParts, scores?: Float64Array): Promise<Int32Array> {
  return job.memory.step(async () => {
    const order = await job.memory.step(async () => inOrderOf(job, scores ?? (await degreeScores(job, graph))));
    const lists = await rankedLists(job, graph.edges);
    const labels = job.memory.ints(graph.edges.vertices);
    await job.task('direct.takeNeighbors', { lists, order, labels });
    return labels;
  });
}

export async function directMatches(job: Job, graph: GraphParts, scores?: Float64Array): Promise<Division> {
  const labels = await directLabels(job, graph, scores);
  return { labels, rules: ['--direct'], judged: await edgesBetween(job, graph, labels) };
}
