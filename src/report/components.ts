// The page of `--report` in `ccf components` and `ccf stats`.

import type { ClusterRun } from '../clusters/run.js';
import type { Level } from '../clusters/thresholds.js';
import type { Round } from '../components/rounds.js';
import { describeMachine, formatCount, formatTime } from '../engine/index.js';
import type { SharedKey } from '../graph/index.js';
import { countAxis, timeAxis } from './axes.js';
import { renderPage } from './page.js';
import { barPlot, type Figure, linePlot, type Point } from './plots.js';
import { filesIn, largestSizes, sizeFigure } from './sizes.js';
import { thresholdFigures, thresholdRows } from './thresholds.js';

function roundFigures(rounds: readonly Round[]): Figure[] {
  if (rounds.length === 0) return [];
  const axis = { title: 'round', ticks: rounds.map((_, i) => i + 1) };
  const pointsOf = (key: keyof Round): Point[] => rounds.map((round, i) => ({ x: i + 1, y: round[key] }));
  const time = timeAxis(rounds.map(({ ms }) => ms));
  return [
    linePlot(
      'Pairs by round',
      'The new pairs that each round found, and the pairs that it handed on.',
      axis,
      countAxis('pairs'),
      [
        { name: 'new pairs', points: pointsOf('newPairs') },
        { name: 'pairs', points: pointsOf('pairs') },
      ],
    ),
    linePlot('Time by round', 'Wall-clock time, barriers included.', axis, time, [
      { name: '', points: rounds.map(({ ms }, i) => ({ x: i + 1, y: time.of(ms) })) },
    ]),
  ];
}

const roundRows = (rounds: readonly Round[]): string[][] => [
  ['round', 'new pairs', 'pairs', 'time'],
  ...rounds.map(({ newPairs, pairs, ms }, i) => [
    String(i + 1),
    formatCount(newPairs),
    formatCount(pairs),
    formatTime(ms),
  ]),
];

const keyRows = (keys: SharedKey[]): string[][] => [
  ['key', 'rows', 'joins them'],
  ...keys.map(({ key, rows, ignored }) => [key, formatCount(rows), ignored ? 'no' : 'yes']),
];

/** `ms` has the time of each phase. */
export function componentsReport({ graph, plan, results }: ClusterRun, ms: Record<string, number>): string {
  const { nodes, stats, sharedValues } = graph;
  const { noun } = plan;
  const [result] = results;
  const thresholds = plan.thresholds ? (results as Level[]) : [];
  const { rounds } = result;
  const time = timeAxis(Object.values(ms));
  const phases = Object.entries(ms).map(([name, value]) => ({ name, value: time.of(value), text: time.text(value) }));
  const [first] = thresholds;
  const keys = sharedValues?.mostShared ?? [];
  return renderPage({
    title: noun === 'component' ? 'Connected components' : 'Clusters',
    intro: [
      filesIn(stats),
      describeMachine(),
      first && `Figures that name no threshold are those of ${first.threshold}.`,
      ...stats.notices,
    ],
    facts: {
      nodes: nodes.count,
      [sharedValues ? 'key values' : 'edges']: first?.edges ?? stats.edges,
      [`${noun}s`]: result.count,
      largest: result.largest,
      algorithm: result.algorithm,
      threads: result.threads,
    },
    figures: [
      ...thresholdFigures(thresholds, noun),
      ...roundFigures(rounds),
      barPlot('Time by phase', 'Indexing gives each id its node.', time, phases),
      sizeFigure(result, noun, 'node'),
    ],
    tables: [
      first && { title: 'Thresholds', rows: thresholdRows(thresholds, noun) },
      keys.length > 0 && { title: 'The most shared keys', rows: keyRows(keys) },
      rounds.length > 0 && { title: 'Rounds', rows: roundRows(rounds) },
      largestSizes(result, noun, 'node'),
    ],
  });
}
