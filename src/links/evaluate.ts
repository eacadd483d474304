// Judges the metrics by how well they find edges that they were not shown.
import type { LinkRows } from '../../workers/links/best.js';
import type { MetricName } from '../../workers/links/metrics.js';
import { isTestEdge } from '../../workers/links/trial.js';
import { CcfError } from '../engine/errors.js';
import { Job } from '../engine/job.js';
import { counted } from '../engine/units.js';
import { checkEdges, Graph } from '../graph/graph.js';
import { buildLists } from '../graph/neighbors.js';
import type { EvaluationOptions } from './options.js';
import { checkEvaluationOptions, DEFAULT_SEED, metricNames } from './options.js';
import { scorePairs } from './pairs.js';
import type { Search } from './search.js';
import { SMALL_EDGES, searchIn } from './search.js';
import { topLinks, WHOLE } from './top.js';
import { translate, unknownNotice } from './unknown.js';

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

/** @internal */
export interface Judgement extends Evaluation {
  /** For each metric, the places of its hits among its best links, from 1. */
  places: number[][];
}

/** With so many, the sampling error of an AUC is at most 0.0016. */
export const NON_EDGES = 100_000;

interface Trial {
  /** In the graph that the metrics are shown. */
  search: Search;
  tests: Int32Array;
  /** The further test edges, which have a node that the graph lacks. */
  unknown: number;
  notices: string[];
}

async function laterTrial(job: Job, graph: Graph, test: Graph, options: EvaluationOptions): Promise<Trial> {
  const search = await searchIn(job, graph, options, 2 * test.bytes);
  job.budget.require(search.heldBytes, `Testing with ${counted(test.edges, 'edge')}`);
  const { known, unknown: ids, examples } = translate(test, graph);
  const { tests, unknown } = await job.task('trial.testsAmong', {
    graph: search.task.graph,
    blocks: test.blocks,
    known,
  });
  if (tests.length === 0) {
    const cause =
      unknown > 0
        ? `each new one has an id that the graph lacks, such as ${JSON.stringify(String(examples[0]))}`
        : test.edges > 0
          ? 'each is a self-loop, or is in the graph already'
          : 'there are none';
    const advice = 'Give edges that came later, or let --holdout hide some.';
    throw new CcfError('input', `No test edge can be used: ${cause}. ${advice}`, {
      file: test.reading.sources[0]?.name,
    });
  }
  const effect = `That leaves ${counted(unknown, 'test edge')} that no metric can find.`;
  return { search, tests, unknown, notices: unknown > 0 ? unknownNotice('to test with', ids, examples, effect) : [] };
}

async function split(
  job: Job,
  graph: Graph,
  share: number,
  seed: number,
): Promise<{ tests: Int32Array; kept: Int32Array }> {
  const whole = await buildLists(job, graph);
  const edges = whole.neighbors.length / 2;
  const count = Math.round(share * edges);
  if (count === 0 || count === edges) {
    const outcome = count === 0 ? 'hides none' : 'leaves none';
    throw new CcfError('usage', `--holdout ${share} of ${counted(edges, 'distinct edge')} ${outcome}.`);
  }
  return job.task('trial.hide', { graph: whole, count, seed });
}

async function holdoutTrial(job: Job, graph: Graph, share: number, options: EvaluationOptions): Promise<Trial> {
  job.progress('links', 0);
  const { tests, kept } = await split(job, graph, share, options.seed ?? DEFAULT_SEED);
  job.dropped(tests.byteLength + kept.byteLength);
  const shown = new Graph({ ids: graph.ids, blocks: [kept], ties: [] }, { ...graph.reading, edges: kept.length / 2 });
  const search = await searchIn(job, shown, options, graph.bytes + tests.byteLength);
  return { search, tests, unknown: 0, notices: [] };
}

function placesOfHits({ first, second }: LinkRows, tests: Int32Array): number[] {
  const places: number[] = [];
  for (let i = 0; i < first.length; i++) if (isTestEdge(tests, first[i], second[i])) places.push(i + 1);
  return places;
}

/** Sorts both. There are so many `zeros` among the positives besides. */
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

/** @internal */
export async function judgeMetrics(graph: Graph, options: EvaluationOptions): Promise<Judgement> {
  checkEdges('The graph', graph);
  checkEvaluationOptions(options);
  const { test, holdout = 0, seed = DEFAULT_SEED } = options;
  if (test !== undefined) checkEdges('The option test', test);
  const metrics = options.metric ? [options.metric] : metricNames;
  return Job.run(options, graph.isSmall && graph.edges + (test?.edges ?? 0) < SMALL_EDGES, async (job) => {
    const trial = await (test ? laterTrial(job, graph, test, options) : holdoutTrial(job, graph, holdout, options));
    const { tests, unknown, notices } = trial;
    const testEdges = tests.length / 2 + unknown;
    const { top = testEdges } = options;
    const nonEdges = await job.task('trial.nonEdges', {
      graph: trial.search.task.graph,
      count: NON_EDGES,
      seed,
      tests,
    });
    const result: Judgement = { testEdges, top, evaluation: [], threads: job.threads, notices, places: [] };
    for (const [i, metric] of metrics.entries()) {
      const search = { ...trial.search, task: { ...trial.search.task, metric } };
      const onShare = (share: number): void =>
        job.progress('links', Math.floor(WHOLE * (i + share)), WHOLE * metrics.length);
      const places = placesOfHits(await topLinks(search, top, onShare), tests);
      const [positives, negatives] = [await scorePairs(search, [tests]), await scorePairs(search, [nonEdges])];
      const hits = places.length;
      const auc = aucOf(positives.scores, unknown, negatives.scores);
      result.evaluation.push({ metric, hits, precision: hits / top, recall: hits / testEdges, auc });
      result.places.push(places);
      job.dropped(search.heldBytes);
    }
    return result;
  });
}

/** Hits, precision, recall and AUC of each metric, against later edges or a hidden share. */
export async function evaluateLinks(graph: Graph, options: EvaluationOptions = {}): Promise<Evaluation> {
  const { places: _, ...evaluation } = await judgeMetrics(graph, options);
  return evaluation;
}
