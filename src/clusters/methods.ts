// The ways to divide a graph into clusters. A new one is a file, and a row in the table here.
import type { Labelled } from '../components/index.js';
import type { Job } from '../engine/index.js';
import type { GraphParts } from '../graph/index.js';
import { directMatches } from './direct.js';
import type { ClusterInputs } from './inputs.js';
import { type Joined, singleLinkage } from './kruskal.js';
import type { ClusterPlan } from './plan.js';

/** The labels of all vertices, and the edges that were judged by the rules of these names. */
export type Division = Pick<Labelled, 'labels'> & Partial<Labelled> & { rules?: string[]; joined?: Joined };

/** `scores` are those of `--prefer`. The record with the highest in each cluster becomes its label. */
type ClusterMethod = (
  job: Job,
  graph: GraphParts,
  plan: ClusterPlan,
  inputs: ClusterInputs,
  scores?: Float64Array,
) => Promise<Division>;

export const methods: Record<ClusterPlan['method'], ClusterMethod> = {
  single: singleLinkage,
  direct: (job, graph, _plan, _inputs, scores) => directMatches(job, graph, scores),
};
