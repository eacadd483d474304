import { formatCount } from '../units.js';
import { type Command, type Flags, toggle, usageError, valued } from './command.js';
import { memoryOf, quietFlag, readFlags, readOptionsOf } from './input.js';

const DEFAULT_FINISH_BELOW = 10_000_000;
const DEFAULT_MEMORY = '2G';
const READ_FLAGS = ['delimiter', 'header', 'comments', 'source', 'target', 'ids', 'skip-invalid'];

const allReadFlags: Flags = Object.assign({}, ...Object.values(readFlags()));
const sparkReadFlags: Flags = Object.fromEntries(READ_FLAGS.map((name) => [name, allReadFlags[name]]));

export const spark: Command = {
  name: 'spark',
  operands: '<in> <out>',
  summary: 'Label components on an Apache Spark cluster',
  flags: {
    Cluster: {
      master: valued("Spark's master URL", { defaultDescription: "spark-submit's" }),
      partitions: valued('How many engine processes share the input', { defaultDescription: "Spark's splits" }),
      'finish-below': valued('One executor finishes a remainder of at most this many pairs', {
        defaultDescription: formatCount(DEFAULT_FINISH_BELOW),
      }),
      memory: valued("The budget of each engine process, outside Spark's heap", { defaultDescription: DEFAULT_MEMORY }),
      node: valued('The path of Node on the executors', { defaultDescription: 'node' }),
      verbose: toggle("Show Spark's own log"),
      ...quietFlag,
    },
    Output: {
      'output-format': valued('The format of the part files', {
        choices: ['tsv', 'parquet'],
        defaultDescription: 'tsv',
      }),
      overwrite: toggle('Replace an earlier result in <out>'),
    },
    Input: sparkReadFlags,
  },
  examples: [
    ["edges.tsv labels --master 'local[*]'", 'Try it on this machine'],
    ['hdfs:///edges hdfs:///labels --master yarn -- --num-executors 50', 'Arguments after -- go to spark-submit'],
  ],
  epilogue: '<in> is delimited text or Parquet at any path that Spark reads, and <out> becomes a folder of part files.',

  async run(args) {
    const [input, output, ...surplus] = args.operands;
    if (!input || !output || surplus.length > 0) throw usageError('Give one input path and one output folder.');
    memoryOf(args);
    const master = args.text('master');
    const settings = {
      input,
      output,
      outputFormat: args.text('output-format') ?? 'tsv',
      overwrite: args.toggle('overwrite') ?? false,
      partitions: args.wholeNumber('partitions', 1),
      finishBelow: args.wholeNumber('finish-below', 0) ?? DEFAULT_FINISH_BELOW,
      memory: args.text('memory') ?? DEFAULT_MEMORY,
      node: args.text('node'),
      quiet: args.toggle('quiet') ?? false,
      read: readOptionsOf(args),
    };
    const sparkArgs = [
      ...(master ? ['--master', master] : []),
      ...(args.toggle('verbose') ? [] : ['--conf', 'spark.log.level=OFF']),
      ...args.rest,
    ];
    await (await import('../spark/submit.js')).submit(settings, sparkArgs);
  },
};
