import { SUMMARY_WITH_LABELS, summarizeComponents } from '../clusters/summary.js';
import { componentsByThreshold, readingAt } from '../clusters/thresholds.js';
import { checkComponentsOptions, connectedComponents, needsRows } from '../components/index.js';
import type { ComponentsOptions, Round } from '../components/options.js';
import { algorithmNames } from '../components/options.js';
import type { Components } from '../components/result.js';
import { CombiningSink } from '../components/sink.js';
import { checkUsage } from '../engine/errors.js';
import { counted, formatCount, formatTime, since } from '../engine/units.js';
import { checkFilter } from '../graph/clustering.js';
import { tableOf } from '../graph/table.js';
import type { ComponentFilter } from '../write/options.js';
import type { Command } from './command.js';
import { toggle, valued } from './command.js';
import {
  INPUT_EPILOGUE,
  keyFlags,
  labelsFlag,
  readAndTell,
  readFlags,
  readOptionsOf,
  runFlags,
  runOptionsOf,
} from './input.js';
import { Output, openReport, outputFlags, reportFlag } from './output.js';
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

function describe({ count, largest, labels, algorithm, rounds }: Components): string {
  // Rounded down, so that 100% means all.
  const share = Math.floor((1000 * largest) / labels.length) / 10;
  const size = count > 1 ? `; the largest has ${counted(largest, 'node')} (${share || '<0.1'}%)` : '';
  return `${counted(count, 'component')} by ${algorithm}${rounds.length > 0 ? ` in ${counted(rounds.length, 'round')}` : ''}${size}`;
}

export const components: Command = {
  name: 'components',
  operands: '<files..>',
  summary: 'Label every node with its connected component',
  flags: {
    Output: { ...outputFlags, ...reportFlag },
    Rows: {
      summary: toggle('Write size, edges and density for each component'),
      edges: toggle('Write source, target and component for each edge'),
      largest: toggle('Only the largest component'),
      component: valued('Only the component that holds this id'),
      'min-size': valued('Only components of at least this many nodes'),
    },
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
    const running = runOptionsOf(args, terminal);
    const onRound = args.toggle('verbose') ? roundPrinter(terminal) : undefined;
    const options: ComponentsOptions = {
      ...running,
      algorithm: args.text('algorithm'),
      dedup: args.toggle('dedup'),
      onRound,
    };
    checkComponentsOptions(options);
    const filter: ComponentFilter = {
      largest: args.toggle('largest'),
      minSize: args.wholeNumber('min-size', 0),
      component: args.text('component'),
      edges: args.toggle('edges'),
    };
    const [thresholds, summary] = [thresholdsOf(args), args.toggle('summary')];
    const reading = readOptionsOf(args, thresholds !== undefined);
    const purpose = { keys: reading.keys !== undefined, thresholds: thresholds !== undefined, summary };
    checkFilter(filter, purpose);
    checkUsage([
      [summary && reading.labels, SUMMARY_WITH_LABELS],
      [
        summary && thresholds,
        '--summary describes the components at one threshold. Give it as --min-weight or --max-weight.',
      ],
    ]);
    const keepsEdges = filter.edges || needsRows(options) || Object.values(purpose).some(Boolean);
    const { files } = args;
    const output = new Output(args, terminal);
    const report = openReport(args);

    const graph = await readAndTell(
      files,
      { ...reading, ...running, sink: keepsEdges ? undefined : CombiningSink },
      terminal,
    );
    const solving = performance.now();
    const levels = thresholds && (await componentsByThreshold(graph, thresholds, options));
    const summaries = summary ? await summarizeComponents(graph, options) : undefined;
    const result = levels?.[0] ?? summaries?.components ?? (await connectedComponents(graph, options));
    const solved = since(solving);
    if (levels) for (const level of levels) terminal.say(`found  at ${level.threshold}: ${describe(level)}`);
    else terminal.say(`found  ${describe(result)}`);
    const writing = performance.now();
    await output.write(tableOf(levels ?? summaries ?? result, filter), running);
    const ms = { ...graph.reading.ms, components: solved, write: since(writing) };

    await report?.write((await import('../report/components.js')).componentsReport(graph, result, ms, levels));
    report?.commit();
    const { count, largest, algorithm, threads, rounds } = result;
    const facts = {
      components: count,
      largest,
      algorithm,
      threads,
      rounds,
      thresholds: levels && thresholdFacts(levels),
    };
    await output.finish(graph, facts, ms, levels && readingAt(graph, levels[0].edges));
  },
};
