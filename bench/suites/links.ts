// Link prediction beside the peers: by three steps, by each other metric against brute force, and against the graph libraries.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_METRIC, twoStepNames } from '../../src/links/plan.js';
import { pythonPeer } from '../contenders.js';
import { file, type GraphName, graph } from '../graphs.js';
import { type Contender, ccf, flags, race } from '../harness.js';
import { memory, printRaces, ratio, table, timeOrMissing } from '../table.js';

const TOP = ['--top', '100'];
const PER_NODE = ['--per-node'];
const rows = join(flags.dir, 'links.tsv');

const ours = (path: string, metric: string, mode: string[]): Contender => ({
  name: 'ccf',
  command: [...ccf, 'links', path, ...mode, '--metric', metric, '-o', rows],
  read: () => ({}),
});

function againstBruteForce(): void {
  const inputs: [name: string, path: string, modes: string[][], hasPeer: boolean][] = [
    ['web-5M', graph('web-5M'), [TOP, PER_NODE], true],
    ['rmat-4M', graph('rmat-4M'), [TOP, PER_NODE], true],
    ['dense.tsv', file('dense.tsv'), [TOP], true],
    ['tags.tsv', file('tags.tsv'), [PER_NODE], true],
    ['hubs.tsv', file('hubs.tsv'), [PER_NODE], true],
    ['hubs-1M.tsv', file('hubs-1M.tsv'), [PER_NODE], false],
    ['star-1M', graph('star-1M'), [TOP], false],
  ];
  const row = table(
    ['input', 'job', ...twoStepNames, 'brute force', `times as long as ${DEFAULT_METRIC}`, 'peak memory'],
    2,
  );
  for (const [name, path, modes, hasPeer] of inputs) {
    const peer = pythonPeer('sparse_dot_topn', 'pandas, pyarrow, sparse_dot_topn', 'links.py', 'topn', path, '10');
    const contenders = modes.flatMap((mode) => twoStepNames.map((metric) => ours(path, metric, mode)));
    const results = race(hasPeer ? [...contenders, peer] : contenders);
    const brute = results[contenders.length];
    for (const [i, mode] of modes.entries()) {
      const own = results.slice(i * twoStepNames.length, (i + 1) * twoStepNames.length);
      const usual = own[twoStepNames.indexOf(DEFAULT_METRIC)];
      const times = [...own.map(timeOrMissing), hasPeer ? timeOrMissing(brute) : ''];
      row(name, `\`${mode.join(' ')}\``, ...times, ratio(brute, usual), memory(usual));
    }
  }
}

/** The answer is the list of scores by common neighbours. */
function againstLibraries(): void {
  const races: [GraphName, peers: string[]][] = [
    ['web-5M', ['SciPy']],
    ['web-58k', ['NetworKit', 'NetworkX']],
  ];
  const scores = (): number[] =>
    readFileSync(rows, 'utf8')
      .trimEnd()
      .split('\n')
      .map((line) => Number(line.split('\t')[2]));
  const contendersOn = (path: string, peers: string[]): Contender[] => [
    { ...ours(path, 'common-neighbors', TOP), read: () => ({ answer: scores() }) },
    ...peers.map((peer) => pythonPeer(peer, peer.toLowerCase(), 'links.py', peer.toLowerCase(), path, TOP[1])),
  ];
  printRaces(races.map(([name, peers]) => [name, contendersOn(graph(name), peers)]));
}

/** The answer is the number of rows. */
function byThreeSteps(): void {
  const row = table(['input', 'job', 'tool', 'time', 'times as long as ccf', 'peak memory'], 3);
  const [path, top] = [file('visits.parquet'), '20'];
  const answer = (): number => readFileSync(rows, 'utf8').trimEnd().split('\n').length;
  const contenders = [
    { ...ours(path, 'nearest', ['--recommend', '--top', top]), read: () => ({ answer: answer() }) },
    pythonPeer('sparse_dot_topn', 'pyarrow, sparse_dot_topn', 'recommend.py', 'topn', path, top),
    pythonPeer('similaripy', 'pyarrow, similaripy', 'recommend.py', 'similaripy', path, top),
  ];
  const results = race(contenders);
  for (const [i, result] of results.entries()) {
    const [input, job, against] =
      i > 0 ? ['', '', ratio(result, results[0])] : ['visits.parquet', `\`--recommend --top ${top}\``, ''];
    row(input, job, contenders[i].name, timeOrMissing(result), against, memory(result));
  }
  const alone: [string, string, string[]][] = [
    ['web-5M', graph('web-5M'), TOP],
    ['rmat-4M', graph('rmat-4M'), TOP],
    ['dense.tsv', file('dense.tsv'), TOP],
    ['web-58k', graph('web-58k'), PER_NODE],
    ['star-1M', graph('star-1M'), PER_NODE],
  ];
  for (const [name, input, mode] of alone) {
    const [result] = race([ours(input, 'l3', mode)]);
    row(name, `\`${mode.join(' ')}\``, 'ccf', timeOrMissing(result), '', memory(result));
  }
}

export function links(): void {
  byThreeSteps();
  console.log();
  againstBruteForce();
  console.log();
  againstLibraries();
}
