// The page of `ccf bench --report`.
import type { BenchOptions, Run } from '../bench/index.js';
import { runNotes, runRows } from '../bench/table.js';
import type { Graph } from '../graph.js';
import { describeMachine } from '../machine.js';
import { counted, formatCount, formatTime } from '../units.js';
import { renderPage } from './page.js';
import { barPlot, linePlot, type Point, type Series } from './plots.js';

export function benchReport(name: string, graph: Graph, options: BenchOptions, runs: Run[]): string {
  const { algorithms, threads, fractions, repeats, warmups } = options;
  const fullest = runs.filter(({ fraction }) => fraction === fractions.at(-1));
  const bestThreads = fullest.findLast(({ aboveCores }) => !aboveCores)?.threads ?? threads[0];
  const atBestThreads = (run: Run): boolean => run.threads === bestThreads;
  const seriesOf = (chosen: Run[], pointOf: (run: Run) => Point): Series[] =>
    algorithms.map((algorithm) => ({
      name: algorithm,
      points: chosen.filter((run) => run.algorithm === algorithm && run.medianMs && run.edges > 0).map(pointOf),
    }));
  const edges = counted(fullest[0].edges, 'edge');
  const on = `On ${counted(bestThreads, 'thread')}`;
  const hollow = runs.some(({ aboveCores }) => aboveCores) ? ' Hollow markers have more threads than cores.' : '';

  return renderPage({
    title: 'Connected components: benchmark',
    intro: [
      name,
      describeMachine(),
      `Each time is the median of ${counted(repeats, 'run')} ${warmups > 0 ? 'after a' : 'without'} warm-up, with the graph in memory.`,
    ],
    facts: [
      ['nodes', formatCount(graph.nodes)],
      ['edges', formatCount(graph.edges)],
    ],
    figures: [
      linePlot(
        'Speed-up by threads',
        `Each algorithm against itself on ${counted(threads[0], 'thread')}, with ${edges}.${hollow}`,
        { title: 'threads', ticks: threads },
        { title: 'speed-up' },
        [
          ...seriesOf(fullest, (run) => ({ x: run.threads, y: run.speedUp ?? 0, hollow: run.aboveCores })),
          { name: 'ideal', style: 'guide', points: threads.map((count) => ({ x: count, y: count / threads[0] })) },
        ],
      ),
      linePlot(
        'Time by size',
        `${on}, with the first edges of the input. Both axes are logarithmic.`,
        { title: 'edges', log: true, ticks: [...new Set(runs.map((run) => run.edges))].filter((count) => count > 0) },
        { title: 'time (ms)', log: true },
        seriesOf(runs.filter(atBestThreads), (run) => ({ x: run.edges, y: run.medianMs ?? 0 })),
      ),
      barPlot(
        'Time by algorithm',
        `${on}, with ${edges}.`,
        { title: 'time (ms)' },
        fullest.filter(atBestThreads).map(({ algorithm, medianMs }) => ({
          name: algorithm,
          value: medianMs ?? 0,
          text: medianMs === undefined ? 'out of budget' : formatTime(medianMs),
        })),
      ),
    ],
    tables: [{ title: 'All runs', rows: runRows(runs), notes: runNotes(runs) }],
  });
}
