// Average linkage: its dendrogram is cut where the user says, or where the mean silhouette is highest.

import type { Dendrogram } from '../../workers/clusters/chains.js';
import { type FixedPoint, fixed } from '../../workers/clusters/lists.js';
import type { CutFigures } from '../../workers/clusters/silhouette.js';
import { narrowed } from '../../workers/graph/weights.js';
import { CcfError, counted, type Job, pairCount, rangesOf, usageError } from '../engine/index.js';
import { bitsOf, type EdgeList, type GraphParts, measureWeights, pickEdges } from '../graph/index.js';
import { type LimitScale, plainestLimit, type Swept, sweep } from './best.js';
import { edgesBetween } from './cuts.js';
import { dendrogramOf, newRuledForest, sumLists } from './dendrogram.js';
import { type Division, truthToSweep } from './division.js';
import type { ClusterInputs } from './inputs.js';
import { obeyRules } from './kruskal.js';
import type { ClusterPlan } from './plan.js';
import { rulesOf } from './rules.js';
import type { TrueClusters } from './truth.js';

/** The cuts that are compared, as shares of the weight of a sure match. */
const CUT_SHARES = Array.from({ length: 18 }, (_, i) => (18 - i) / 20);
/** The silhouette is that of a sample with about so many records and ends of edges, but at least LEAST_SAMPLED records. */
const SAMPLED_RECORDS = 2 ** 16;
const SAMPLED_ENDS = 2 ** 20;
const LEAST_SAMPLED = 2 ** 9;
/** While the best cut by a truth is near the lowest that was tried, one that is so many times lower is tried, down to a share. */
const LOWERING = 8;
const LOWEST_SHARE = 1e-3;
/** Each takes four bytes a record, which the lists have given back. */
const MOST_SURVEYORS = 6;
const MOST_DIGITS = 12;

/** Scores have as many decimal digits as let a double hold their sum exactly. */
async function scaleOf(job: Job, { blocks, weights }: EdgeList): Promise<FixedPoint & LimitScale> {
  if (!weights)
    throw usageError('Average linkage needs weights. Give readGraph weighted: true, or graphFromEdges the weights.');
  const range = await measureWeights(job, weights);
  if (range.least < 0 || range.most === Infinity)
    throw new CcfError(
      'input',
      `Average linkage takes no negative or infinite weight, such as ${range.least < 0 ? range.least : range.most}. Name another column with --weight, leave such rows out with a limit beside --linkage average, or say --linkage single.`,
    );
  const most = Math.max(range.most, 1);
  const digits = Math.floor(Math.log10(Number.MAX_SAFE_INTEGER / (most * pairCount(blocks))));
  const scale = { sign: weights.sign, most, unit: 10 ** Math.min(digits, MOST_DIGITS) };
  return {
    ...scale,
    strengthOf: (cut) => fixed(narrowed(cut, bitsOf(weights)), scale),
    limitOf: (score) => (scale.sign > 0 ? score / scale.unit : most - score / scale.unit),
  };
}

/** The dendrogram as a graph, whose single linkage has the same clusters at every limit. */
async function sweepJoins(
  job: Job,
  graph: GraphParts,
  joins: Dendrogram,
  lowest: number,
  truth: TrueClusters,
  scale: LimitScale,
): Promise<Swept> {
  const labels = await labelsAt(job, joins, lowest);
  const pairs = job.memory.ints(2 * labels.length);
  for (let end = 0; end < pairs.length; end++) pairs[end] = end % 2 ? end >> 1 : joins.parents[end >> 1];
  const weights = { sign: 1, thresholdSign: 1, blocks: [{ values: joins.scores, bits: 64 }] } as const;
  const edges = await pickEdges(
    job,
    { vertices: labels.length, blocks: [pairs], weights },
    { least: lowest, most: Infinity },
  );
  return sweep(
    job,
    await obeyRules(job, { ...graph, edges }, labels, [], { truth: truth.values }),
    truth,
    scale,
    lowest,
  );
}

async function labelsAt(job: Job, joins: Dendrogram, cut: number): Promise<Int32Array> {
  const labels = job.memory.ints(joins.parents.length);
  await job.task('silhouette.labelAt', { ...joins, cut, labels });
  return labels;
}

