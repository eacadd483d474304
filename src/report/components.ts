// The page of `ccf components --report`.
import type { Components } from '../components/index.js';
import type { Round } from '../components/options.js';
import type { Graph } from '../graph.js';
import { describeMachine } from '../machine.js';
import { formatCount, formatTime } from '../units.js';
import { renderPage } from './page.js';
import { barPlot, type Figure, linePlot, type Point } from './plots.js';

const LISTED_SIZES = 10;
const LISTED_FILES = 5;

function roundFigures(rounds: readonly Round[]): Figure[] {
  if (rounds.length === 0) return [];
  const axis = { title: 'round', ticks: rounds.map((_, i) => i + 1) };
  const pointsOf = (key: keyof Round): Point[] => rounds.map((round, i) => ({ x: i + 1, y: round[key] }));
  return [
    linePlot(
      'Pairs by round',
      'The new pairs that each round found, and the pairs that it handed on.',
      axis,
      { title: 'pairs', whole: true },
      [
        { name: 'new pairs', points: pointsOf('newPairs') },
        { name: 'pairs', points: pointsOf('pairs') },
      ],
    ),
    linePlot('Time by round', 'Wall-clock time, barriers included.', axis, { title: 'time (ms)' }, [
      { name: '', points: pointsOf('ms') },
    ]),
  ];
}

/** `ms` has the time of each phase. */
export function componentsReport(graph: Graph, result: Components, ms: Record<string, number>): string {
  const { rounds, sizeTally } = result;
  const files = graph.reading.sources.map(({ name }) => name);
  const more = files.length > LISTED_FILES ? ` and ${files.length - LISTED_FILES} more` : '';
  const phases = Object.entries(ms).map(([name, value]) => ({ name, value, text: formatTime(value) }));
  const sizes = sizeTally.map(({ value, count }) => ({ x: value, y: count }));
  const roundRows = rounds.map(({ newPairs, pairs, ms: time }, i) => [
    String(i + 1),
    formatCount(newPairs),
    formatCount(pairs),
    formatTime(time),
  ]);
  const sizeRows = sizeTally
    .slice(-LISTED_SIZES)
    .reverse()
    .map(({ value, count, first }) => [formatCount(value), formatCount(count), String(graph.idOf(first))]);
  return renderPage({
    title: 'Connected components',
    intro: [files.slice(0, LISTED_FILES).join(', ') + more, describeMachine(), ...graph.notices],
    facts: [
      ['nodes', formatCount(graph.nodes)],
      ['edges', formatCount(graph.edges)],
      ['components', formatCount(result.count)],
      ['largest', formatCount(result.largest)],
      ['algorithm', result.algorithm],
      ['threads', String(result.threads)],
    ],
    figures: [
      ...roundFigures(rounds),
      barPlot('Time by phase', 'Indexing gives each id its node.', { title: 'time (ms)' }, phases),
      linePlot(
        'Component sizes',
        'How many components have each size. Both axes are logarithmic.',
        { title: 'nodes in the component', log: true, whole: true },
        { title: 'components', log: true, whole: true },
        [{ name: '', points: sizes, style: 'dots' }],
      ),
    ],
    tables: [
      ...(rounds.length > 0
        ? [{ title: 'Rounds', rows: [['round', 'new pairs', 'pairs', 'time'], ...roundRows] }]
        : []),
      { title: 'The largest sizes', rows: [['nodes', 'components', 'first label'], ...sizeRows] },
    ],
  });
}
