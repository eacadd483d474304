// The ways to divide a graph into clusters. A new one is a file, and a row in the table here.

import type { Job } from '../engine/index.js';
import type { GraphParts } from '../graph/index.js';
import { averageLinkage } from './average.js';
import { directMatches } from './direct.js';
import type { Division } from './division.js';
import type { ClusterInputs } from './inputs.js';
import { singleLinkage } from './kruskal.js';
import type { ClusterPlan, MethodName } from './plan.js';

/** `scores` are those of each `--prefer`. */
type ClusterMethod = (
  job: Job,
  graph: GraphParts,
  plan: ClusterPlan,
  inputs: ClusterInputs,
  scores: Float64Array[],
) => Promise<Division>;

/** The method, with the record of the highest score in each cluster as its label. */
const namedByScore =
  (method: ClusterMethod): ClusterMethod =>
  async (job, graph, plan, inputs, scores) => {
    const division = await method(job, graph, plan, inputs, scores);
    if (scores.length > 0) await job.task('direct.nameByScore', { labels: division.labels, scores });
    return division;
  };

export const methods: Record<MethodName, ClusterMethod> = {
  single: namedByScore(singleLinkage),
  average: namedByScore(averageLinkage),
  direct: (job, graph, _plan, _inputs, scores) => directMatches(job, graph, scores),
};
