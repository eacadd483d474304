import type { MetricName } from '../../workers/links/metrics.js';
import { usageError } from '../engine/index.js';
import { type GraphParts, type Id, type Loaded, RANKING_COST } from '../graph/index.js';
import { DEFAULT_METRIC, DEFAULT_SEED, DEFAULT_TOP, metricNames, planEvaluation, planLinks } from '../links/plan.js';
import { checkStandardInput, loadGraph } from '../read/index.js';
import { planAfter, type ReadPlan } from '../read/plan.js';
import { type Args, type Command, toggle, valued } from './command.js';
import { INPUT_EPILOGUE, readFlags, readPlanOf, runFlags, runOptionsOf } from './input.js';
import type { LinksRun } from './link-modes.js';
import { Output, outputFlags, reportFlag } from './output.js';
import { told } from './tell.js';

function checkModes(args: Args): void {
  const given = (names: string[]): string[] =>
    names.filter((name) => (name === 'per-node' ? args.toggle(name) : args.texts(name).length > 0));
  const [judging] = given(['test', 'holdout']);
  const [stray] = given(judging ? ['per-node', 'for', 'for-file', 'pairs'] : ['seed', 'report']);
  if (stray && judging)
    throw usageError(`--${judging} judges the best links of the whole graph, so it does not go with --${stray}.`);
  if (stray) throw usageError(`--${stray} goes with --test or --holdout.`);
  checkStandardInput([...args.files, ...['nodes', 'pairs', 'test', 'for-file'].flatMap((name) => args.texts(name))]);
}

/** Reads a further file by its own layout. */
async function readBeside({ terminal }: LinksRun, path: string, plan: ReadPlan): Promise<GraphParts> {
  const other = await loadGraph([path], plan);
  for (const notice of other.stats.notices) terminal.notice(notice);
  return other;
}

const idsIn = ({ nodes }: Loaded): Id[] => Array.from({ length: nodes.count }, (_, node) => nodes.idOf(node));

export const links: Command = {
  name: 'links',
  operands: '<files..>',
  summary: 'Find the most likely missing links',
  flags: {
    Links: {
      metric: valued('How a pair is scored', { choices: metricNames, defaultDescription: DEFAULT_METRIC }),
      top: valued('How many links to find', { defaultDescription: String(DEFAULT_TOP) }),
      'per-node': toggle('Find that many for each node'),
      for: valued('Find that many for the node with this id; may be repeated'),
      'for-file': valued('Find that many for each id in this file, which is read like --nodes'),
      pairs: valued('Score the pairs in this file instead, in their order'),
      'log-base': valued('The base of the logarithm in adamic-adar', { defaultDescription: 'e' }),
    },
    'Choosing a metric': {
      test: valued('Judge each metric by the later edges in this file'),
      holdout: valued('Judge each by a share of the edges that is hidden, such as 0.1'),
      seed: valued('The same seed draws the same edges', { defaultDescription: String(DEFAULT_SEED) }),
      ...reportFlag,
    },
    Output: outputFlags,
    ...readFlags(),
    Running: runFlags,
  },
  examples: [
    ['edges.tsv --top 100', 'The 100 best links in the graph'],
    ['edges.tsv --metric jaccard --per-node --top 5 -o best.csv', 'Five suggestions for each node'],
    ['edges.tsv --for 17 --for 42', 'Ten suggestions for each of two nodes'],
    ['edges.tsv --holdout 0.1 --report metrics.html', 'Which metric suits this graph'],
    ['edges.tsv --pairs candidates.tsv', 'Score given pairs'],
  ],
  epilogue: INPUT_EPILOGUE,

  async run(args, terminal) {
    checkModes(args);
    const options = runOptionsOf(args, terminal);
    const logBase = args.text('log-base') === 'e' ? Math.E : args.number('log-base');
    const scoring = { ...options, metric: args.text<MetricName>('metric'), top: args.number('top'), logBase };
    const [pairs, forFile, test] = [args.text('pairs'), args.text('for-file'), args.text('test')];
    const [ids, holdout, seed] = [args.texts('for'), args.number('holdout'), args.number('seed')];
    const finding = { perNode: args.toggle('per-node'), for: ids.length > 0 || forFile ? ids : undefined, pairs };
    const isJudging = test !== undefined || holdout !== undefined;
    const plan = isJudging
      ? planEvaluation({ ...scoring, holdout, seed, test })
      : planLinks({ ...scoring, ...finding });
    const [reading, { files }] = [readPlanOf(args, options), args];
    const output = new Output(args, terminal);

    const graph = told(await loadGraph(files, reading, RANKING_COST), reading, terminal);
    const run = { graph, name: files.join(', '), output, terminal };
    if (logBase !== undefined && plan.metric !== 'adamic-adar')
      terminal.notice(`--log-base has no effect on ${plan.metric}.`);
    if (reading.nodes.length > 0 && finding.perNode && !finding.for)
      terminal.notice('--nodes adds nodes to the graph. For the rows of some nodes only, use --for or --for-file.');
    const { findThenWrite, writeWhileFinding, judge } = await import('./link-modes.js');
    const edgesIn = (path?: string): Promise<GraphParts> | undefined =>
      path === undefined ? undefined : readBeside(run, path, planAfter(reading, graph, 'pairs'));
    if ('metrics' in plan) return judge(run, { ...plan, test: await edgesIn(test) });
    if (!plan.perNode) return findThenWrite(run, { ...plan, pairs: await edgesIn(pairs) });
    const listed =
      forFile === undefined ? [] : idsIn(await readBeside(run, forFile, planAfter(reading, graph, 'nodes')));
    if (forFile !== undefined && listed.length === 0) terminal.notice(`${forFile} has no ids.`);
    return writeWhileFinding(run, { ...plan, ids: plan.ids && [...plan.ids, ...listed] });
  },
};
