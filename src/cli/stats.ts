import type { Tally } from '../../workers/graph/sizes.js';
import { quotation } from '../../workers/read/quotation.js';
import { runClustering } from '../clusters/run.js';
import { type DegreeStats, degreeStats } from '../clusters/stats.js';
import { SUMMARY_COST } from '../clusters/summary.js';
import { type Level, statsAt } from '../clusters/thresholds.js';
import { formatCount } from '../engine/index.js';
import { doublingBins, type GraphParts } from '../graph/index.js';
import { standardOutput } from '../write/destination.js';
import { planOf } from './clustering.js';
import type { Command } from './command.js';
import { thresholdFacts } from './found.js';
import { INPUT_EPILOGUE, readFlags, runFlags } from './options.js';
import { graphFacts, Output, printJson, reportFlag } from './output.js';
import { aligned, printable, terminal } from './terminal.js';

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
  flags: { Output: reportFlag, ...readFlags(['keys', 'maxKeySize'], ['thresholds', 'distances']), Running: runFlags },
  examples: [
    ['edges.tsv', 'Counts, and histograms of degrees and component sizes'],
    ['pairs.csv --min-weight 0.8 --json', 'The clusters that a threshold would give'],
    ['pairs.csv --thresholds 0.5,0.8,0.9 --report plot.html', 'Choose a threshold'],
  ],
  epilogue: INPUT_EPILOGUE,

  async run(args) {
    const { plan } = planOf(args, 'component');
    const { files } = args;
    const output = new Output(args, 'table');
    const run = await runClustering(
      files,
      { ...plan, reading: output.apartFrom(plan.reading) },
      { next: SUMMARY_COST, onGraph: (read) => output.noteGraph(read, plan.reading) },
    );
    output.phases.end('components');
    const graph = run.graph as GraphParts;
    const [result] = run.results;
    const levels = plan.thresholds && (run.results as Level[]);
    await output.report?.((await import('../report/components.js')).componentsReport(run, output.phases.ms));
    if (levels && !output.json) {
      terminal.say('');
      return standardOutput().write(aligned((await import('../report/thresholds.js')).thresholdRows(levels)));
    }

    const { degrees, busiest, ...counts } = await degreeStats(graph, result.threshold, {
      ...plan.labelling,
      held: run.results,
    });
    const { count: components, largest, threads, sizeTally: componentSizes } = result;
    terminal.clearProgress();
    if (output.json) {
      return printJson({
        ...graphFacts(levels ? { ...graph, stats: statsAt(graph, levels[0].edges) } : graph),
        ...{ components, largest, ...counts, threads },
        // As in JSON Lines, an integer that a double cannot hold is a string.
        busiest: busiest.map(({ id, degree }) => ({ id: typeof id === 'bigint' ? String(id) : id, degree })),
        thresholds: thresholdFacts(run),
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
