import { counted, formatTime, parseSize, usageError } from '../engine/index.js';
import { mostSharedOf } from '../graph/index.js';
import { planReading } from '../read/plan.js';
import type { JobEvent } from '../spark/submit.js';
import { planWriting } from '../write/index.js';
import { type Command, toggle, valued } from './command.js';
import { flagsOf, optionsOf, quietFlag, readFlags } from './options.js';
import { graphFacts, printJson } from './output.js';
import { jobFlags, linksOf } from './spark-jobs.js';
import { printFiles, printSize } from './summary.js';
import { terminal } from './terminal.js';

const DEFAULT_MEMORY = '2G';

type Events = { [E in JobEvent as E['event']]?: E };

function printEvent(event: JobEvent): void {
  const listed = (versions: Record<string, string>): string =>
    Object.entries(versions)
      .map((entry) => entry.join(' '))
      .join(', ');
  if (event.event === 'start') terminal.say(`on     ${listed(event.versions)} (at least ${listed(event.oldest)})`);
  if (event.event === 'searched')
    terminal.say(
      `search ${event.subgraphs > 0 ? counted(event.subgraphs, 'subgraph') : 'the whole graph'}, in ${counted(event.tasks, 'task')}`,
    );
  if (event.event === 'round')
    terminal.say(
      `round  ${event.number} on ${counted(event.partitions, 'partition')} left ${counted(event.pairs, 'pair')}`,
    );
  if (event.event !== 'read') return;
  printFiles(event.stats);
  for (const notice of event.stats.notices) terminal.notice(notice);
}

export const spark: Command = {
  name: 'spark',
  operands: '<in> <out>',
  summary: 'Label components or find links on an Apache Spark cluster',
  flags: {
    Job: jobFlags,
    Cluster: {
      master: valued("Spark's master URL", { defaultDescription: "spark-submit's" }),
      partitions: valued('How many engine processes share the input', { defaultDescription: 'by cores and --memory' }),
      'finish-below': valued('One executor finishes a remainder of at most this many pairs', {
        defaultDescription: 'what fits --memory',
      }),
      memory: {
        ...flagsOf('memory').memory,
        describe: "The budget of each engine process, outside Spark's heap",
        defaultDescription: DEFAULT_MEMORY,
      },
      node: valued('The path of Node on the executors', { defaultDescription: 'node' }),
      verbose: toggle("Show Spark's own log"),
      json: toggle('Print a summary as JSON on standard output'),
      ...quietFlag,
    },
    Output: {
      'output-format': valued('The format of the part files', {
        choices: ['tsv', 'parquet'],
        defaultDescription: 'tsv',
      }),
      overwrite: toggle('Replace an earlier result in <out>'),
    },
    ...readFlags(['keys', 'maxKeySize', 'labels']),
  },
  examples: [
    ["edges.tsv labels --master 'local[*]'", 'Try it on this machine'],
    ['s3a://data/pairs s3a://data/clusters --min-weight 0.9 --output-format parquet', 'Cluster scored pairs'],
    ['edges links --job links --per-node --top 5', 'Five suggestions for each node'],
    ['hdfs:///edges hdfs:///labels --master yarn -- --num-executors 50', 'Arguments after -- go to spark-submit'],
  ],
  epilogue:
    '<in> is a file, a folder or a glob at any path that Spark reads, and <out> becomes a folder of part files.',

  async run(args) {
    const options = optionsOf(args);
    const links = linksOf(args, options);
    const [input, output, ...surplus] = args.operands;
    if (!input || !output || surplus.length > 0) throw usageError('Give one input path and one output folder.');
    const master = args.text('master');
    if (
      process.env.SPARK_REMOTE ||
      master?.startsWith('sc:') ||
      args.rest.some((arg) => /^(--remote|spark\.remote=|spark\.api\.mode=connect)/.test(arg))
    )
      throw usageError(
        "ccf spark needs the driver's own JVM, which Spark Connect does not give. Unset SPARK_REMOTE, and name a --master.",
      );
    const verbose = args.toggle('verbose');
    const plan = planReading(options);
    if (plan.numbersRows || plan.sharedRows.byKey.length > 0)
      throw usageError('On Spark, --keys needs --source, and --max-key-size takes one limit for all keys.');
    if ([input, ...plan.nodes.map(({ path }) => path), plan.labels].includes('-'))
      throw usageError('A cluster cannot read standard input.');
    const settings = {
      input,
      output,
      outputFormat: args.text('output-format') ?? 'tsv',
      overwrite: args.toggle('overwrite') ?? false,
      partitions: args.wholeNumber('partitions', 1),
      finishBelow: args.wholeNumber('finish-below', 0),
      memory: options.memory ?? parseSize(DEFAULT_MEMORY),
      node: args.text('node'),
      read: options,
      links,
    };
    if (!args.has('output-format') && planWriting(output).format !== 'tsv')
      terminal.notice(`${output} gets TSV, whatever its name says. For Parquet, say --output-format parquet.`);
    const sparkArgs = [
      ...(master ? ['--master', master] : []),
      ...(verbose ? [] : ['--conf', 'spark.log.level=ERROR']),
      ...args.rest,
    ];
    const events: Events = {};
    const rounds: { partitions: number; pairs: number }[] = [];
    const onEvent = (event: JobEvent): void => {
      Object.assign(events, { [event.event]: event });
      if (event.event === 'round') rounds.push({ partitions: event.partitions, pairs: event.pairs });
      printEvent(event);
    };
    const onLog = verbose ? (line: string) => process.stderr.write(`${line}\n`) : undefined;
    await (await import('../spark/submit.js')).submit(settings, sparkArgs, { onEvent, onLog });

    const { read, keys, searched, found } = events;
    const total = Math.round(performance.now());
    if (!read || !found) {
      terminal.notice(
        'the driver runs in the cluster, so its log has the summary, and Spark tells whether it wrote its result.',
      );
      return args.toggle('json') ? printJson({ ms: { total } }) : undefined;
    }
    const sharedValues = keys && {
      mostShared: mostSharedOf(keys.leaders.map((key) => ({ ...key, ignored: key.rows > plan.sharedRows.most }))),
      ignored: keys.ignored,
    };
    const graph = { nodes: { count: found.nodes, ids: { kind: read.idKind } }, stats: read.stats, sharedValues };
    printSize(graph, plan);
    const { components = 0, links: rows = found.nodes } = found;
    terminal.say(`found  ${links ? `${counted(rows, 'link')} by ${links.metric}` : counted(components, 'component')}`);
    terminal.say(`wrote  ${counted(rows, 'row')} to ${output}`);
    terminal.say(`took   ${formatTime(total)} on ${counted(read.partitions, 'partition')}, with Spark's start`);
    const { partitions } = read;
    const facts = links
      ? { links: rows, metric: links.metric, partitions, subgraphs: searched?.subgraphs, tasks: searched?.tasks }
      : { components, partitions, rounds };
    if (args.toggle('json')) await printJson({ ...graphFacts(graph), ...facts, ms: { total } });
  },
};
