// The page of `ccf links --report`.
import { formatCount } from '../engine/index.js';
import type { Loaded } from '../graph/index.js';
import { type Judgement, NON_EDGES } from '../links/evaluate.js';
import { type NodeJudgement, stepsUpTo } from '../links/evaluate-nodes.js';
import type { EvaluationPlan } from '../links/plan.js';
import { evaluationRows } from '../links/tables.js';
import { countAxis } from './axes.js';
import { renderPage } from './page.js';
import { linePlot, type Series } from './plots.js';

function pageOf(
  name: string,
  graph: Loaded,
  { test, holdout, seed }: EvaluationPlan,
  result: Judgement | NodeJudgement,
) {
  const origin = test
    ? `The test edges are the new ones in ${test.stats.files.map((file) => file.name).join(', ')}.`
    : `A share of ${holdout} of the distinct edges was hidden, with seed ${seed}, to be the test edges.`;
  const facts: [string, string][] = [
    ['nodes', formatCount(graph.nodes.count)],
    ['edges', formatCount(graph.stats.edges)],
    ['test edges', formatCount(result.testEdges)],
  ];
  return { title: 'Link prediction: the metrics compared', intro: [name, origin, ...result.notices], facts };
}

export function linksReport(name: string, graph: Loaded, plan: EvaluationPlan, result: Judgement): string {
  const { top, testEdges, evaluation, places } = result;
  const curves = (divisor: (k: number) => number): Series[] =>
    evaluation.map(({ metric }, i) => ({
      name: metric,
      points: stepsUpTo(top).map((k) => ({
        x: k,
        y: (places[i].findLastIndex((place) => place <= k) + 1) / divisor(k),
      })),
    }));
  const across = countAxis('K, the number of best links', true);

  return renderPage({
    ...pageOf(name, graph, plan, result),
    figures: [
      linePlot(
        'Precision by K',
        'The share of the best K links that are test edges.',
        across,
        { title: 'precision' },
        curves((k) => k),
      ),
      linePlot(
        'Recall by K',
        'The share of the test edges that are among the best K links.',
        across,
        { title: 'recall' },
        curves(() => testEdges),
      ),
    ],
    tables: [
      {
        title: `The best ${formatCount(top)}`,
        rows: evaluationRows(result),
        notes: [
          `AUC is the chance that a test edge scores above a pair that is no edge, with a tie as a half. It is taken from up to ${formatCount(NON_EDGES)} such pairs.`,
        ],
      },
    ],
  });
}

export function nodeLinksReport(name: string, graph: Loaded, plan: EvaluationPlan, result: NodeJudgement): string {
  const { top, testNodes, evaluation, curves } = result;
  const seriesOf = (measure: 'recall' | 'ndcg'): Series[] =>
    evaluation.map(({ metric }, i) => ({
      name: metric,
      points: curves[i].map((means) => ({ x: means.top, y: means[measure] })),
    }));
  const across = countAxis('K, the number of candidates for each node', true);
  const page = pageOf(name, graph, plan, result);

  return renderPage({
    ...page,
    facts: [...page.facts, ['nodes with test edges', formatCount(testNodes)]],
    figures: [
      linePlot(
        'Recall by K',
        "The share of a node's test edges that are among its best K candidates.",
        across,
        { title: 'recall' },
        seriesOf('recall'),
      ),
      linePlot(
        'NDCG by K',
        'A hit counts for less the further down it is. 1 means that all hits come first.',
        across,
        { title: 'NDCG' },
        seriesOf('ndcg'),
      ),
    ],
    tables: [
      {
        title: `The best ${formatCount(top)} of each node`,
        rows: evaluationRows(result),
        notes: ['Both are means over the nodes that have test edges.'],
      },
    ],
  });
}
