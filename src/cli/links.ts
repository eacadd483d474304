import type { Graph, Id } from '../graph/graph.js';
import type { LinksOptions } from '../links/options.js';
import {
  checkEvaluationOptions,
  checkLinksOptions,
  DEFAULT_METRIC,
  DEFAULT_SEED,
  DEFAULT_TOP,
  metricNames,
} from '../links/options.js';
import { loadGraph } from '../read/index.js';
import type { ReadOptions } from '../read/options.js';
import type { Args, Command } from './command.js';
import { toggle, usageError, valued } from './command.js';
import { INPUT_EPILOGUE, readAndTell, readFlags, readOptionsOf, runFlags, runOptionsOf } from './input.js';
import type { LinksRun } from './link-modes.js';
import { Output, openReport, outputFlags, reportFlag } from './output.js';

function checkModes(args: Args): void {
  const given = (names: string[]): string[] =>
    names.filter((name) => (name === 'per-node' ? args.toggle(name) : args.texts(name).length > 0));
  const [judging] = given(['test', 'holdout']);
  const [stray] = given(judging ? ['per-node', 'for', 'for-file', 'pairs'] : ['seed', 'report']);
  if (stray && judging)
    throw usageError(`--${judging} judges the best links of the whole graph, so it does not go with --${stray}.`);
  if (stray) throw usageError(`--${stray} goes with --test or --holdout.`);
  const others = ['pairs', 'test', 'for-file'].map((name) => args.text(name));
  if (others.includes('-') && [...args.files, args.text('nodes')].includes('-'))
    throw usageError('Standard input (-) can be read only once.');
}

/** Reads a further file by its own layout, with ids of the graph's kind. */
async function readBeside(
  { graph, terminal }: LinksRun,
  path: string,
  role: 'pairs' | 'nodes',
  reading: ReadOptions,
): Promise<Graph> {
  const { encoding, comments, skipInvalid, missingOk, missingMark, threads, memory, onProgress } = reading;
  const options = { encoding, comments, skipInvalid, missingOk, missingMark, threads, memory, onProgress };
  const other = await loadGraph([path], { ...options, role, ids: graph.idKind === 'text' ? 'text' : undefined });
  for (const notice of other.notices) terminal.notice(notice);
  return other;
}

const idsIn = (graph: Graph): Id[] => Array.from({ length: graph.nodes }, (_, node) => graph.idOf(node));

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
      'for-file': valued('Likewise for the ids in the first column of this file'),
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
    const running = runOptionsOf(args, terminal);
    const logBase = args.text('log-base') === 'e' ? Math.E : args.number('log-base');
    const scoring: LinksOptions = { ...running, metric: args.text('metric'), top: args.number('top'), logBase };
    const [pairs, forFile, test] = [args.text('pairs'), args.text('for-file'), args.text('test')];
    const ids = args.texts('for');
    const finding = { ...scoring, perNode: args.toggle('per-node'), for: ids.length > 0 || forFile ? ids : undefined };
    const judging = { ...scoring, holdout: args.number('holdout'), seed: args.number('seed') };
    const isJudging = test !== undefined || judging.holdout !== undefined;
    if (isJudging) checkEvaluationOptions({ ...judging, test });
    else checkLinksOptions({ ...finding, pairs });
    const reading = { ...readOptionsOf(args), ...running };
    const { files } = args;
    const [output, report] = [new Output(args, terminal), openReport(args)];

    const run = { graph: await readAndTell(files, reading, terminal), output, terminal };
    const { metric = DEFAULT_METRIC } = scoring;
    if (logBase !== undefined && metric !== 'adamic-adar') terminal.notice(`--log-base has no effect on ${metric}.`);
    if (reading.nodes !== undefined && finding.perNode && !finding.for)
      terminal.notice('--nodes adds nodes to the graph. For the rows of some nodes only, use --for or --for-file.');
    const { findThenWrite, writeWhileFinding, judge } = await import('./link-modes.js');
    const edgesIn = (path?: string): Promise<Graph> | undefined =>
      path === undefined ? undefined : readBeside(run, path, 'pairs', reading);
    if (isJudging) return judge(run, { ...judging, test: await edgesIn(test) }, report, files.join(', '));
    if (!finding.perNode && !finding.for) return findThenWrite(run, { ...finding, pairs: await edgesIn(pairs) });
    const listed = forFile === undefined ? [] : idsIn(await readBeside(run, forFile, 'nodes', reading));
    if (forFile !== undefined && listed.length === 0) terminal.notice(`${forFile} has no ids.`);
    return writeWhileFinding(run, { ...finding, for: finding.for && [...ids, ...listed] });
  },
};
