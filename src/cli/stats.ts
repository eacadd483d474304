import type { Tally } from '../../workers/components/sizes.js';
import { doublingBins } from '../tally.js';
import { formatCount } from '../units.js';
import { standardOutput } from '../write/destination.js';
import type { Command } from './command.js';
import { INPUT_EPILOGUE, readAndTell, readFlags, readOptionsOf, runFlags, runOptionsOf } from './input.js';
import { graphFacts, printJson } from './output.js';
import { aligned } from './terminal.js';

const BAR_WIDTH = 36;
const EIGHTHS = ['', ...'▏▎▍▌▋▊▉'];

function histogram(title: string, counted: string, tallies: Tally[]): string {
  const bins = doublingBins(tallies);
  if (bins.length === 0) return '';
  const most = Math.max(...bins.map(({ count }) => count));
  const rows = bins.map(({ from, to, count }) => [
    from === to ? String(from) : `${formatCount(from)}–${formatCount(to)}`,
    formatCount(count),
  ]);
  const bars = bins.map(({ count }) => {
    const eighths = Math.ceil((8 * BAR_WIDTH * count) / most);
    return `  ${'█'.repeat(eighths >> 3)}${EIGHTHS[eighths & 7]}`;
  });
  const lines = aligned([[title, counted], ...rows], 0).split('\n');
  return `\n${lines.map((line, i) => line + (bars[i - 1] ?? '')).join('\n')}`;
}

export const stats: Command = {
  name: 'stats',
  operands: '<files..>',
  summary: 'Show what is in a graph',
  flags: { Input: readFlags, Running: runFlags },
  examples: [
    ['edges.tsv', 'Counts, and histograms of degrees and component sizes'],
    ['pairs.csv --min-weight 0.8 --json', 'The clusters that a threshold would give'],
  ],
  epilogue: INPUT_EPILOGUE,

  async run(args, terminal) {
    const running = runOptionsOf(args, terminal);
    const graph = await readAndTell(args.files, { ...readOptionsOf(args), ...running }, terminal);
    const { degrees, componentSizes, ...counts } = await (await import('../stats.js')).statsOf(graph, running);
    terminal.clearProgress();
    if (args.toggle('json')) {
      return printJson({
        ...graphFacts(graph),
        ...counts,
        degrees: degrees.map(({ value, count }) => ({ degree: value, count })),
        componentSizes: componentSizes.map(({ value, count }) => ({ size: value, count })),
      });
    }
    const facts = {
      nodes: graph.nodes,
      edges: graph.edges,
      'distinct edges': counts.distinctEdges,
      'self-loops': counts.selfLoops,
      'largest degree': degrees.at(-1)?.value ?? 0,
      components: counts.components,
      'largest component': counts.largest,
    };
    const table = aligned(Object.entries(facts).map(([name, count]) => [name, formatCount(count)]));
    terminal.say('');
    await standardOutput().write(
      table + histogram('degree', 'nodes', degrees) + histogram('size', 'components', componentSizes),
    );
  },
};
