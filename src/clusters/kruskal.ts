// Single linkage: the components, of which those that break a rule are taken apart. workers/clusters/kruskal.ts has the method.

import type { JudgedEdges } from '../../workers/clusters/cuts.js';
import { EDGE_WORDS } from '../../workers/clusters/order.js';
import type { RuledArrays } from '../../workers/clusters/ruled-forest.js';
import { keeperBytes, type Rule } from '../../workers/clusters/rules.js';
import { narrowed, shortened } from '../../workers/graph/weights.js';
import { connectionsOf, label } from '../components/index.js';
import { type Cost, counted, type Job, sumOf } from '../engine/index.js';
import { bitsOf, type GraphParts, LABELLING_COST } from '../graph/index.js';
import { sweep } from './best.js';
import { type Division, truthToSweep } from './division.js';
import type { ClusterInputs } from './inputs.js';
import { blocksOf, keyRanges, SORTED_BYTES, sortEdges } from './order.js';
import type { ClusterPlan } from './plan.js';
import { rulesOf } from './rules.js';

/** If every component has to be taken apart by a rule or two. */
export const CLUSTER_COST: Cost = { edge: SORTED_BYTES, node: LABELLING_COST.node + 18 };

/** Each task looks at all vertices and edges to find its own, so more than this gain nothing. */
const MOST_TASKS = 16;
const COUNTING_ARRAYS = 3;

export const tasksOf = ({ threads }: Job): number[] =>
  Array.from({ length: Math.min(threads, MOST_TASKS) }, (_, i) => i);

async function zeros(job: Job, count: number, length: number): Promise<Int32Array[]> {
  const arrays = Array.from({ length: count }, () => job.memory.ints(length));
  await Promise.all(arrays.map((array) => job.overRanges('arrays.touch', length, { array })));
  return arrays;
}

/** A forest in which every vertex is alone. */
export async function newForest(job: Job, rules: Rule[], vertices: number): Promise<RuledArrays> {
  const kept = sumOf(rules.map(keeperBytes));
  job.memory.require(kept);
  job.memory.reserve(kept);
  const [parents, ...arrays] = await zeros(job, 1 + rules.length, vertices);
  return { parents, rules: rules.map((rule, i) => ({ rule, cells: arrays[i] })) };
}

export interface Joined extends JudgedEdges {
  /** Given a truth: for each edge that joins, the pairs of its records that it brings together, and the right ones. */
  gains?: Float64Array;
}

/**
 * Turns the `labels` of the components into those of the clusters, for all vertices. With the values of a `truth`, all
 * components are built again, so that every edge has its gains.
 */
export function obeyRules(
  job: Job,
  graph: GraphParts,
  labels: Int32Array,
  rules: Rule[],
  { truth, together }: { truth?: Int32Array; together?: Int32Array },
): Promise<Joined> {
  return job.memory.step(
    async () => {
      const owners = job.memory.bytes(labels.length);
      const tasks = tasksOf(job);
      const assign = (chosen?: Uint8Array): Promise<unknown> =>
        job.overRanges('kruskal.assign', labels.length, { labels, owners, tasks: tasks.length, chosen });
      await assign();
      if (!truth) {
        const broken = job.memory.bytes(labels.length);
        await job.memory.step(async () => {
          const forest = await newForest(job, rules, owners.length);
          await job.tasks('kruskal.findBroken', tasks, (task) => ({
            ...forest,
            owners,
            owner: task + 1,
            labels,
            broken,
          }));
        });
        await assign(broken);
      }

      const edges = await sortEdges(job, blocksOf(graph.edges, { owners, keys: keyRanges(graph) }));
      const count = edges.length / EDGE_WORDS;
      const verdicts = job.memory.bytes(count);
      if (count === 0 && !together) return { edges, verdicts };
      const gains = truth && job.memory.doubles(2 * count);
      const counting = truth &&
        gains && { values: truth, gains, arrays: await zeros(job, COUNTING_ARRAYS, truth.length) };
      const task = {
        ...(await newForest(job, rules, owners.length)),
        owners,
        edges,
        verdicts,
        labels,
        counting,
        together,
      };
      await job.tasks('kruskal.joinInOrder', tasks, (place) => ({ ...task, owner: place + 1 }));
      return { edges, verdicts, gains };
    },
    `Clustering ${counted(graph.nodes.count, 'record')}`,
  );
}

export async function singleLinkage(
  job: Job,
  graph: GraphParts,
  plan: ClusterPlan,
  inputs: ClusterInputs,
): Promise<Division> {
  const together = inputs.known?.together;
  const found = await label(
    job,
    connectionsOf({ ...graph, earlierLabels: together ? [together] : graph.earlierLabels }),
    plan.labelling,
  );
  const named = await rulesOf(job, graph.nodes, plan, inputs, found.labels);
  const { weights } = graph.edges;
  const truth = weights && truthToSweep(plan, inputs);
  const rules = named.map(({ rule }) => rule);
  const joined =
    rules.length > 0 || truth
      ? await obeyRules(job, graph, found.labels, rules, { truth: truth?.values, together })
      : undefined;
  const swept =
    truth &&
    joined &&
    (await sweep(job, joined, truth, {
      strengthOf: (limit) => weights.sign * narrowed(limit, bitsOf(weights)),
      limitOf: (strength) => shortened(weights.sign * strength + 0, bitsOf(weights)),
    }));
  return { ...found, ...swept, rules: named.map(({ name }) => name), judged: joined };
}
