import { SUMMARY_COST, SUMMARY_WITH_LABELS, summarize, summaryTable } from '../clusters/summary.js';
import { type ComponentFilter, checkFilter, edgesTable, labelsTable } from '../clusters/tables.js';
import { costOfLevels, findLevels, type Level, levelsTable, statsAt } from '../clusters/thresholds.js';
import { algorithmNames, type Method, planMethod } from '../components/algorithms.js';
import { findComponents, type Labellable, type Labelling, sinkForLabels } from '../components/index.js';
import type { Round } from '../components/rounds.js';
import { counted, formatCount, formatTime, Phases, usageError } from '../engine/index.js';
import type { ReadStats, Table } from '../graph/index.js';
import { loadFiles, loadGraph } from '../read/index.js';
import type { ReadPlan } from '../read/plan.js';
import { type Args, type Command, toggle, valued } from './command.js';
import { INPUT_EPILOGUE, keyFlags, labelsFlag, readFlags, readPlanWith, runFlags, runOptionsOf } from './input.js';
import { Output, outputFlags, reportFlag } from './output.js';
import { filterOf, rowFlags, sizeOfLargest } from './rows.js';
import { told } from './tell.js';
import type { Terminal } from './terminal.js';
import { thresholdFacts, thresholdFlags, thresholdsOf } from './thresholds.js';

function roundPrinter(terminal: Terminal): (round: Round) => void {
  let number = 0;
  return ({ newPairs, pairs, ms }) => {
    const [found, left] = [newPairs, pairs].map((count) => formatCount(count).padStart(13));
    terminal.say(
      `round ${String(++number).padStart(2)} ${found} new pairs ${left} pairs ${formatTime(ms).padStart(9)}`,
    );
  };
}

function describe(found: Labelling): string {
  const [{ count, algorithm, rounds }, size] = [found, sizeOfLargest(found, 'node')];
  return `${counted(count, 'component')} by ${algorithm}${rounds.length > 0 ? ` in ${counted(rounds.length, 'round')}` : ''}${size}`;
}

interface ComponentsPlan {
  reading: ReadPlan;
  method: Method;
  filter: ComponentFilter;
  thresholds?: string[];
  summary?: boolean;
}

function planOf(args: Args, terminal: Terminal): ComponentsPlan {
  const run = runOptionsOf(args, terminal);
  const onRound = args.toggle('verbose') ? roundPrinter(terminal) : undefined;
  const method = planMethod({ ...run, algorithm: args.text('algorithm'), dedup: args.toggle('dedup'), onRound });
  const filter = filterOf(args);
  const [thresholds, summary] = [thresholdsOf(args), args.toggle('summary')];
  const reading = readPlanWith(args, run, thresholds);
  checkFilter(filter, { keys: reading.keys, thresholds, summary });
  if (summary && reading.labels) throw usageError(SUMMARY_WITH_LABELS);
  if (summary && thresholds)
    throw usageError('--summary describes the components at one threshold. Give it as --min-weight or --max-weight.');
  return { reading, method, filter, thresholds, summary };
}

/** Keeps the edges only if the rows need them. */
function read(files: string[], { reading, method, filter, thresholds, summary }: ComponentsPlan): Promise<Labellable> {
  if (thresholds) return loadGraph(files, reading, costOfLevels(thresholds.length));
  if (summary) return loadGraph(files, reading, SUMMARY_COST);
  return filter.edges ? loadGraph(files, reading) : loadFiles(files, reading, sinkForLabels(reading, method));
}

type Outcome = { result: Labelling; table: Table; levels?: Level[]; stats?: ReadStats };

async function solve(graph: Labellable, { method, filter, thresholds, summary }: ComponentsPlan): Promise<Outcome> {
  const whole = 'edges' in graph ? graph : undefined;
  if (whole && thresholds) {
    const levels = await findLevels(whole, thresholds, method);
    return { result: levels[0], table: levelsTable(levels, filter), levels, stats: statsAt(whole, levels[0]) };
  }
  if (whole && summary) {
    const rows = await summarize(whole, method);
    return { result: rows.clustering, table: summaryTable(rows, filter) };
  }
  const result = await findComponents(graph, method);
  if (whole && filter.edges) return { result, table: edgesTable(result, whole.edges, filter) };
  return { result, table: labelsTable([result], filter) };
}

export const components: Command = {
  name: 'components',
  operands: '<files..>',
  summary: 'Label every node with its connected component',
  flags: {
    Output: { ...outputFlags, ...reportFlag },
    Rows: rowFlags('component', 'source, target and component for each edge'),
    ...readFlags({ ...keyFlags, ...labelsFlag }, thresholdFlags),
    Running: {
      algorithm: valued('The algorithm', { choices: algorithmNames, defaultDescription: 'ccf' }),
      dedup: toggle('--no-dedup leaves out the dedup pass of a published variant'),
      verbose: toggle('Print each round as it ends'),
      ...runFlags,
    },
  },
  examples: [
    ['edges.txt.gz -o labels.tsv', 'Label every node'],
    ['pairs.csv --min-weight 0.9 -o clusters.csv', 'Cluster the records whose match scores 0.9 or more'],
    ['pairs.csv --min-weight 0.9 --summary', 'Which clusters are large and thin'],
    ['people.csv --source id --keys email,phone', 'Cluster the records that share an address or a number'],
    ['new.tsv --labels labels.tsv -o labels.tsv', 'Update a result with new edges'],
    ['edges.tsv --algorithm ccf-offline --verbose --json', "Watch the paper's rounds"],
  ],
  epilogue: INPUT_EPILOGUE,

  async run(args, terminal) {
    const [plan, { files }] = [planOf(args, terminal), args];
    const output = new Output(args, terminal);

    const graph = told(await read(files, plan), plan.reading, terminal);
    const phases = new Phases(graph.stats.ms);
    const { result, table, levels, stats = graph.stats } = await solve(graph, plan);
    phases.end('components');
    if (levels) for (const level of levels) terminal.say(`found  at ${level.threshold}: ${describe(level)}`);
    else terminal.say(`found  ${describe(result)}`);
    await output.write(table, { ...plan.method, held: [graph, result] });
    phases.end('write');

    await output.report?.((await import('../report/components.js')).componentsReport(graph, result, phases.ms, levels));
    const { count, largest, algorithm, threads, rounds } = result;
    const facts = { components: count, largest, algorithm, threads, rounds, thresholds: levels?.map(thresholdFacts) };
    await output.finish({ ...graph, stats }, facts, phases);
  },
};
