import type { BenchOptions } from '../bench/index.js';
import { type AlgorithmName, algorithmNames } from '../components/options.js';
import { availableThreads, MOST_THREADS } from '../engine/threads.js';
import { checkChoice, checkWholeNumber } from '../errors.js';
import type { Graph } from '../graph.js';
import { counted } from '../units.js';
import { standardOutput } from '../write/destination.js';
import { type Args, type Command, numberIn, usageError, valued } from './command.js';
import { memoryOf, readAndTell, readFlags, readOptionsOf, runFlags } from './input.js';
import { graphFacts, openReport, printJson, reportFlag } from './output.js';
import { aligned, type Terminal } from './terminal.js';

const DEFAULT_ALGORITHMS: AlgorithmName[] = ['ccf', 'ccf-offline', 'union-find'];
const DEFAULT_REPEATS = 5;
const DEFAULT_WARMUPS = 1;
const GENERATED_NODES = 200_000;

function numbersOf(args: Args, name: string): number[] | undefined {
  const numbers = args
    .text(name)
    ?.split(',')
    .map((item) => numberIn(item, `Each of --${name}`));
  return numbers && [...new Set(numbers)].sort((a, b) => a - b);
}

/** The powers of two below the cores, and the cores. */
function defaultThreads(): number[] {
  const cores = availableThreads();
  return [...Array.from({ length: Math.ceil(Math.log2(cores)) }, (_, i) => 2 ** i), cores];
}

function benchOptionsOf(args: Args): BenchOptions {
  const named = args.text('algorithms');
  const algorithms =
    named === 'all' ? [...algorithmNames] : ([...new Set(named?.split(',') ?? DEFAULT_ALGORITHMS)] as AlgorithmName[]);
  const threads = numbersOf(args, 'threads') ?? defaultThreads();
  const fractions = numbersOf(args, 'fractions') ?? [1];
  for (const algorithm of algorithms) checkChoice('Each of --algorithms', algorithm, algorithmNames);
  for (const count of threads) checkWholeNumber('Each of --threads', count, 1, MOST_THREADS);
  if (fractions.some((fraction) => fraction <= 0 || fraction > 1))
    throw usageError('Each of --fractions must be above 0 and at most 1.');
  const repeats = args.wholeNumber('repeats', 1) ?? DEFAULT_REPEATS;
  const warmups = args.wholeNumber('warmups', 0) ?? DEFAULT_WARMUPS;
  return { algorithms, threads, fractions, repeats, warmups, memory: memoryOf(args) };
}

async function generatedGraph(terminal: Terminal): Promise<Graph> {
  const { generateEdges, joinBlocks } = await import('../generate/index.js');
  const { graphFromEdges } = await import('../read/arrays.js');
  const blocks = generateEdges({ shape: 'web', nodes: GENERATED_NODES, seed: 1, passes: 1, shuffle: false });
  const graph = await graphFromEdges(joinBlocks([...blocks]));
  terminal.say(
    `graph  ${counted(graph.nodes, 'node')} and ${counted(graph.edges, 'edge')}, from ccf generate web ${GENERATED_NODES}`,
  );
  return graph;
}

export const bench: Command = {
  name: 'bench',
  operands: '[files..]',
  summary: 'Compare thread counts, algorithms and input sizes',
  flags: {
    Comparison: {
      ...runFlags,
      threads: valued('Thread counts, such as 1,2,4', { defaultDescription: 'powers of two up to the cores' }),
      algorithms: valued(`all, or some of ${algorithmNames.join(', ')}`, {
        defaultDescription: DEFAULT_ALGORITHMS.join(','),
      }),
      fractions: valued('Shares of the edges, such as 0.25,0.5,1', { defaultDescription: '1' }),
      repeats: valued('Timed runs of each setting', { defaultDescription: String(DEFAULT_REPEATS) }),
      warmups: valued('The least number of untimed runs before them', { defaultDescription: String(DEFAULT_WARMUPS) }),
      ...reportFlag,
    },
    ...readFlags(),
  },
  examples: [
    ['edges.tsv --threads 1,2,4 --fractions 0.25,0.5,1 --report bench.html', 'Scaling by threads and size, with plots'],
    ['--algorithms all', 'Every algorithm on a generated graph'],
  ],
  epilogue:
    'The graph is read once, and only the search for components is timed. With no file, a web graph is generated.',

  async run(args, terminal) {
    const options = benchOptionsOf(args);
    const reading = { ...readOptionsOf(args), memory: options.memory, onProgress: terminal.progress };
    const report = openReport(args);
    const { paths } = args;
    const graph = await (paths.length > 0 ? readAndTell(paths, reading, terminal) : generatedGraph(terminal));
    const onRun = (done: number, total: number): void => terminal.progress({ phase: 'bench', done, total });
    const runs = await (await import('../bench/index.js')).benchmark(graph, { ...options, onRun });
    terminal.clearProgress();

    const name = paths.join(', ') || `ccf generate web ${GENERATED_NODES}`;
    await report?.write((await import('../report/bench.js')).benchReport(name, graph, options, runs));
    report?.commit();
    const { repeats, warmups } = options;
    if (args.toggle('json'))
      return printJson({ ...graphFacts(graph), cores: availableThreads(), repeats, warmups, runs });
    const { runNotes, runRows } = await import('../bench/table.js');
    terminal.say('');
    await standardOutput().write(`${aligned(runRows(runs))}\n${runNotes(runs).join('\n')}\n`);
  },
};
