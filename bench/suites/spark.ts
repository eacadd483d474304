// ccf on Spark, beside a mere scan, plain CCF, GraphFrames and a self-join on the same Spark. Each runs once.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { ccfComponents, hasPython, unchecked } from '../contenders.js';
import { type GraphName, graph } from '../graphs.js';
import { type Contender, ccf, flags, peerScript, type Report } from '../harness.js';
import { printRaces } from '../table.js';

const folder = join(flags.dir, 'spark');
const result = join(folder, 'labels');
const rows = join(flags.dir, 'rows.tsv');
/** Spark's default of 200 shuffle partitions would slow the peers down on one machine. */
const SPARK_ARGS = [
  '--master',
  'local[*]',
  '--driver-memory',
  '8g',
  '--conf',
  `spark.sql.shuffle.partitions=${4 * availableParallelism()}`,
];

const textsOfParts = (): string[] =>
  readdirSync(result)
    .filter((name) => name.startsWith('part-'))
    .sort()
    .map((name) => readFileSync(join(result, name), 'latin1'));

/** The answer in a folder of labels. Those need not be ids, unless the folder leaves out the roots. */
function answerInLabels(hasRoots: boolean): Report {
  const members = new Map<string, number>();
  for (const text of textsOfParts()) {
    for (const [, label] of text.matchAll(/\t(.+)$/gm)) {
      members.set(label, (members.get(label) ?? -Number(hasRoots)) + 1);
    }
  }
  const sizes = [...members.values()];
  return {
    answer: [sizes.reduce((sum, size) => sum + size, 0), 1 + sizes.reduce((most, size) => Math.max(most, size), 0)],
  };
}

const [withRoots, withoutRoots] = [() => answerInLabels(true), () => answerInLabels(false)];

let isInstalled: boolean | undefined;

function onSpark(name: string, command: string[] | undefined, read = withRoots): Contender {
  isInstalled ??= spawnSync('spark-submit', ['--version']).status === 0;
  const prepare = (): void => rmSync(folder, { recursive: true, force: true });
  return { name, command: isInstalled ? command : undefined, prepare, read };
}

const ours = (path: string, args: string[] = [], read = withRoots): Contender =>
  onSpark(
    `\`${['ccf spark', ...args].join(' ')}\``,
    [...ccf, 'spark', path, result, ...args, '--', ...SPARK_ARGS],
    read,
  );

const SUBMIT = ['spark-submit', ...SPARK_ARGS, '--conf', 'spark.log.level=ERROR'];

function components(): void {
  const jars = flags['graphframes-jars'];
  const peer = (path: string, mode: string, ...more: string[]): string[] => [
    ...[...SUBMIT, ...more],
    ...[peerScript('spark_components.py'), mode, path, folder],
  ];
  const scan = (path: string, mode: string): Contender =>
    unchecked(onSpark('Spark, only listing the distinct ids', peer(path, mode)));
  const graphFrames = (path: string, algorithm: string): Contender =>
    onSpark(
      `GraphFrames, \`${algorithm}\``,
      jars && hasPython('graphframes') ? peer(path, algorithm, '--jars', jars) : undefined,
    );
  const beside = (name: GraphName, others: (path: string) => Contender[]): [string, Contender[]] => {
    const path = graph(name);
    const alone = { ...ccfComponents(path, '-o', rows), name: '`ccf components`, without Spark' };
    return [name, [ours(path), ...others(path), alone]];
  };
  const races = [
    beside('text-5M', (path) => [scan(path, 'text-ids')]),
    beside('web-51M', (path) => [scan(path, 'integer-ids')]),
    beside('web-5M', (path) => [
      ours(path, ['--partitions', '8', '--finish-below', '1000']),
      onSpark('plain CCF with DataFrames', peer(path, 'dataframe'), withoutRoots),
      ...['two_phase', 'randomized_contraction', 'graphx'].map((algorithm) => graphFrames(path, algorithm)),
    ]),
    // On web-5M it would take most of an hour.
    beside('web-58k', (path) => [onSpark('plain CCF with RDDs', peer(path, 'rdd'), withoutRoots)]),
  ];
  printRaces(races, true);
}

/** The answer is the rows themselves. */
function links(): void {
  const search = ['--metric', 'common-neighbors', '--top', '100'];
  const read = (): Report => ({ answer: textsOfParts().join('') });
  const contenders = (path: string): Contender[] => [
    ours(path, ['--job', 'links', ...search], read),
    ours(path, ['--job', 'links', ...search, '--memory', '200M'], read),
    onSpark('a self-join with DataFrames', [...SUBMIT, peerScript('spark_links.py'), path, '100', result], read),
    {
      name: '`ccf links`, without Spark',
      command: [...ccf, 'links', path, ...search, '-o', rows],
      read: () => ({ answer: readFileSync(rows, 'latin1') }),
    },
  ];
  printRaces([['web-5M', contenders(graph('web-5M'))]], true);
}

export function spark(): void {
  components();
  console.log();
  links();
}
