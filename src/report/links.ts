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

/** A plot for each measure, with a line for each metric: its name in a title and on an axis, what it shows, and its values at each K. */
type Measure = [name: string, axis: string, explanation: string, pointsOf: (metric: number) => Series['points']];

function measuresOf(result: Judgement | NodeJudgement): Measure[] {
  if ('curves' in result) {
    const means = (key: 'recall' | 'ndcg') => (i: number) => result.curves[i].map((at) => ({ x: at.top, y: at[key] }));
    return [
      ['Recall', 'recall', "The share of a node's test edges that are among its best K candidates.", means('recall')],
      [
        'NDCG',
        'NDCG',
        'A hit counts for less the further down it is. 1 means that all hits come first.',
        means('ndcg'),
      ],
    ];
  }
  const { top, places, testEdges } = result;
  const hits = (divisor?: number) => (i: number) =>
    stepsUpTo(top).map((k) => ({ x: k, y: (places[i].findLastIndex((place) => place <= k) + 1) / (divisor ?? k) }));
  return [
    ['Precision', 'precision', 'The share of the best K links that are test edges.', hits()],
    ['Recall', 'recall', 'The share of the test edges that are among the best K links.', hits(testEdges)],
  ];
}

export function linksReport(
  name: string,
  graph: Loaded,
  { test, holdout, seed }: EvaluationPlan,
  result: Judgement | NodeJudgement,
): string {
  const isByNode = 'curves' in result;
  const origin = test
    ? `The test edges are the new ones in ${test.stats.files.map((file) => file.name).join(', ')}.`
    : `A share of ${holdout} of the distinct edges was hidden, with seed ${seed}, to be the test edges.`;
  const facts = {
    nodes: graph.nodes.count,
    edges: graph.stats.edges,
    'test edges': result.testEdges,
    ...(isByNode && { 'nodes with test edges': result.testNodes }),
  };
  const across = countAxis(`K, the number of ${isByNode ? 'candidates for each node' : 'best links'}`, true);
  const figures = measuresOf(result).map(([measure, title, explanation, pointsOf]) => {
    const series = result.evaluation.map(({ metric }, i) => ({ name: metric, points: pointsOf(i) }));
    return linePlot(`${measure} by K`, explanation, across, { title }, series);
  });
  const note = isByNode
    ? 'Both are means over the nodes that have test edges.'
    : `AUC is the chance that a test edge scores above a pair that is no edge, with a tie as a half. It is taken from up to ${formatCount(NON_EDGES)} such pairs.`;
  const title = `The best ${formatCount(result.top)}${isByNode ? ' of each node' : ''}`;

  return renderPage({
    title: 'Link prediction: the metrics compared',
    intro: [name, origin, ...result.notices],
    facts,
    figures,
    tables: [{ title, rows: evaluationRows(result), notes: [note] }],
  });
}
