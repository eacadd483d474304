// The table and the plots of several thresholds.
import type { Level } from '../clusters/thresholds.js';
import { formatCount } from '../engine/index.js';
import { countAxis } from './axes.js';
import { type Figure, linePlot, type Point } from './plots.js';

/** With a header. */
export const thresholdRows = (results: readonly Level[], noun = 'component'): string[][] => [
  ['threshold', 'edges', `${noun}s`, 'largest', 'singletons'],
  ...results.map(({ threshold, edges, count, largest, singletons }) => [
    String(threshold),
    ...[edges, count, largest, singletons].map(formatCount),
  ]),
];

export function thresholdFigures(results: readonly Level[], noun: string): Figure[] {
  if (results.length === 0) return [];
  const sorted = results.toSorted((a, b) => a.threshold - b.threshold);
  // People choose 0.9, 0.99 and 0.999, or 1e-50 and 1e-5, which no scale would keep apart.
  const axis = {
    title: 'threshold, in even steps',
    ticks: sorted.map((_, i) => i),
    names: sorted.map(({ threshold }) => String(threshold)),
  };
  const pointsOf = (key: 'count' | 'singletons' | 'largest'): Point[] =>
    sorted.map((result, x) => ({ x, y: result[key] }));
  return [
    linePlot(
      `${noun.replace('c', 'C')}s by threshold`,
      `Singletons are the ${noun}s of one node.`,
      axis,
      countAxis(`${noun}s`),
      [
        { name: 'all', points: pointsOf('count') },
        { name: 'singletons', points: pointsOf('singletons') },
      ],
    ),
    linePlot(
      `The largest ${noun} by threshold`,
      'A jump shows where weak edges begin to join clusters. The scale is logarithmic.',
      axis,
      countAxis('nodes', sorted[0].largest > 0),
      [{ name: '', points: pointsOf('largest') }],
    ),
  ];
}
