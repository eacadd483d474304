// Single linkage: the components, of which those that break a rule are taken apart. workers/clusters/kruskal.ts has the method.

import type { JudgedEdges } from '../../workers/clusters/cuts.js';
import type { PartTask } from '../../workers/clusters/kruskal.js';
import { EDGE_WORDS, SOURCE } from '../../workers/clusters/order.js';
import { keeperBytes, type Rule } from '../../workers/clusters/rules.js';
import { narrowed, shortened } from '../../workers/graph/weights.js';
import { connectionsOf, label } from '../components/index.js';
import { type Cost, counted, groupIndices, type Job, newHomes, sumOf } from '../engine/index.js';
import { bitsOf, type GraphParts, LABELLING_COST } from '../graph/index.js';
import { type LimitScale, sweep } from './best.js';
import { type Division, truthToSweep } from './division.js';
import type { ClusterInputs } from './inputs.js';
import { blocksOf, keyRanges, SORTED_BYTES, sortEdges } from './order.js';
import type { ClusterPlan } from './plan.js';
import { rulesOf } from './rules.js';

/** If every component has to be taken apart by a rule or two. */
export const CLUSTER_COST: Cost = { edge: SORTED_BYTES, node: LABELLING_COST.node + 18 };

/** With more parts than 2 to this power, dealing the vertices and edges to them falls out of the cache. */
const MOST_PART_BITS = 8;
/** Beside its rules, a task has a parent and a label for each vertex, and four words to count it by a truth. */
const [VERTEX_BYTES, TRUTH_BYTES] = [8, 16];
/** A rule has a cell and a value for each vertex, or its pairs once more. */
const RULE_BYTES = 8;

/** The part of each vertex, and their number. */
interface Parts {
  parts: Uint16Array;
  count: number;
}

/** For each part, the indices of its items. The first vertex of each is at every `step`-th word. */
function itemsByPart(job: Job, { parts, count }: Parts, vertices: Int32Array, step: number): Promise<Int32Array[]> {
  return job.memory.step(async () => {
    const homes = newHomes(job, Math.ceil(vertices.length / step));
    await job.overRanges('kruskal.follow', homes.length, { vertices, step, parts, homes });
    return groupIndices(job, homes, count);
  });
}

/**
 * The tasks of the parts that have members, the largest first. It counts the memory of those that run at once, which take
 * so many `bytes` for each member beside its rules.
 */
async function partTasks(job: Job, division: Parts, labels: Int32Array, rules: Rule[], bytes: number) {
  const lists = await groupIndices(job, division.parts, division.count);
  const numbers = job.memory.ints(labels.length);
  const pairs: Int32Array[][] = [];
  for (const rule of rules) pairs.push(rule.kind === 'never' ? await itemsByPart(job, division, rule.pairs, 2) : []);
  const tasks = lists
    .map((members, part) => ({
      part,
      members,
      labels,
      numbers,
      rules: rules.map((rule, i) => ({ rule, own: pairs[i][part] })),
    }))
    .filter(({ members }) => members.length > 0)
    .sort((a, b) => b.members.length - a.members.length);
  const bytesOf = ({ members: { length }, rules: list }: PartTask): number =>
    bytes * length +
    sumOf(list.map(({ rule, own = [] }) => RULE_BYTES * (length + own.length) + keeperBytes(rule, length, own.length)));
  const working = sumOf(tasks.slice(0, job.threads).map(bytesOf));
  job.memory.require(working);
  job.memory.reserve(working);
  return tasks;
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
      const bits = 32 - Math.clz32(labels.length);
      const shift = Math.max(bits - MOST_PART_BITS, (bits + 1) >> 1);
      const parts = newHomes(job, labels.length);
      const division = { parts, count: (labels.length >> shift) + 1 };
      await job.overRanges('kruskal.assign', labels.length, { labels, shift, parts });
      if (!truth)
        await job.memory.step(async () => {
          const tasks = await partTasks(job, division, labels, rules, VERTEX_BYTES);
          await job.smallTasks('kruskal.keepBroken', tasks, (task) => ({ ...task, parts }));
        });
      const edges = await sortEdges(job, blocksOf(graph.edges, { parts, keys: keyRanges(graph) }));
      const verdicts = job.memory.bytes(edges.length / EDGE_WORDS);
      const gains = truth && job.memory.doubles(2 * verdicts.length);
      const places = await itemsByPart(job, division, edges.subarray(SOURCE), EDGE_WORDS);
      const forced = together && (await itemsByPart(job, division, together, 2));
      const tasks = await partTasks(job, division, labels, rules, VERTEX_BYTES + (truth ? TRUTH_BYTES : 0));
      await job.smallTasks('kruskal.joinInOrder', tasks, (task) => ({
        ...task,
        edges,
        verdicts,
        places: places[task.part],
        truth: truth && gains && { values: truth, gains },
        together: together && forced && { pairs: together, own: forced[task.part] },
      }));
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
  const division = { ...found, rules: named.map(({ name }) => name), judged: joined };
  if (!truth || !joined) return division;
  const scale: LimitScale = {
    strengthOf: (limit) => weights.sign * narrowed(limit, bitsOf(weights)),
    limitOf: (strength) => shortened(weights.sign * strength + 0, bitsOf(weights)),
  };
  return { ...division, sweep: () => sweep(job, joined, truth, scale) };
}
