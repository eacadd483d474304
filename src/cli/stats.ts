import type { Tally } from '../../workers/graph/sizes.js';
import { quotation } from '../../workers/read/quotation.js';
import { type DegreeStats, degreeStats } from '../clusters/stats.js';
import { SUMMARY_COST } from '../clusters/summary.js';
import { costOfLevels, findLevels, statsAt } from '../clusters/thresholds.js';
import { planMethod } from '../components/algorithms.js';
import { findComponents } from '../components/index.js';
import { formatCount, Phases } from '../engine/index.js';
import { doublingBins } from '../graph/index.js';
import { loadGraph } from '../read/index.js';
import { standardOutput } from '../write/destination.js';
import type { Command } from './command.js';
import { INPUT_EPILOGUE, keyFlags, readFlags, readPlanWith, runFlags, runOptionsOf } from './input.js';
import { graphFacts, openReport, printJson, reportFlag } from './output.js';
import { told } from './tell.js';
import { aligned, printable } from './terminal.js';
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

function busiestTable(busiest: DegreeStats['busiest']): string {
  const shown = (id: unknown): string => (typeof id === 'string' ? printable(quotation(id)) : String(id));
  const rows = busiest.map(({ id, degree }) => [shown(id), formatCount(degree)]);
  return rows.length === 0 ? '' : `\n${aligned([['busiest ids', 'degree'], ...rows])}`;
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
    const [run, thresholds] = [runOptionsOf(args, terminal), thresholdsOf(args)];
    const [plan, method] = [readPlanWith(args, run, thresholds), planMethod(run)];
    const [files, report] = [args.files, openReport(args)];

    const next = thresholds ? costOfLevels(thresholds.length) : SUMMARY_COST;
    const graph = told(await loadGraph(files, plan, next), plan, terminal);
    const phases = new Phases(graph.stats.ms);
    const levels = thresholds && (await findLevels(graph, thresholds, method));
    const result = levels?.[0] ?? (await findComponents(graph, method));
    phases.end('components');
    await report?.((await import('../report/components.js')).componentsReport(graph, result, phases.ms, levels));
    if (levels && !args.toggle('json')) {
      terminal.say('');
      return standardOutput().write(aligned((await import('../report/thresholds.js')).thresholdRows(levels)));
    }

    const { degrees, busiest, ...counts } = await degreeStats(graph, levels?.[0], { ...run, held: levels ?? result });
    const { count: components, largest, threads, sizeTally: componentSizes } = result;
    terminal.clearProgress();
    if (args.toggle('json')) {
      return printJson({
        ...graphFacts(levels ? { ...graph, stats: statsAt(graph, levels[0]) } : graph),
        ...{ components, largest, ...counts, threads },
        // As in JSON Lines, an integer that a double cannot hold is a string.
        busiest: busiest.map(({ id, degree }) => ({ id: typeof id === 'bigint' ? String(id) : id, degree })),
        thresholds: levels?.map(thresholdFacts),
        degrees: degrees.map(({ value, count }) => ({ degree: value, count })),
        componentSizes: componentSizes.map(({ value, count }) => ({ size: value, count })),
      });
    }
    terminal.say('');
    const facts = {
      nodes: graph.nodes.count,
      [graph.sharedValues ? 'key values' : 'edges']: graph.stats.edges,
      [graph.sharedValues ? 'pairs that share one' : 'distinct edges']: counts.distinctEdges,
      'self-loops': counts.selfLoops,
      'largest degree': degrees.at(-1)?.value ?? 0,
      components,
      'largest component': largest,
    };
    const table = aligned(Object.entries(facts).map(([name, count]) => [name, formatCount(count)]));
    await standardOutput().write(
      table +
        busiestTable(busiest) +
        histogram('degree', 'nodes', degrees) +
        histogram('size', 'components', componentSizes),
    );
  },
};
