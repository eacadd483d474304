import { algorithms } from '../components/algorithms.js';
import { type Components, checkComponentsOptions, connectedComponents } from '../components/index.js';
import { algorithmNames, type ComponentsOptions, type Round } from '../components/options.js';
import { CombiningSink } from '../components/sink.js';
import { counted, formatCount, formatTime, since } from '../units.js';
import { componentsTable } from '../write/tables.js';
import { type Command, toggle, valued } from './command.js';
import { INPUT_EPILOGUE, readAndTell, readFlags, readOptionsOf, runFlags, runOptionsOf } from './input.js';
import { Output, openReport, outputFlags, reportFlag } from './output.js';
import type { Terminal } from './terminal.js';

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
    Output: {
      ...outputFlags,
      largest: toggle('Write only the largest component'),
      'min-size': valued('Write only components of at least this many nodes'),
      edges: toggle('Write source, target and component for each edge'),
      ...reportFlag,
    },
    Input: { ...readFlags, labels: valued('An earlier result, to update with the new edges') },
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
    const filter = {
      largest: args.toggle('largest'),
      minSize: args.wholeNumber('min-size', 0),
      edges: args.toggle('edges'),
    };
    const sink = filter.edges || algorithms[options.algorithm ?? 'ccf'].needsRows ? undefined : CombiningSink;
    const reading = { ...readOptionsOf(args), ...running, labels: args.text('labels'), sink };
    const { files } = args;
    const output = new Output(args, terminal);
    const report = openReport(args);

    const graph = await readAndTell(files, reading, terminal);
    const solving = performance.now();
    const result = await connectedComponents(graph, options);
    const solved = since(solving);
    terminal.say(`found  ${describe(result)}`);
    const writing = performance.now();
    await output.write(componentsTable(graph, result, filter), running);
    const ms = { ...graph.reading.ms, components: solved, write: since(writing) };

    await report?.write((await import('../report/components.js')).componentsReport(graph, result, ms));
    report?.commit();
    const { count, largest, algorithm, threads, rounds } = result;
    const summary = { components: count, largest, algorithm, threads, rounds };
    await output.finish(graph, summary, ms);
  },
};
