import { checkLinksOptions, DEFAULT_METRIC, DEFAULT_TOP, type LinksOptions, metricNames } from '../links/options.js';
import { loadGraph } from '../read/index.js';
import { counted, since } from '../units.js';
import { linksTable } from '../write/tables.js';
import { type Command, toggle, usageError, valued } from './command.js';
import { INPUT_EPILOGUE, readAndTell, readFlags, readOptionsOf, runFlags, runOptionsOf } from './input.js';
import { Output, outputFlags } from './output.js';

export const links: Command = {
  name: 'links',
  operands: '<files..>',
  summary: 'Find the most likely missing links',
  flags: {
    Links: {
      metric: valued('How a pair is scored', { choices: metricNames, defaultDescription: DEFAULT_METRIC }),
      top: valued('How many links to find', { defaultDescription: String(DEFAULT_TOP) }),
      'per-node': toggle('Find that many for each node'),
      pairs: valued('Score the pairs in this file instead, in their order'),
      'log-base': valued('The base of the logarithm in adamic-adar', { defaultDescription: 'e' }),
    },
    Output: outputFlags,
    Input: readFlags,
    Running: runFlags,
  },
  examples: [
    ['edges.tsv --top 100', 'The 100 best links in the graph'],
    ['edges.tsv --metric jaccard --per-node --top 5 -o best.csv', 'Five suggestions for each node'],
    ['edges.tsv --pairs held-out.tsv', 'Score given pairs'],
  ],
  epilogue: INPUT_EPILOGUE,

  async run(args, terminal) {
    const running = runOptionsOf(args, terminal);
    const perNode = args.toggle('per-node') ?? false;
    const logBase = args.text('log-base') === 'e' ? Math.E : args.number('log-base');
    const options: LinksOptions = {
      ...running,
      metric: args.text('metric'),
      top: args.number('top'),
      perNode,
      logBase,
    };
    const pairsPath = args.text('pairs');
    checkLinksOptions({ ...options, pairs: pairsPath });
    const reading = { ...readOptionsOf(args), ...running };
    const { files } = args;
    if (pairsPath === '-' && [...files, reading.nodes].includes('-'))
      throw usageError('Standard input (-) can be read only once.');
    const output = new Output(args, terminal);

    const graph = await readAndTell(files, reading, terminal);
    const ids = graph.idKind === 'text' ? 'text' : undefined;
    const { encoding, comments, skipInvalid, missingOk, missingMark } = reading;
    const pairsOptions = {
      ...running,
      role: 'pairs',
      ids,
      encoding,
      comments,
      skipInvalid,
      missingOk,
      missingMark,
    } as const;
    const pairs = pairsPath === undefined ? undefined : await loadGraph([pairsPath], pairsOptions);
    for (const notice of pairs?.notices ?? []) terminal.notice(notice);

    const solving = performance.now();
    const result = await (await import('../links/index.js')).predictLinks(graph, { ...options, pairs });
    const solved = since(solving);
    const { metric, length, threads } = result;
    if (logBase !== undefined && metric !== 'adamic-adar') terminal.notice(`--log-base has no effect on ${metric}.`);
    terminal.say(
      pairs ? `scored ${counted(length, 'pair')} by ${metric}` : `found  ${counted(length, 'link')} by ${metric}`,
    );
    const writing = performance.now();
    await output.write(linksTable(pairs ?? graph, result, perNode), running);
    const summary = { links: length, metric, threads };
    await output.finish(graph, summary, { ...graph.reading.ms, links: solved, write: since(writing) });
  },
};
