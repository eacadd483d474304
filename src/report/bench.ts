// The page of `ccf bench --report`.
import { type BenchOptions, baseOf, isDoubtful, isSameTrial, nameOf, phaseNames, type Run } from '../bench/runs.js';
import { allRows, type BenchColumn, cellsOf, doubtSignOf, runNotes } from '../bench/table.js';
import { counted, describeMachine } from '../engine/index.js';
import { countAxis, timeAxis } from './axes.js';
import { renderPage } from './page.js';
import { barPlot, type Figure, linePlot, type Point, type Series } from './plots.js';

/** The timings come early, so that a narrow screen shows them without scrolling. */
const COLUMNS: BenchColumn[] = [
  'algorithm',
  'threads',
  'median',
  'speed-up',
  'spread',
  'edges',
  'rounds',
  'edges/s',
  'efficiency',
];

const isHollow = (run: Run): boolean => run.aboveCores || isDoubtful(run);

/** A line plot whose caption explains hollow markers, if there are any. */
const plot: typeof linePlot = (title, caption, x, y, series) => {
  const hasHollow = series.some(({ points }) => points.some(({ hollow }) => hollow));
  const note =
    ' A hollow marker is too short or too noisy to compare, was timed beside other work, or has more threads than cores.';
  return linePlot(title, caption + (hasHollow ? note : ''), x, y, series);
};

const densityOf = ({ edges, nodes }: Run): number => edges / nodes;

/** A line for each variant on each graph. Where a variant has several, their names tell them apart. */
function seriesOf(all: Run[], pointOf: (run: Run) => Point): Series[] {
  const runs = all.filter((run) => run.medianMs && run.edges > 0);
  const lasts = runs.filter((run) => run === runs.findLast((other) => isSameTrial(other, run)));
  return lasts.map((last) => {
    const hasOthers = lasts.some((other) => other !== last && nameOf(other) === nameOf(last));
    const density = `, ${Math.round(densityOf(last))} edges a node`;
    return {
      name: nameOf(last) + (hasOthers ? density : ''),
      points: runs.filter((run) => isSameTrial(run, last)).map(pointOf),
    };
  });
}

/** The runs on the graph that the most variants have run on; of several, the smallest. */
function onSharedGraph(runs: Run[]): Run[] {
  const variantsOn = ({ graph }: Run): number => new Set(runs.filter((run) => run.graph === graph).map(nameOf)).size;
  const [best] = runs.toSorted((a, b) => variantsOn(b) - variantsOn(a) || a.edges - b.edges);
  return runs.filter((run) => run.graph === best.graph);
}

/** Leaves out a variant's runs on the shared graph if that is smaller than its own of the same density. */
const onOwnGraphs = (runs: Run[]): Run[] =>
  runs.filter(
    (run) =>
      !runs.some(
        (other) =>
          nameOf(other) === nameOf(run) &&
          other.fraction === run.fraction &&
          other.edges > run.edges &&
          Math.abs(Math.log2(densityOf(other) / densityOf(run))) < 1,
      ),
  );

const timeOf = ({ medianMs = 0 }: Run): number => medianMs;

/** `runs` are those on the most edges. */
function threadFigures(options: BenchOptions, all: Run[], edges: string): Figure[] {
  const runs = onOwnGraphs(all);
  const shared = onSharedGraph(all);
  const { threads } = options;
  const across = { title: 'threads', ticks: threads };
  const against = `against itself on ${counted(threads[0], 'thread')}`;
  const ideal: Series = { name: 'ideal', style: 'guide', points: threads.map((x) => ({ x, y: x / threads[0] })) };
  const time = timeAxis(shared.map(timeOf), true);
  const speedUps = seriesOf(runs, (run) => ({
    x: run.threads,
    y: run.speedUp ?? 0,
    hollow: isHollow(run) || isDoubtful(baseOf(run, runs)),
  }));
  const times = seriesOf(shared, (run) => ({ x: run.threads, y: time.of(timeOf(run)), hollow: isHollow(run) }));
  const speedUpPlot = (title: string, each: string, series: Series[]): Figure =>
    plot(title, `Each ${each} ${against}.`, across, { title: 'speed-up' }, [...series, ideal]);
  const byPhase = options.variants.map(nameOf).flatMap((name) => {
    const own = runs.filter((run) => nameOf(run) === name && run.phases);
    const series = phaseNames.map((phase) => ({
      name: phase,
      points: own.map(({ threads: x, aboveCores, phases }) => ({
        x,
        y: phases?.[phase].speedUp ?? 0,
        hollow: aboveCores || isDoubtful(phases?.[phase]) || isDoubtful(own[0].phases?.[phase]),
      })),
    }));
    return own.length > 0 ? speedUpPlot(`Speed-up by phase: ${name}`, 'phase', series) : [];
  });
  return [
    speedUpPlot('Speed-up by threads', 'algorithm', speedUps),
    plot('Time by threads', `The scale is logarithmic, ${edges}.`, across, time, times),
    ...byPhase,
  ];
}

