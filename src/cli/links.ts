import { Job, usageError } from '../engine/index.js';
import { type GraphParts, type Id, type Loaded, RANKING_COST, withinLimits, workOn } from '../graph/index.js';
import { planEvaluation, planLinks } from '../links/plan.js';
import { checkExists } from '../read/bytes/folders.js';
import { checkStandardInput, loadGraph } from '../read/edges.js';
import type { ColumnRef } from '../read/options.js';
import { loadPairsOf, withVerdict } from '../read/pairs.js';
import { planAfter, planReading, type ReadPlan } from '../read/plan.js';
import { type Args, type Command, valued } from './command.js';
import { flagsOf, INPUT_EPILOGUE, optionsOf, readFlags, runFlags } from './options.js';
import { Output, outputFlags, reportFlag } from './output.js';
import { terminal } from './terminal.js';

export function noteIdleLogBase(args: Args, metrics: string[]): void {
  if (args.has('log-base') && !metrics.includes('adamic-adar'))
    terminal.notice(`--log-base has no effect on ${metrics[0]}.`);
}

function checkModes(args: Args): void {
  const given = (names: string[]): string[] => names.filter((name) => args.texts(name).length > 0);
  const [judging] = given(['test', 'holdout']);
  const [stray] = given(judging ? ['for', 'for-file', 'pairs'] : ['seed', 'report']);
  if (stray && judging)
    throw usageError(`--${judging} judges the links of the whole graph, so it does not go with --${stray}.`);
  if (stray) throw usageError(`--${stray} goes with --test or --holdout.`);
  if (args.toggle('recommend') && args.toggle('bipartite') === false)
    throw usageError('--recommend reads two sides, so it does not go with --no-bipartite.');
  checkStandardInput([
    ...args.files,
    ...['nodes', 'pairs', 'test', 'for-file', 'candidates'].flatMap((name) => args.texts(name)),
  ]);
}

/** Tells how a further file was read. */
function printed<T extends Loaded>(output: Output, other: T): T {
  output.noteFiles(other.stats);
  for (const notice of other.stats.notices) terminal.notice(notice);
  return other;
}

/** The plan for a list of ids. To recommend, they are of one `side`, and have no prefix there. */
function planForIds(reading: ReadPlan, graph: GraphParts, side?: number): ReadPlan {
  const plan = planAfter(reading, graph, 1);
  if (side === undefined) return plan;
  const { ids, joins = [], listed } = plan.graph ?? {};
  const own = { ids: ids?.slice(side, side + 1), joins: joins.slice(side, side + 1).map(({ names }) => ({ names })) };
  return side === 0 ? { ...plan, graph: { ...own, listed } } : { ...plan, graph: own, nodeColumn: undefined };
}

/** The later rows that are matches by their verdicts or, with the column of the graph's weight, within its limits. */
function testEdgesAmong(later: GraphParts, plan: ReadPlan): Promise<GraphParts> | GraphParts {
  if (later.stats.hasVerdicts || !later.edges.weights) return withVerdict(later, true, plan);
  return Job.run(plan, workOn(later), (job) => withinLimits(job, later, plan.minWeight, plan.maxWeight));
}

const idsIn = ({ nodes }: Loaded): Id[] => Array.from({ length: nodes.count }, (_, node) => nodes.idOf(node));

export const links: Command = {
  name: 'links',
  operands: '<files..>',
  summary: 'Find the most likely missing links',
  flags: {
    Links: {
      ...flagsOf('metric', 'top', 'perNode', 'recommend', 'for'),
      'for-file': valued('Find that many for each id in this file, which is read like --nodes'),
      ...flagsOf('candidates', 'fill', 'pairs', 'logBase', 'exponents'),
    },
    'Choosing a metric': { ...flagsOf('test', 'holdout', 'seed'), ...reportFlag },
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

  async run(args) {
    checkModes(args);
    const options = optionsOf(args);
    const { pairs, test, holdout, recommend } = options;
    const { files } = args;
    const forFile = args.text('for-file');
    const itemsFile = args.text('candidates');
    const given = options.for ?? (forFile && []);
    const isJudging = test !== undefined || holdout !== undefined;
    const plan = isJudging ? planEvaluation(options) : planLinks({ ...options, for: given });
    const reading = planReading({ ...options, bipartite: recommend || options.bipartite }, forFile !== undefined);
    for (const path of [pairs, forFile, itemsFile, test]) if (path !== undefined) await checkExists(path);
    const output = new Output(args);

    const graph = await loadGraph(files, output.apartFrom(reading, [pairs, forFile, itemsFile, test]), RANKING_COST);
    output.noteGraph(graph, reading);
    noteIdleLogBase(args, 'metrics' in plan ? plan.metrics : [plan.metric]);
    if (reading.nodes.length > 0 && plan.perNode && !given && !isJudging)
      terminal.notice('--nodes adds nodes to the graph. For the rows of some nodes only, use --for or --for-file.');
    const { findThenWrite, writeWhileFinding, judge } = await import('./link-modes.js');
    const edgesIn = async (path?: string, weight?: ColumnRef): Promise<GraphParts | undefined> =>
      path === undefined ? undefined : printed(output, await loadPairsOf(graph, path, reading, !recommend, weight));
    const idsOf = async (path: string, side?: number): Promise<Id[]> =>
      idsIn(printed(output, await loadGraph([path], planForIds(reading, graph, side))));
    plan.candidates = itemsFile === undefined ? undefined : await idsOf(itemsFile, 1);
    if ('metrics' in plan) {
      const later = await edgesIn(test, graph.stats.weight?.column);
      return judge(graph, output, { ...plan, test: later && (await testEdgesAmong(later, reading)) }, files.join(', '));
    }
    if (!plan.perNode) return findThenWrite(graph, output, { ...plan, pairs: await edgesIn(pairs) });
    const listed = forFile === undefined ? [] : await idsOf(forFile, recommend ? 0 : undefined);
    if (forFile !== undefined && listed.length === 0) terminal.notice(`${forFile} has no ids.`);
    return writeWhileFinding(graph, output, { ...plan, ids: plan.ids && [...plan.ids, ...listed] });
  },
};
