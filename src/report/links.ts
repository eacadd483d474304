// The page of `ccf links --report`.
import { formatCount } from '../engine/index.js';
import type { Loaded } from '../graph/index.js';
import { type Judgement, NON_EDGES } from '../links/evaluate.js';
import type { EvaluationPlan } from '../links/plan.js';
import { evaluationRows } from '../links/tables.js';
import { countAxis } from './axes.js';
import { renderPage } from './page.js';
import { linePlot, type Series } from './plots.js';

/** 1, 2, 5, 10, 20 and so on, and `top`. Where there is room it starts at 10, since less says little. */
function stepsUpTo(top: number): number[] {
  const powers = Array.from({ length: Math.ceil(Math.log10(top)) }, (_, i) => 10 ** i).slice(top > 100 ? 1 : 0);
  return [...powers.flatMap((power) => [power, 2 * power, 5 * power]).filter((k) => 1.2 * k < top), top];
}

export function linksReport(name: string, graph: Loaded, plan: EvaluationPlan, result: Judgement): string {
  const { test, holdout, seed } = plan;
  const { top, testEdges, evaluation, places, notices } = result;
  const curves = (divisor: (k: number) => number): Series[] =>
    evaluation.map(({ metric }, i) => ({
      name: metric,
      points: stepsUpTo(top).map((k) => ({
        x: k,
        y: (places[i].findLastIndex((place) => place <= k) + 1) / divisor(k),
      })),
    }));
  const across = countAxis('K, the number of best links', true);
  const origin = test
    ? `The test edges are the new ones in ${test.stats.files.map((file) => file.name).join(', ')}.`
    : `A share of ${holdout} of the distinct edges was hidden, with seed ${seed}, to be the test edges.`;

  return renderPage({
    title: 'Link prediction: the metrics compared',
    intro: [name, origin, ...notices],
    facts: [
      ['nodes', formatCount(graph.nodes.count)],
      ['edges', formatCount(graph.stats.edges)],
      ['test edges', formatCount(testEdges)],
    ],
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