function sizeFigure(options: BenchOptions, runs: Run[], on: string): Figure {
  const time = timeAxis(runs.map(timeOf), true);
  const sizes = [...new Set(runs.map((run) => run.edges))].filter((count) => count > 0);
  return plot(
    'Time by size',
    `${on}, with the first edges of the input. Both axes are logarithmic.`,
    { title: 'edges', log: true, ticks: sizes.length === options.fractions.length ? sizes : undefined },
    time,
    seriesOf(runs, (run) => ({ x: run.edges, y: time.of(timeOf(run)), hollow: isHollow(run) })),
  );
}

function algorithmFigure(runs: Run[], caption: string): Figure {
  const time = timeAxis(runs.map(timeOf));
  const bars = runs.map((run) => ({
    name: nameOf(run),
    value: time.of(timeOf(run)),
    text: run.outOfBudget ? 'out of budget' : time.text(timeOf(run)) + doubtSignOf(run),
  }));
  const marks = runs.some(isDoubtful) ? ' ! is too short to compare, ? too noisy, and # timed beside other work.' : '';
  return barPlot('Time by algorithm', caption + marks, time, bars);
}

/** `runs` are on one graph. Variants with the same round table share a line. */
function roundFigure(runs: Run[]): Figure {
  const newPairs = new Map(runs.flatMap((run) => (run.newPairs ? [[nameOf(run), run.newPairs]] : [])));
  const alike = new Map<string, string[]>();
  for (const [name, counts] of newPairs)
    if (counts.length > 0) alike.set(String(counts), [...(alike.get(String(counts)) ?? []), name]);
  const series = [...alike.values()].map(([name]) => ({
    name,
    points: (newPairs.get(name) ?? []).flatMap((y, i) => (y > 0 ? [{ x: i + 1, y }] : [])),
  }));
  const shared = [...alike.values()].flatMap(([first, ...others]) =>
    others.length > 0 ? [` The line of ${first} is also that of ${others.join(', ')}.`] : [],
  );
  const rounds = Math.max(1, ...[...newPairs.values()].map(({ length }) => length));
  return linePlot(
    'New pairs by round',
    `On one graph of ${counted(runs[0].edges, 'edge')}. The scale is logarithmic, and a round with none has no marker.${shared.join('')}`,
    { title: 'round', ticks: Array.from({ length: rounds }, (_, i) => i + 1) },
    countAxis('new pairs', true),
    series,
  );
}

/** `inputs` names the graphs. After an interrupt, the runs are only the first of those that the options ask for. */
export function benchReport(inputs: string[], options: BenchOptions, runs: Run[]): string {
  const { threads, fractions, repeats, warmups, wholeJob, signal } = options;
  const fraction = Math.max(...runs.map((run) => run.fraction));
  const fullest = runs.filter((run) => run.fraction === fraction);
  const bestThreads = Math.max(threads[0], ...fullest.map((run) => (run.aboveCores ? 0 : run.threads)));
  const atBest = (chosen: Run[]): Run[] => chosen.filter((run) => run.threads === bestThreads);
  const shared = onSharedGraph(fullest);
  const edges = `with the same ${counted(shared[0].edges, 'edge')}`;
  const on = `On ${counted(bestThreads, 'thread')}`;
  const timed = wholeJob ? 'from the file to written labels' : 'with the graph in memory';
  return renderPage({
    title: 'Connected components: benchmark',
    intro: [
      inputs.join('; '),
      describeMachine(),
      `Each time is the median of ${counted(repeats, 'run')} ${warmups > 0 ? 'after a' : 'without'} warm-up, ${timed}.`,
      runs.some(({ busy }) => busy) && 'Other work had the cores during the runs marked #, so their times say little.',
      signal?.aborted && 'The comparison was interrupted, and these are the runs that had finished.',
    ],
    facts: inputs.length === 1 ? { nodes: fullest[0].nodes, edges: fullest[0].edges } : {},
    figures: [
      ...threadFigures(options, fullest, edges),
      fractions.length > 1 && sizeFigure(options, onOwnGraphs(atBest(runs)), on),
      algorithmFigure(atBest(shared), `${on}, ${edges}.`),
      shared.some(({ newPairs }) => newPairs?.[0]) && roundFigure(shared),
    ],
    tables: [{ title: 'All runs', rows: [COLUMNS, ...cellsOf(allRows(runs), COLUMNS)], notes: runNotes(runs) }],
  });
}
