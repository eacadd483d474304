import { ceilings, counted, MOST_THREADS, parseSize, type RunOptions, usageError } from '../engine/index.js';
import { idKinds, inputFormats, type ReadOptions } from '../read/options.js';
import { planReading, type ReadPlan } from '../read/plan.js';
import { type Args, type Flags, toggle, valued } from './command.js';
import type { Terminal } from './terminal.js';

const fileFlags: Flags = {
  'input-format': valued('Force a format', { choices: inputFormats }),
  delimiter: valued('One character, or tab, space or an escape such as \\x1f'),
  encoding: valued('The text encoding, such as windows-1250'),
  header: toggle('The first row is a header; --no-header: it is data'),
  comments: toggle('--no-comments reads lines that start with # or % as rows'),
  quotes: toggle('--no-quotes reads quotes as ordinary characters'),
  escape: valued("The sign before a quote inside quotes, such as Spark's \\"),
  'missing-ok': toggle('A row that lacks an id or its weight gives only its nodes'),
  'missing-mark': valued('Text that stands for a missing id, such as * or 0; may be repeated'),
  'skip-invalid': toggle('Skip and count invalid rows'),
};

const idFlags: Flags = {
  source: valued('The column of one id: its name, or its number from 1; a,b joins two'),
  target: valued('The column of the other id'),
  bipartite: toggle('The two columns hold different things, such as users and films'),
  ids: valued('The kind of ids', { choices: idKinds }),
  nodes: valued('A file that lists more nodes; may be repeated'),
  'node-column': valued('Its column of ids', { defaultDescription: "named like the edges', or the first" }),
};

const weightFlags: Flags = {
  weight: valued('The column of the weight'),
  'min-weight': valued('Only edges of at least this weight count; the others still give their nodes'),
  'max-weight': valued('Only edges of at most this weight count, for distances'),
};

export const keyFlags: Flags = {
  keys: valued(
    'Rows are records, joined by a shared value in one of these columns: a,b; a=b pools two, and a+b needs both',
  ),
  'max-key-size': valued('Values of keys that are in more rows than this join nothing'),
};

export const distancesFlag: Flags = {
  distances: toggle('A lower weight is a stronger edge; --max-weight alone says so too'),
};

export const labelsFlag: Flags = { labels: valued('An earlier result, to update with the new edges') };

/** The groups of flags that say how to read a graph, with those that a command adds to them. */
export const readFlags = (ids: Flags = {}, weights: Flags = {}): Record<string, Flags> => ({
  Ids: { ...idFlags, ...ids },
  Weights: { ...weightFlags, ...weights },
  Files: fileFlags,
});

export const quietFlag: Flags = { quiet: { ...toggle('Print only errors on standard error'), alias: 'q' } };

export const runFlags: Flags = {
  threads: valued(`From 1 to ${MOST_THREADS}`, { defaultDescription: 'all cores' }),
  memory: valued('The memory budget, such as 512M or 8G', { defaultDescription: '80% of the machine' }),
  json: toggle('Print a summary as JSON on standard output, in place of the data'),
  ...quietFlag,
};

export const INPUT_EPILOGUE = 'A file may be compressed, a folder means the files in it, and - is standard input.';

export function memoryOf(args: Args): number | undefined {
  const text = args.text('memory');
  if (text === undefined) return undefined;
  if (!(parseSize(text) >= 1))
    throw usageError(`--memory must be a size such as 512M or 8G, not ${JSON.stringify(text)}.`);
  return parseSize(text);
}

export function runOptionsOf(args: Args, terminal: Terminal): RunOptions {
  const threads = args.wholeNumber('threads', 1, MOST_THREADS);
  const most = ceilings.threads || 1;
  if (threads && threads > most)
    terminal.notice(`${ceilings.threadsSetBy} leaves room for only ${counted(most, 'thread')}.`);
  return { threads, memory: memoryOf(args), onProgress: terminal.progress };
}

/** How to read the input files, and how to run. With `weighted`, the weights are kept. */
export const readPlanOf = (args: Args, run: RunOptions, weighted = false): ReadPlan =>
  planReading({ ...readOptionsOf(args, weighted), ...run }, args.has('for-file'));

/** The same for a job that may have `thresholds`. */
export function readPlanWith(args: Args, run: RunOptions, thresholds?: string[]): ReadPlan {
  const plan = readPlanOf(args, run, thresholds !== undefined);
  return { ...plan, limits: [...plan.limits, ...(thresholds ?? []).map(Number)] };
}

const REPEATED_FLAGS = ['missing-mark', 'nodes'];
const NUMBER_FLAGS = ['max-key-size', 'min-weight', 'max-weight'];

/** The flags as the library's options, which have the same names in camel case. */
export function readOptionsOf(args: Args, weighted = false): ReadOptions {
  const flags = Object.entries({ ...fileFlags, ...idFlags, ...keyFlags, ...weightFlags, ...labelsFlag });
  const given = (name: string, { boolean }: Flags[string]): unknown => {
    if (REPEATED_FLAGS.includes(name)) return args.texts(name);
    return boolean ? args.toggle(name) : NUMBER_FLAGS.includes(name) ? args.number(name) : args.text(name);
  };
  const options = flags.map(([name, flag]) => [name.replace(/-(.)/g, (_, c) => c.toUpperCase()), given(name, flag)]);
  return { ...Object.fromEntries(options), weighted, distances: args.toggle('distances') };
}
