import type { Trial } from '../bench/inputs.js';
import { type BenchOptions, nameOf, type Variant } from '../bench/runs.js';
import { type AlgorithmName, algorithmNames, algorithms as entries, planMethod } from '../components/algorithms.js';
import { sinkForLabels } from '../components/index.js';
import { checkChoice, checkWholeNumber, usageError } from '../engine/errors.js';
import { availableThreads, ceilings, MOST_THREADS } from '../engine/machine.js';
import { numberIn } from '../options/kinds.js';
import { loadFiles, loadGraph } from '../read/edges.js';
import { planReading, type ReadPlan } from '../read/plan.js';
import { type Args, type Command, toggle, valued } from './command.js';
import { optionsOf, readFlags, runFlags } from './options.js';
import { fewRowsFlags, graphFacts, Output, printJson, reportFlag } from './output.js';
import { deferSignals, interruption } from './signals.js';
import { terminal } from './terminal.js';
import { statsOf } from './warm-up.js';

const DEFAULT_ALGORITHMS: AlgorithmName[] = ['ccf', 'ccf-offline', 'union-find'];
const DEFAULT_REPEATS = 5;
const DEFAULT_WARMUPS = 1;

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

function variantsOf(args: Args): Variant[] {
  const named = args.text('algorithms');
  const algorithms =
    named === 'all' ? [...algorithmNames] : ([...new Set(named?.split(',') ?? DEFAULT_ALGORITHMS)] as AlgorithmName[]);
  for (const algorithm of algorithms) checkChoice('Each of --algorithms', algorithm, algorithmNames);
  const without = args.toggle('dedup') === false ? algorithms.filter((name) => entries[name].optionalDedup) : undefined;
  if (without?.length === 0) planMethod({ algorithm: algorithms[0], dedup: false });
  return algorithms.flatMap((algorithm) =>
    (without?.includes(algorithm) ? [true, false] : [true]).map((dedup) => ({ algorithm, dedup })),
  );
}

function benchOptionsOf(args: Args, plan: ReadPlan): BenchOptions {
  const variants = variantsOf(args);
  const threads = numbersOf(args, 'threads') ?? defaultThreads();
  const fractions = numbersOf(args, 'fractions') ?? [1];
  for (const count of threads) checkWholeNumber('Each of --threads', count, 1, MOST_THREADS);
  if (threads.some((count) => count > (ceilings.threads || 1)))
    throw usageError(`${ceilings.threadsSetBy} leaves no room for ${Math.max(...threads)} threads.`);
  if (fractions.some((fraction) => fraction <= 0 || fraction > 1))
    throw usageError('Each of --fractions must be above 0 and at most 1.');
  const repeats = args.wholeNumber('repeats', 1) ?? DEFAULT_REPEATS;
  const warmups = args.wholeNumber('warmups', 0) ?? DEFAULT_WARMUPS;
  const wholeJob = args.toggle('whole-job') ? { ...plan, onProgress: undefined } : undefined;
  const isPipe = (path: string): boolean => path === '-' || Boolean(statsOf(path)?.isFIFO());
  if (wholeJob && fractions.some((share) => share < 1))
    throw usageError('--whole-job reads whole files, so it does not go with --fractions.');
  if (wholeJob && [...args.paths, ...wholeJob.nodes.map(({ path }) => path)].some(isPipe))
    throw usageError('--whole-job reads its input again and again, so that cannot be a pipe.');
  return { variants, threads, fractions, repeats, warmups, memory: plan.memory, wholeJob, signal: interruption };
}

async function trialsOf(args: Args, plan: ReadPlan, options: BenchOptions, output: Output): Promise<Trial[]> {
  const { variants, wholeJob } = options;
  const { paths } = args;
  if (paths.length > 0) {
    // The whole job reads the files itself, and needs only their size from here.
    const loading = wholeJob ? loadFiles(paths, plan, sinkForLabels(plan, planMethod({}))) : loadGraph(paths, plan);
    const graph = await loading;
    output.noteGraph(graph, plan);
    const open = async () => ({ graph, paths });
    const input = { name: paths.join(', '), edges: graph.stats.edges, openingMs: 0, open };
    return variants.map((variant) => ({ variant, input }));
  }
  const trials = (await import('../bench/inputs.js')).generatedTrials(options);
  for (const input of new Set(trials.map((trial) => trial.input))) {
    const own = trials.flatMap((trial) => (trial.input === input ? trial.variant : []));
    terminal.say(`graph  ${input.name}, for ${own.map(nameOf).join(', ')}`);
  }
  return trials;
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
      dedup: toggle('--no-dedup times the published variants without their dedup pass too'),
      fractions: valued('Shares of the edges, such as 0.25,0.5,1', { defaultDescription: '1' }),
      'whole-job': toggle('Time reading and writing too, and each phase'),
      repeats: valued('Timed runs of each setting', { defaultDescription: String(DEFAULT_REPEATS) }),
      warmups: valued('The least number of untimed runs before them', { defaultDescription: String(DEFAULT_WARMUPS) }),
    },
    Output: { ...fewRowsFlags, ...reportFlag },
    ...readFlags(),
  },
  examples: [
    ['--threads 1,2,4 --report bench.html', 'Scaling by threads, with plots'],
    ['edges.tsv --algorithms ccf --whole-job', 'Which phase stops scaling on this file'],
    ['--algorithms all -o bench.md', 'Every algorithm, as a table in Markdown'],
  ],
  epilogue:
    'By default the graph is read once, and only the search for components is timed. With no file, each algorithm gets web graphs that suit it, and a small one that all share. An interrupt keeps the finished rows.',

  async run(args) {
    const output = new Output(args, 'table');
    const plan = output.apartFrom(planReading(optionsOf(args)));
    const options = benchOptionsOf(args, plan);
    const trials = await trialsOf(args, plan, options, output);
    deferSignals();
    const isData = !output.json && !output.usesStandardOutput;
    const { runs, graph } = await (await import('./bench-rows.js')).compare(trials, options, isData);

    const { repeats, warmups, wholeJob } = options;
    const { runsMarkdown, runsTable } = await import('../bench/table.js');
    const isMarkdown = !output.plan.askedFormat && /\.(md|markdown)$/i.test(output.plan.path);
    await output.writeFew(isMarkdown ? runsMarkdown(runs) : runsTable(runs, wholeJob !== undefined));
    const names = [...new Set(trials.map(({ input }) => input.name))];
    await output.report?.((await import('../report/bench.js')).benchReport(names, options, runs));
    const facts = { cores: availableThreads(), repeats, warmups, wholeJob: wholeJob !== undefined };
    const listed = runs.map(({ newPairs: _, ...run }) => run);
    if (output.json && graph)
      await printJson({ ...graphFacts(graph), ...facts, interrupted: interruption.aborted, runs: listed });
    interruption.throwIfAborted();
  },
};