/** The cut with the highest silhouette, in the fewest digits that give the same clusters. */
function chosenCut(figures: CutFigures[], scores: number[], scale: LimitScale): number {
  const highest = Math.max(...figures.map(({ silhouette }) => silhouette));
  const best = figures.findIndex(({ silhouette }) => silhouette === highest);
  const weakest = Math.min(scores[0], ...figures.slice(0, best + 1).map(({ lowest }) => lowest));
  const next = Math.max(scores[scores.length - 1] - 1, ...figures.slice(best + 1).map((band) => band.highest));
  return plainestLimit(scale, weakest, (score) => score <= next);
}

export async function averageLinkage(
  job: Job,
  graph: GraphParts,
  plan: ClusterPlan,
  inputs: ClusterInputs,
): Promise<Division> {
  const scale = await scaleOf(job, graph.edges);
  const { sign, most, unit } = scale;
  const whole = most * unit;
  const given = plan.cut === undefined ? Infinity : scale.strengthOf(plan.cut);
  if (given <= 0)
    throw usageError(
      `--cut ${plan.cut} would join all records, even those without an edge. Give one ${sign > 0 ? 'above 0' : `below ${most}`}.`,
    );
  const named = await rulesOf(job, graph.nodes, plan, inputs);
  const rules = named.map(({ rule }) => rule);
  const scores =
    plan.cut === undefined || plan.comparesCuts ? CUT_SHARES.map((share) => Math.round(share * whole)) : [];
  const records = graph.nodes.count;
  const ends = 2 * graph.stats.edges;
  const share = Math.max(
    Math.min(SAMPLED_RECORDS / Math.min(records, ends), SAMPLED_ENDS / ends),
    LEAST_SAMPLED / records,
  );
  const link = (lowest: number, isSampled: boolean) =>
    job.memory.step(
      async () => {
        const lists = await job.memory.step(() => sumLists(job, graph.edges, { sign, most, unit }, plan.labelling));
        const sample = isSampled ? await job.task('silhouette.sample', { ...lists, share }) : undefined;
        return {
          sample,
          joins: await dendrogramOf(job, lists, lowest, { rules, together: inputs.known?.together }, plan.labelling),
        };
      },
      `Linking ${counted(records, 'record')}`,
    );

  const truth = truthToSweep(plan, inputs);
  let lowest = Math.min(given, ...scores, truth ? whole * CUT_SHARES[CUT_SHARES.length - 1] : Infinity);
  const { sample, joins } = await link(lowest, scores.length > 0);
  const shares = sample
    ? rangesOf(scores.length, Math.min(job.threads, MOST_SURVEYORS)).map((range) => ({ ...range, sample }))
    : [];
  const figures = (
    await job.tasks('silhouette.survey', shares, (own) => ({ ...joins, ...own, cuts: scores, whole }))
  ).flat();
  const cut = plan.cut ?? chosenCut(figures, scores, scale);
  const labels = await labelsAt(job, joins, scale.strengthOf(cut));

  let swept = truth && (await job.memory.step(() => sweepJoins(job, graph, joins, lowest, truth, scale)));
  job.memory.release(joins);
  while (
    truth &&
    lowest > LOWEST_SHARE * whole &&
    (!swept?.best || swept.best.isLowest || scale.strengthOf(swept.best.threshold) < 2 * lowest)
  ) {
    lowest /= LOWERING;
    swept = await job.memory.step(async () =>
      sweepJoins(job, graph, (await link(lowest, false)).joins, lowest, truth, scale),
    );
  }

  const judged = rules.length > 0 || !plan.skipsRefusals ? await edgesBetween(job, graph, labels) : undefined;
  if (judged && rules.length > 0)
    await job.task('kruskal.judgeBetween', { ...(await newRuledForest(job, rules, records)), ...judged, labels });
  const cuts = figures.map(({ clusters, largest, silhouette }, i) => ({
    cut: Number(scale.limitOf(scores[i]).toPrecision(MOST_DIGITS)),
    clusters,
    largest,
    silhouette,
  }));
  return { sweep: () => swept ?? {}, labels, judged, rules: [...named.map(({ name }) => name), '--cut'], cut, cuts };
}
