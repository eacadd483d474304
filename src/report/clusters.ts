// The page of `--report` in `ccf cluster`.

import type { Quality, ThresholdQuality } from '../../workers/clusters/quality.js';
import type { CutRow } from '../clusters/division.js';
import type { Review } from '../clusters/review.js';
import type { ClusterRun, Found } from '../clusters/run.js';
import { counted, formatCount } from '../engine/index.js';
import { type Axis, countAxis } from './axes.js';
import { renderPage, type Section } from './page.js';
import { type Figure, linePlot, type Series } from './plots.js';
import { filesIn, largestSizes, sizeFigure } from './sizes.js';

const share = (value?: number): string => value?.toFixed(3) ?? '–';
const limitOf = (cut?: number): string => (cut === undefined ? 'threshold' : 'cut');

function cutFigures({ cut, cuts = [] }: Found): Figure[] {
  if (cuts.length === 0) return [];
  const plot = (title: string, caption: string, key: keyof CutRow, axis: Axis): Figure => {
    const points = cuts.map((row) => ({ x: row.cut, y: row[key] }));
    const used = [Math.min, Math.max].map((end) => ({ x: Number(cut), y: end(...points.map(({ y }) => y)) }));
    return linePlot(`${title} by cut`, caption, { title: 'cut', isFitted: true }, axis, [
      { name: key, points },
      { name: `the cut, ${cut}`, style: 'guide', points: used },
    ]);
  };
  return [
    plot(
      'Silhouette',
      'How much nearer a record is to its own cluster than to the next. ccf chooses the highest.',
      'silhouette',
      { title: 'mean silhouette', isFitted: true },
    ),
    plot('Clusters', 'Lone records count as clusters.', 'clusters', countAxis('clusters')),
    plot(
      'The largest cluster',
      'A jump shows where weak edges begin to join clusters.',
      'largest',
      countAxis('records'),
    ),
  ];
}

function qualityFigures({ curve = [], best, cut }: Found): Figure[] {
  if (!best) return [];
  const limit = limitOf(cut);
  const points = [...curve, best].filter(({ threshold }) => Number.isFinite(threshold));
  points.sort((a, b) => a.threshold - b.threshold);
  type Measure = keyof ThresholdQuality;
  const line = (name: string, x: Measure, y: Measure): Series => ({
    name,
    style: 'line',
    points: points.map((point) => ({ x: point[x], y: point[y] })),
  });
  const mark = (x: Measure, y: Measure): Series => ({
    name: 'best F1',
    style: 'mark',
    points: points.filter((point) => point === best).map((point) => ({ x: point[x], y: point[y] })),
  });
  return [
    linePlot(
      `Quality by ${limit}`,
      `Pairwise, under the same rules. F1 is highest at ${best.shortest}, with ${share(best.f1)}.`,
      { title: limit, isFitted: true },
      { title: 'share of pairs' },
      [
        line('precision', 'threshold', 'precision'),
        line('recall', 'threshold', 'recall'),
        line('F1', 'threshold', 'f1'),
        mark('threshold', 'f1'),
      ],
    ),
    linePlot(
      'Precision by recall',
      `A looser ${limit} lies further to the right. A drop shows where wrong matches join large clusters.`,
      { title: 'recall' },
      { title: 'precision' },
      [line(`all ${limit}s`, 'recall', 'precision'), mark('recall', 'precision')],
    ),
  ];
}

function qualityRows(quality: Quality, { best, cut }: Found): string[][] {
  const row = (measure: string, ...values: (number | undefined)[]): string[] => [measure, ...values.map(share)];
  return [
    ['measure', 'precision', 'recall', 'F1'],
    row('pairwise', quality.precision, quality.recall, quality.f1),
    row('B-cubed', quality.bcubedPrecision, quality.bcubedRecall, quality.bcubedF1),
    ...(best ? [row(`pairwise, at the best ${limitOf(cut)}`, best.precision, best.recall, best.f1)] : []),
  ];
}

/** The page shows so many rows of one cluster. */
const SHOWN_RECORDS = 50;

function reviewTables({ columns, clusters }: Review): Section[] {
  const intro =
    'The clusters below have the most pairs of records that were not matched, so each may hold several things. To correct them, get them as a sheet with --review. There, give the records that belong together one name in the column "cluster", and the others other names. Save it as CSV, and run ccf again with --known and that file.';
  return clusters.map(({ cluster, pairs, missing, records }, i) => ({
    title: `To review: cluster ${cluster}`,
    isText: true,
    intro: [
      i === 0 && intro,
      `${formatCount(missing)} of its ${counted(pairs, 'pair')} ${missing === 1 ? 'was' : 'were'} not matched.`,
    ],
    rows: [['id', ...columns], ...records.slice(0, SHOWN_RECORDS).map(({ id, cells }) => [String(id), ...cells])],
    notes: [
      records.length > SHOWN_RECORDS &&
        `These are ${SHOWN_RECORDS} of its ${counted(records.length, 'row')}. The sheet has all.`,
    ],
  }));
}

export function clustersReport({ graph, inputs, results: [found] }: ClusterRun, review?: Review): string {
  const { refusals, quality } = found;
  const edges = graph.sharedValues ? 'key values' : 'edges';
  const ruleRows = refusals.byRule.map(({ rule, edges: count }) => [rule, formatCount(count)]);
  const notes = [
    'Pairwise figures count pairs of records, so large clusters weigh most. B-cubed weighs each record alike.',
  ];
  return renderPage({
    title: 'Clusters',
    intro: [filesIn(graph.stats), ...graph.stats.notices, ...inputs.notices, ...refusals.notices],
    facts: {
      records: graph.nodes.count,
      [edges]: graph.stats.edges,
      refused: refusals.count,
      cut: found.cut?.toString(),
      clusters: found.count,
      largest: found.largest,
      'pairwise F1': quality && share(quality.f1),
    },
    figures: [...qualityFigures(found), ...cutFigures(found), sizeFigure(found, 'cluster', 'record')],
    tables: [
      quality && { title: 'Quality', rows: qualityRows(quality, found), notes },
      ruleRows.length > 0 && { title: 'Rules', rows: [['rule', `refused ${edges}`], ...ruleRows] },
      largestSizes(found, 'cluster', 'record'),
      ...(review ? reviewTables(review) : []),
    ],
  });
}
