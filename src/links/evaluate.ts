// Judges the metrics by how well the best links of the whole graph find edges that they were not shown.
import type { LinkRows } from '../../workers/links/best.js';
import type { MetricName } from '../../workers/links/methods.js';
import { isTestEdge } from '../../workers/links/trial.js';
import type { GraphParts } from '../graph/index.js';
import { scorePairs } from './pairs.js';
import type { EvaluationPlan } from './plan.js';
import { listsOf } from './search.js';
import { topLinks } from './top.js';
import { searchesOf, twoSidesNotices, withTrial } from './trial.js';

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

function placesOfHits({ first, second }: LinkRows, tests: Int32Array): number[] {
  const places: number[] = [];
  for (let i = 0; i < first.length; i++) if (isTestEdge(tests, first[i], second[i])) places.push(i + 1);
  return places;
}

/** The AUC of these scores and of so many more positives that score zero. It sorts both arrays. */
function aucOf(positives: Float64Array, zeros: number, negatives: Float64Array): number | null {
  if (negatives.length === 0) return null;
  negatives.sort();
  let below = 0;
  let upTo = 0;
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
  return withTrial(graph, plan, async (trial) => {
    const { job, edges, tests, strays, notices } = trial;
    const unknown = strays.length / 2;
    const testEdges = tests.length / 2 + unknown;
    const { top = testEdges, seed } = plan;
    const lists = await listsOf(job, edges);
    const nonEdges = await job.task('trial.nonEdges', { graph: lists, count: NON_EDGES, seed, tests });
    const result: Judgement = { testEdges, top, evaluation: [], threads: job.threads, notices, places: [] };
    for await (const search of searchesOf(trial, plan)) {
      const { task } = search;
      const places = placesOfHits(await topLinks(search, top), tests);
      const scoresOf = async (pairs: Int32Array) => (await scorePairs({ job, task }, [pairs])).scores;
      const auc = await job.memory.step(async () => aucOf(await scoresOf(tests), unknown, await scoresOf(nonEdges)));
      const hits = places.length;
      result.evaluation.push({ metric: task.metric, hits, precision: hits / top, recall: hits / testEdges, auc });
      result.places.push(places);
    }
    notices.push(...twoSidesNotices(graph, result.evaluation));
    return result;
  });
}
