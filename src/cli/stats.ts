import type { Tally } from '../../workers/graph/sizes.js';
import { componentsByThreshold, graphAt } from '../clusters/thresholds.js';
import { connectedComponents } from '../components/index.js';
import { formatCount, since } from '../engine/units.js';
import { doublingBins } from '../graph/tally.js';
import { standardOutput } from '../write/destination.js';
import type { Command } from './command.js';
import { INPUT_EPILOGUE, keyFlags, readAndTell, readFlags, readOptionsOf, runFlags, runOptionsOf } from './input.js';
import { graphFacts, openReport, printJson, reportFlag } from './output.js';
import { aligned } from './terminal.js';
import { thresholdFacts, thresholdFlags, thresholdsOf } from './thresholds.js';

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
  flags: { Output: reportFlag, ...readFlags(keyFlags, thresholdFlags), Running: runFlags },
  examples: [
    ['edges.tsv', 'Counts, and histograms of degrees and component sizes'],
    ['pairs.csv --min-weight 0.8 --json', 'The clusters that a threshold would give'],
    ['pairs.csv --thresholds 0.5,0.8,0.9 --report plot.html', 'Choose a threshold'],
  ],
  epilogue: INPUT_EPILOGUE,

  async run(args, terminal) {
    const running = runOptionsOf(args, terminal);
    const thresholds = thresholdsOf(args);
    const reading = { ...readOptionsOf(args, thresholds !== undefined), ...running };
    const [files, report] = [args.files, openReport(args)];

    const whole = await readAndTell(files, reading, terminal);
    const solving = performance.now();
    const levels = thresholds && (await componentsByThreshold(whole, thresholds, running));
    const result = levels?.[0] ?? (await connectedComponents(whole, running));
    const ms = { ...whole.reading.ms, components: since(solving) };
    await report?.write((await import('../report/components.js')).componentsReport(whole, result, ms, levels));
    report?.commit();
    if (levels && !args.toggle('json')) {
      terminal.say('');
      return standardOutput().write(aligned((await import('../report/thresholds.js')).thresholdRows(levels)));
    }

    const graph = levels ? await graphAt(whole, levels[0].threshold, running) : whole;
    const otherBytes = levels ? whole.bytes + 4 * whole.nodes * levels.length : 0;
    const { degrees, componentSizes, ...counts } = await (await import('../clusters/stats.js')).statsOf(
      graph,
      result,
      running,
      otherBytes,
    );
    terminal.clearProgress();
    if (args.toggle('json')) {
      return printJson({
        ...graphFacts(graph),
        ...counts,
        thresholds: levels && thresholdFacts(levels),
        degrees: degrees.map(({ value, count }) => ({ degree: value, count })),
        componentSizes: componentSizes.map(({ value, count }) => ({ size: value, count })),
      });
    }
    terminal.say('');
    const facts = {
      nodes: graph.nodes,
      [graph.keys ? 'key values' : 'edges']: graph.edges,
      [graph.keys ? 'pairs that share one' : 'distinct edges']: counts.distinctEdges,
      'self-loops': counts.selfLoops,
      'largest degree': degrees.at(-1)?.value ?? 0,
      components: counts.components,
      'largest component': counts.largest,
    };
    const table = aligned(Object.entries(facts).map(([name, count]) => [name, formatCount(count)]));
    await standardOutput().write(
      table + histogram('degree', 'nodes', degrees) + histogram('size', 'components', componentSizes),
    );
  },
};
