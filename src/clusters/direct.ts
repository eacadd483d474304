// Clusters of direct matches. workers/clusters/direct.ts has the method.
import { EDGE_WORDS, SOURCE } from '../../workers/clusters/order.js';

import type { Job } from '../engine/index.js';
import { degreesOf, type GraphParts, rankedLists } from '../graph/index.js';
import { edgesBetween } from './cuts.js';
import type { Division } from './division.js';
import { blocksOf, sortEdges } from './order.js';

/** The records by their falling scores and then by id. From the last score on, each sorts them as edges from a place to itself. */
async function inOrderOf(job: Job, scores: Float64Array[]): Promise<Int32Array> {
  const order = job.memory.ints(scores[0].length);
  const loops = job.memory.ints(2 * order.length);
  const values = job.memory.doubles(order.length);
  for (let i = 0; i < loops.length; i++) loops[i] = order[i >> 1] = i >> 1;
  const weights = { sign: 1, thresholdSign: 1, blocks: [{ values, bits: 64 }] } as const;
  for (const own of scores.toReversed()) {
    for (let place = 0; place < order.length; place++) values[place] = own[order[place]];
    const sorted = await sortEdges(job, blocksOf({ vertices: order.length, blocks: [loops], weights }));
    order.set(order.map((_, place) => order[sorted[EDGE_WORDS * place + SOURCE]]));
    job.memory.release(sorted);
  }
  return order;
}

async function degreeScores(job: Job, graph: GraphParts): Promise<Float64Array> {
  const scores = job.memory.doubles(graph.nodes.count);
  scores.set((await degreesOf(job, graph)).degrees);
  return scores;
}

/** The label of each vertex. Without `scores`, the records with the most neighbours come first. */
function directLabels(job: Job, graph: GraphParts, scores: Float64Array[]): Promise<Int32Array> {
  return job.memory.step(async () => {
    const order = await job.memory.step(async () =>
      inOrderOf(job, scores.length > 0 ? scores : [await degreeScores(job, graph)]),
    );
    const lists = await rankedLists(job, graph.edges);
    const labels = job.memory.ints(graph.edges.vertices);
    await job.task('direct.takeNeighbors', { lists, order, labels });
    if (graph.edges.weights) await job.task('direct.moveToNearest', { blocks: blocksOf(graph.edges), order, labels });
    return labels;
  });
}

export async function directMatches(job: Job, graph: GraphParts, scores: Float64Array[]): Promise<Division> {
  const labels = await directLabels(job, graph, scores);
  return { labels, rules: ['--direct'], judged: await edgesBetween(job, graph, labels) };
}
