// ccf on Spark, beside a mere scan, plain CCF and GraphFrames on the same Spark. Each runs once.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { ccfComponents, hasPython, unchecked } from '../contenders.js';
import { type GraphName, graph } from '../graphs.js';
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
    for (const [, node, label] of readFileSync(join(labels, part), 'latin1').matchAll(/^(.+)\t(.+)$/gm)) {
      if (node !== label) members.set(label, (members.get(label) ?? 0) + 1);
    }
  }
  const sizes = [...members.values()];
  return {
    answer: [sizes.reduce((sum, size) => sum + size, 0), 1 + sizes.reduce((most, size) => Math.max(most, size), 0)],
  };
}

export function spark(): void {
  const hasSpark = spawnSync('spark-submit', ['--version']).status === 0;
  const jars = flags['graphframes-jars'];
  const onSpark = (name: string, command: string[] | undefined): Contender => ({
    name,
    command: hasSpark ? command : undefined,
    prepare: () => rmSync(folder, { recursive: true, force: true }),
    read: answerInParts,
  });
  const ours = (path: string, ...args: string[]): Contender =>
    onSpark(`\`${['ccf spark', ...args].join(' ')}\``, [...ccf, 'spark', path, labels, ...args, '--', ...SPARK_ARGS]);
  const peer = (path: string, mode: string, ...more: string[]): string[] => [
    ...['spark-submit', ...SPARK_ARGS, '--conf', 'spark.log.level=ERROR', ...more],
    ...[peerScript('spark_components.py'), mode, path, folder],
  ];
  const scan = (path: string, mode: string): Contender =>
    unchecked(onSpark('Spark, only listing the distinct ids', peer(path, mode)));
  const races: [GraphName, (path: string) => Contender[]][] = [
    ['text-5M', (path) => [scan(path, 'text-ids')]],
    ['web-51M', (path) => [scan(path, 'integer-ids')]],
    [
      'web-5M',
      (path) => [
        ours(path, '--partitions', '8', '--finish-below', '1000'),
        onSpark('plain CCF with DataFrames', peer(path, 'dataframe')),
        onSpark(
          'GraphFrames',
          jars && hasPython('graphframes') ? peer(path, 'graphframes', '--jars', jars) : undefined,
        ),
      ],
    ],
    // On web-5M it would take most of an hour.
    ['web-58k', (path) => [onSpark('plain CCF with RDDs', peer(path, 'rdd'))]],
  ];
  const row = table(['input', 'tool', 'time', 'times as long as `ccf spark`'], 2);
  for (const [name, others] of races) {
    const path = graph(name);
    const alone = {
      ...ccfComponents(path, '-o', join(flags.dir, 'labels.tsv')),
      name: '`ccf components`, without Spark',
    };
    const contenders = [ours(path), ...others(path), alone];
    const results = race(contenders, 1);
    for (const [i, result] of results.entries())
      row(i === 0 ? name : '', contenders[i].name, timeOrMissing(result), i > 0 ? ratio(result, results[0]) : '');
  }
}
