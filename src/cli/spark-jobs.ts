// The jobs of `ccf spark`: the flags that each takes, and what to do in place of those that it does not.
import { checkChoice, usageError } from '../engine/index.js';
import { HEADERS } from '../graph/index.js';
import { planLinks, twoStepNames } from '../links/plan.js';
import type { AllOptions } from '../options/table.js';
import type { Settings } from '../spark/submit.js';
import { type Args, type Flags, valued } from './command.js';
import { noteIdleLogBase } from './links.js';
import { flagsOf } from './options.js';

type WaysOut = Record<string, string>;

const each = (flags: string[], wayOut: string): WaysOut => Object.fromEntries(flags.map((flag) => [flag, wayOut]));

const linkFlags: Flags = {
  ...flagsOf('metric', 'top', 'perNode', 'logBase'),
  // It has no choices, so that the other metrics can be refused with a way out.
  metric: {
    ...flagsOf('metric').metric,
    choices: undefined,
    describe: `How a pair is scored: ${twoStepNames.join(', ')}`,
  },
};
const ON_ONE_MACHINE = 'Use ccf links, on one machine.';

/** The flags of `ccf components` and `ccf links` that no job takes. */
const REFUSED: WaysOut = {
  thresholds: 'Run once for each, with --min-weight.',
  distances: 'Say --max-weight.',
  ...each(['truth', 'cluster-column', 'annotate', 'unique'], 'Use ccf components, on one machine.'),
  summary: 'Group the labels by their component.',
  edges: 'Join the labels to the edges.',
  ...each(['largest', 'component', 'min-size'], 'Filter the labels afterwards.'),
  algorithm: 'A cluster always runs the default.',
  dedup: 'A cluster always runs the default algorithm.',
  threads: 'Each engine has spark.task.cpus of them.',
  report: '--json has the figures.',
  output: 'The second path is the output.',
  ...each(['for', 'for-file'], `${ON_ONE_MACHINE} Or filter the rows of --job links --per-node.`),
  ...each(['pairs', 'recommend', 'candidates', 'fill', 'exponents'], ON_ONE_MACHINE),
  ...each(
    ['test', 'holdout', 'seed'],
    'Choose the metric with ccf links, on a part of the graph that one machine holds.',
  ),
};

const REFUSED_BY_JOB: Record<string, WaysOut> = {
  components: each(Object.keys(linkFlags), 'It goes with --job links.'),
  links: {
    ...each(
      ['keys', 'max-key-size'],
      'Links are found among edges. Write a row for each record and value, and say --bipartite.',
    ),
    labels: 'Labels do not hold the edges. Give all edges again.',
    'finish-below': 'It goes with --job components. Here --memory decides whether the graph is cut up.',
  },
};

export const jobFlags: Flags = {
  job: valued('What to find', { choices: Object.keys(REFUSED_BY_JOB), defaultDescription: 'components' }),
  ...linkFlags,
  ...Object.fromEntries(Object.keys(REFUSED).map((name) => [name, { hidden: true }])),
};

/** Checks the flags of the job. Gives the settings of link prediction, if it is that. */
export function linksOf(args: Args, options: AllOptions<string>): Settings['links'] {
  const job = args.text('job') ?? 'components';
  for (const [name, wayOut] of Object.entries(REFUSED))
    if (args.has(name)) throw usageError(`ccf spark does not take --${name}. ${wayOut}`);
  for (const [name, wayOut] of Object.entries(REFUSED_BY_JOB[job]))
    if (args.has(name)) throw usageError(`ccf spark --job ${job} does not take --${name}. ${wayOut}`);
  if (job !== 'links') return undefined;
  const named: string | undefined = options.metric;
  if (named === 'l3' || named === 'all')
    throw usageError(`ccf spark does not take --metric ${named}. ${ON_ONE_MACHINE}`);
  checkChoice('--metric', named, twoStepNames);
  const { metric, logBase, top, perNode } = planLinks(options);
  noteIdleLogBase(args, [metric]);
  return { metric, logBase, top, perNode, columns: perNode ? HEADERS.linksPerNode : HEADERS.links };
}
