import type { MetricName } from '../../workers/links/methods.js';
import { usageError } from '../engine/index.js';
import { type GraphParts, type Id, type Loaded, RANKING_COST } from '../graph/index.js';
import {
  DEFAULT_EXPONENTS,
  DEFAULT_SEED,
  type Exponents,
  metricNames,
  planEvaluation,
  planLinks,
} from '../links/plan.js';
import { checkExists } from '../read/bytes/folders.js';
import { checkStandardInput, loadGraph } from '../read/index.js';
import { loadPairsOf } from '../read/pairs.js';
import { planAfter, type ReadPlan } from '../read/plan.js';
import { type Args, type Command, numberIn, toggle, valued } from './command.js';
import { INPUT_EPILOGUE, readFlags, readPlanOf, runFlags, runOptionsOf } from './input.js';
import { logBaseFlag, logBaseOf, noteIdleLogBase, searchFlags } from './link-flags.js';
import type { LinksRun } from './link-modes.js';
import { Output, outputFlags, reportFlag } from './output.js';
import { tellFiles, told } from './tell.js';

function checkModes(args: Args): void {
  const given = (names: string[]): string[] => names.filter((name) => args.texts(name).length > 0);
  const [judging] = given(['test', 'holdout']);
  const [stray] = given(judging ? ['for', 'for-file', 'pairs'] : ['seed', 'report']);
  if (stray && judging)
    throw usageError(`--${judging} judges the links of the whole graph, so it does not go with --${stray}.`);
  if (stray) throw usageError(`--${stray} goes with --test or --holdout.`);
  if (args.toggle('recommend') && args.toggle('bipartite') === false)
    throw usageError('--recommend reads two sides, so it does not go with --no-bipartite.');
  checkStandardInput([...args.files, ...['nodes', 'pairs', 'test', 'for-file'].flatMap((name) => args.texts(name))]);
}

/** Tells how a further file was read. */
function noted({ terminal }: LinksRun, other: GraphParts): GraphParts {
  tellFiles(other.stats, terminal);
  for (const notice of other.stats.notices) terminal.notice(notice);
  return other;
}

/** The plan for the file of `--for-file`. To recommend, it lists sources, which have no prefix there. */
function planForIds(reading: ReadPlan, graph: GraphParts, recommend: boolean): ReadPlan {
  const plan = planAfter(reading, graph, 'nodes');
  if (!recommend) return plan;
  return {
    ...plan,
    idNames: plan.idNames?.slice(0, 1),
    joins: plan.joins?.slice(0, 1).map(({ names }) => ({ names })),
  };
}

const idsIn = ({ nodes }: Loaded): Id[] => Array.from({ length: nodes.count }, (_, node) => nodes.idOf(node));

export const links: Command = {
  name: 'links',
  operands: '<files..>',
  summary: 'Find the most likely missing links',
  flags: {
    Links: {
      ...searchFlags,
      metric: { ...searchFlags.metric, choices: [...metricNames, 'all'] },
      recommend: toggle('The columns are users and items: find that many items for each user, by l3'),
      for: valued('Find that many for the node with this id; may be repeated'),
      'for-file': valued('Find that many for each id in this file, which is read like --nodes'),
      pairs: valued('Score the pairs in this file instead, in their order'),
      ...logBaseFlag,
      exponents: valued('How much the degrees along a path weigh it down in l3', {
        defaultDescription: String(DEFAULT_EXPONENTS),
      }),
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
    ['ratings.csv --recommend -o films.csv', 'Ten films for each user'],
    ['edges.tsv --metric all --holdout 0.1 --report metrics.html', 'Which metric suits this graph'],
    ['edges.tsv --pairs candidates.tsv', 'Score given pairs'],
  ],
  epilogue: INPUT_EPILOGUE,

  async run(args, terminal) {
    checkModes(args);
    const options = runOptionsOf(args, terminal);
    const logBase = logBaseOf(args);
    const exponents = args
      .text('exponents')
      ?.split(',')
      .map((text) => numberIn(text, 'Each of --exponents')) as Exponents | undefined;
    const [perNode, recommend] = [args.toggle('per-node'), args.toggle('recommend') ?? false];
    const scoring = {
      ...options,
      metric: args.text<MetricName>('metric'),
      top: args.number('top'),
      logBase,
      exponents,
      perNode,
      recommend,
    };
    const [pairs, forFile, test] = [args.text('pairs'), args.text('for-file'), args.text('test')];
    const [ids, holdout, seed] = [args.texts('for'), args.number('holdout'), args.number('seed')];
    const given = ids.length > 0 || forFile ? ids : undefined;
    const isJudging = test !== undefined || holdout !== undefined;
    const plan = isJudging
      ? planEvaluation({ ...scoring, holdout, seed, test })
      : planLinks({ ...scoring, for: given, pairs });
    const [usual, { files }] = [readPlanOf(args, options), args];
    const reading = recommend ? { ...usual, bipartite: true } : usual;
    for (const path of [pairs, forFile, test]) if (path !== undefined) await checkExists(path);
    const output = new Output(args, terminal);

    const graph = told(await loadGraph(files, reading, RANKING_COST), reading, terminal);
    const run = { graph, name: files.join(', '), output, terminal };
    noteIdleLogBase(args, 'metrics' in plan ? plan.metrics : [plan.metric], terminal);
    if (reading.nodes.length > 0 && plan.perNode && !given && !isJudging)
      terminal.notice('--nodes adds nodes to the graph. For the rows of some nodes only, use --for or --for-file.');
    const { findThenWrite, writeWhileFinding, judge, judgeNodes } = await import('./link-modes.js');
    const edgesIn = async (path?: string): Promise<GraphParts | undefined> =>
      path === undefined ? undefined : noted(run, await loadPairsOf(graph, path, reading, !recommend));
    if ('metrics' in plan) return (plan.perNode ? judgeNodes : judge)(run, { ...plan, test: await edgesIn(test) });
    if (!plan.perNode) return findThenWrite(run, { ...plan, pairs: await edgesIn(pairs) });
    const listed =
      forFile === undefined ? [] : idsIn(noted(run, await loadGraph([forFile], planForIds(reading, graph, recommend))));
    if (forFile !== undefined && listed.length === 0) terminal.notice(`${forFile} has no ids.`);
    return writeWhileFinding(run, { ...plan, ids: plan.ids && [...plan.ids, ...listed] });
  },
};
