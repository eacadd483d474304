// Judges the metrics by the best candidates of each node, as recommenders are judged.
import type { LinkRows } from '../../workers/links/best.js';
import type { MetricName } from '../../workers/links/methods.js';
import { isTestEdge } from '../../workers/links/trial.js';
import { sharedCopy } from '../engine/index.js';
import type { GraphParts } from '../graph/index.js';
import type { Evaluation } from './evaluate.js';
import { linksPerNode } from './per-node.js';
import { DEFAULT_TOP, type EvaluationPlan } from './plan.js';
import { type LinkTrial, searchesOf, twoSidesNotices, withTrial } from './trial.js';

/** Means over the nodes that have test edges. */
export interface MetricNodeEvaluation {
  metric: MetricName;
  /** The share of a node's test edges that are among its best `top` candidates. */
  recall: number;
  /** The sum of 1 / log2(place + 1) over a node's hits, as a share of the most that its test edges allow. */
  ndcg: number;
}

export interface NodeEvaluation extends Omit<Evaluation, 'evaluation'> {
  /** The nodes that have test edges. To recommend, only the sources count. */
  testNodes: number;
  evaluation: MetricNodeEvaluation[];
}

/** The means for the best `top` candidates. */
export type NodeMeans = Omit<MetricNodeEvaluation, 'metric'> & { top: number };

export interface NodeJudgement extends NodeEvaluation {
  /** For each metric, its means at a few rising values of `top`, up to that of the evaluation. */
  curves: NodeMeans[][];
}

/** 1, 2, 5, 10, 20 and so on, and `top`. Where there is room it starts at 10, since less says little. */
export function stepsUpTo(top: number): number[] {
  const powers = Array.from({ length: Math.ceil(Math.log10(top)) }, (_, i) => 10 ** i).slice(top > 100 ? 1 : 0);
  return [...powers.flatMap((power) => [power, 2 * power, 5 * power]).filter((k) => 1.2 * k < top), top];
}

const gainAt = (place: number): number => 1 / Math.log2(place + 1);

/** The number of test edges of each vertex that is asked about, and of those that the graph lacks. */
function testCounts({ edges, tests, strays, isAsked }: LinkTrial): Int32Array {
  const counts = new Int32Array(Math.max(edges.vertices, (strays.at(-1) ?? 0) + 1));
  for (const pairs of [tests, strays]) for (const vertex of pairs) if (isAsked(vertex)) counts[vertex]++;
  return counts;
}

/** Adds the hits among some rows to the `sums`. `ideals` has the gain of so many hits in the first places. */
function addHits(
  { first, second }: LinkRows,
  tests: Int32Array,
  counts: Int32Array,
  ideals: Float64Array,
  sums: NodeMeans[],
): void {
  for (let row = 0, place = 0; row < first.length; row++) {
    const node = first[row];
    place = node === first[row - 1] ? place + 1 : 1;
    if (!isTestEdge(tests, Math.min(node, second[row]), Math.max(node, second[row]))) continue;
    for (const sum of sums) {
      if (place > sum.top) continue;
      sum.recall += 1 / counts[node];
      sum.ndcg += gainAt(place) / ideals[Math.min(counts[node], sum.top)];
    }
  }
}

export function judgeByNode(graph: GraphParts, plan: EvaluationPlan): Promise<NodeJudgement> {
  const { metrics, top = DEFAULT_TOP } = plan;
  return withTrial(graph, plan, async (trial) => {
    const { job, edges, tests, strays, notices } = trial;
    const counts = testCounts(trial);
    const tested = counts.map((_, vertex) => vertex).filter((vertex) => counts[vertex] > 0);
    const given = job.memory.hold(sharedCopy(tested.filter((vertex) => vertex < edges.vertices)));
    const ideals = new Float64Array(1 + counts.reduce((most, count) => Math.max(most, count), 0));
    for (let hits = 1; hits < ideals.length; hits++) ideals[hits] = ideals[hits - 1] + gainAt(hits);

    const curves: NodeMeans[][] = [];
    for await (const search of searchesOf(trial, plan)) {
      const sums = stepsUpTo(top).map((k) => ({ top: k, recall: 0, ndcg: 0 }));
      await job.memory.step(async () => {
        for await (const rows of (await linksPerNode(search, top, given)).parts)
          addHits(rows, tests, counts, ideals, sums);
      });
      curves.push(sums.map((sum) => ({ ...sum, recall: sum.recall / tested.length, ndcg: sum.ndcg / tested.length })));
    }
    const evaluation = curves.map((curve, i) => {
      const { recall, ndcg } = curve[curve.length - 1];
      return { metric: metrics[i], recall, ndcg };
    });
    notices.push(...twoSidesNotices(graph, evaluation));
    const testEdges = (tests.length + strays.length) / 2;
    return { testEdges, testNodes: tested.length, top, evaluation, threads: job.threads, notices, curves };
  });
}
