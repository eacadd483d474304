// ccf on Spark, beside plain CCF and GraphFrames on the same Spark. Each takes minutes, and runs once.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { ccfComponents, hasPython } from '../contenders.js';
import { graph } from '../graphs.js';
import { type Contender, ccf, flags, peerScript, type Report, race } from '../harness.js';
import { ratio, table, timeOrMissing } from '../table.js';

const folder = join(flags.dir, 'spark');
const labels = join(folder, 'labels');
/** Spark's default of 200 shuffle partitions would slow the peers down on one machine. */
const SPARK_ARGS = [
  '--master',
  'local[*]',
  '--driver-memory',
  '8g',
  '--conf',
  `spark.sql.shuffle.partitions=${4 * availableParallelism()}`,
];

/** The answer in a folder of labels, which may leave out the roots. */
function answerInParts(): Report {
  const members = new Map<string, number>();
  for (const part of readdirSync(labels).filter((name) => name.startsWith('part-'))) {
    for (const [, node, label] of readFileSync(join(labels, part), 'latin1').matchAll(/^(\d+)\t(\d+)$/gm)) {
      if (node !== label) members.set(label, (members.get(label) ?? 0) + 1);
    }
  }
  const sizes = [...members.values()];
  return {
    answer: [sizes.reduce((sum, size) => sum + size, 0), 1 + sizes.reduce((most, size) => Math.max(most, size), 0)],
  };
}

export function spark(): void {
  const path = graph('web-5M');
  const hasSpark = spawnSync('spark-submit', ['--version']).status === 0;
  const onSpark = (name: string, command: string[] | undefined): Contender => ({
    name,
    command: hasSpark ? command : undefined,
    prepare: () => rmSync(folder, { recursive: true, force: true }),
    read: answerInParts,
  });
  const peer = (mode: string, ...more: string[]): string[] => [
    ...['spark-submit', ...SPARK_ARGS, '--conf', 'spark.log.level=ERROR', ...more],
    ...[peerScript('spark_components.py'), mode, path, folder],
  ];
  const jars = flags['graphframes-jars'];
  const contenders = [
    onSpark('`ccf spark`', [...ccf, 'spark', path, labels, '--', ...SPARK_ARGS]),
    onSpark('`ccf spark --partitions 8 --finish-below 1000`', [
      ...ccf,
      'spark',
      path,
      labels,
      '--partitions',
      '8',
      '--finish-below',
      '1000',
      '--',
      ...SPARK_ARGS,
    ]),
    onSpark('plain CCF with DataFrames', peer('dataframe')),
    onSpark('plain CCF with RDDs', peer('rdd')),
    onSpark('GraphFrames', jars && hasPython('graphframes') ? peer('graphframes', '--jars', jars) : undefined),
    { ...ccfComponents(path, '-o', join(flags.dir, 'labels.tsv')), name: '`ccf components -o`, without Spark' },
  ];
  const row = table(['web-5M', 'whole process', 'against `ccf spark`'], 1);
  const results = race(contenders, 1);
  for (const [i, result] of results.entries())
    row(contenders[i].name, timeOrMissing(result), i > 0 ? ratio(result, results[0]) : '');
}
