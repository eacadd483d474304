// Judges the metrics by how well they find edges that they were not shown.
import type { LinkRows } from '../../workers/links/best.js';
import type { MetricName } from '../../workers/links/metrics.js';
import { isTestEdge } from '../../workers/links/trial.js';
import { byteCount, CcfError, counted, Job, usageError } from '../engine/index.js';
import { type EdgeList, type GraphParts, rankedLists, workOn } from '../graph/index.js';
import { translate, unknownNotice } from '../graph/translation.js';
import { scorePairs } from './pairs.js';
import type { EvaluationPlan } from './plan.js';
import { type Search, searchIn } from './search.js';
import { topLinks, WHOLE } from './top.js';

export interface MetricEvaluation {
  metric: MetricName;
  /** The test edges among the best `top` links, and their share of `top` and of all test edges. */
  hits: number;
  precision: number;
  recall: number;
  /** The chance that a test edge scores above a non-edge, with a tie as a half. `null` if there is no non-edge. */
  auc: number | null;
}

export interface Evaluation {
  testEdges: number;
  top: number;
  evaluation: MetricEvaluation[];
  threads: number;
  /** Tells of ids in `test` that the graph lacks. */
  notices: string[];
}

export interface Judgement extends Evaluation {
  /** For each metric, the places of its hits among its best links, from 1. */
  places: number[][];
}

/** With so many non-edges, the sampling error of an AUC is at most 0.0016. */
export const NON_EDGES = 100_000;

interface LinkTrial {
  /** A search in the graph without its test edges. */
  search: Search;
  tests: Int32Array;
  /** The further test edges, which have a node that the graph lacks. */
  unknown: number;
  notices: string[];
}

async function laterTrial(job: Job, graph: GraphParts, test: GraphParts, plan: EvaluationPlan): Promise<LinkTrial> {
  const search = await searchIn(job, graph.edges, plan);
  const { blocks } = test.edges;
  job.memory.require(byteCount(blocks) + 4 * test.nodes.count, `Testing with ${counted(test.stats.edges, 'edge')}`);
  const { known, unknown: ids, examples } = translate(test.nodes, graph.nodes);
  const later = { graph: search.task.graph, blocks, known };
  const { tests, unknown } = job.memory.hold(await job.task('trial.testsAmong', later));
  if (tests.length === 0) {
    const cause =
      unknown > 0
        ? `each new one has an id that the graph lacks, such as ${JSON.stringify(String(examples[0]))}`
        : test.stats.edges > 0
          ? 'each is a self-loop, or is in the graph already'
          : 'there are none';
    const advice = 'Give edges that came later, or let --holdout hide some.';
    throw new CcfError('input', `No test edge can be used: ${cause}. ${advice}`, { file: test.stats.files[0]?.name });
  }
  const effect = `That leaves ${counted(unknown, 'test edge')} that no metric can find.`;
  return { search, tests, unknown, notices: unknown > 0 ? unknownNotice('to test with', ids, examples, effect) : [] };
}

/** Parts the distinct edges into those to test with and those that are kept. */
async function split(job: Job, all: EdgeList, { holdout: share = 0, seed }: EvaluationPlan) {
  const whole = await rankedLists(job, all);
  const edges = whole.neighbors.length / 2;
  const count = Math.round(share * edges);
  if (count === 0 || count === edges) {
    const outcome = count === 0 ? 'hides none' : 'leaves none';
    throw usageError(`--holdout ${share} of ${counted(edges, 'distinct edge')} ${outcome}.`);
  }
  return job.memory.hold(await job.task('trial.hide', { graph: whole, count, seed }));
}

async function holdoutTrial(job: Job, { edges }: GraphParts, plan: EvaluationPlan): Promise<LinkTrial> {
  job.progress('links', 0);
  const { tests, kept } = await job.memory.step(() => split(job, edges, plan));
  const search = await searchIn(job, { vertices: edges.vertices, blocks: [kept] }, plan);
  return { search, tests, unknown: 0, notices: [] };
}

function placesOfHits({ first, second }: LinkRows, tests: Int32Array): number[] {
  const places: number[] = [];
  for (let i = 0; i < first.length; i++) if (isTestEdge(tests, first[i], second[i])) places.push(i + 1);
  return places;
}

/** The AUC of these scores and of so many more positives that score zero. It sorts both arrays. */
function aucOf(positives: Float64Array, zeros: number, negatives: Float64Array): number | null {
  if (negatives.length === 0) return null;
  negatives.sort();
  let [below, upTo] = [0, 0];
  const winsOf = (score: number): number => {
    while (below < negatives.length && negatives[below] < score) below++;
    while (upTo < negatives.length && negatives[upTo] <= score) upTo++;
    return (below + upTo) / 2;
  };
  let wins = zeros * winsOf(0);
  for (const score of positives.sort()) wins += winsOf(score);
  return wins / ((positives.length + zeros) * negatives.length);
}

export function judgeMetrics(graph: GraphParts, plan: EvaluationPlan): Promise<Judgement> {
  const { metrics, seed, test } = plan;
  const work = workOn(graph, graph.stats.edges + (test?.stats.edges ?? 0));
  return Job.run({ ...plan, held: [graph, test] }, work, async (job) => {
    const trial = await (test ? laterTrial(job, graph, test, plan) : holdoutTrial(job, graph, plan));
    const { tests, unknown, notices } = trial;
    const testEdges = tests.length / 2 + unknown;
    const { top = testEdges } = plan;
    const { task } = trial.search;
    const nonEdges = await job.task('trial.nonEdges', { graph: task.graph, count: NON_EDGES, seed, tests });
    const result: Judgement = { testEdges, top, evaluation: [], threads: job.threads, notices, places: [] };
    for (const [i, metric] of metrics.entries()) {
      const search = { job, task: { ...task, metric } };
      const onShare = (share: number): void =>
        job.progress('links', Math.floor(WHOLE * (i + share)), WHOLE * metrics.length);
      const places = placesOfHits(await topLinks(search, top, onShare), tests);
      const scoresOf = async (pairs: Int32Array): Promise<Float64Array> => (await scorePairs(search, [pairs])).scores;
      const auc = await job.memory.step(async () => aucOf(await scoresOf(tests), unknown, await scoresOf(nonEdges)));
      const hits = places.length;
      result.evaluation.push({ metric, hits, precision: hits / top, recall: hits / testEdges, auc });
      result.places.push(places);
    }
    return result;
  });
}
