// Link prediction beside the peers: by each metric against brute force, and then against the graph libraries.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_METRIC, metricNames } from '../../src/links/plan.js';
import { pythonPeer } from '../contenders.js';
import { file, type GraphName, graph } from '../graphs.js';
import { type Contender, ccf, flags, race } from '../harness.js';
import { memory, ratio, table, timeOrMissing } from '../table.js';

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
    ['input', 'job', ...metricNames, 'brute force', `times as long as ${DEFAULT_METRIC}`, 'peak memory'],
    2,
  );
  for (const [name, path, modes, hasPeer] of inputs) {
    const peer = pythonPeer('sparse_dot_topn', 'pandas, pyarrow, sparse_dot_topn', 'links.py', 'topn', path, '10');
    const contenders = modes.flatMap((mode) => metricNames.map((metric) => ours(path, metric, mode)));
    const results = race(hasPeer ? [...contenders, peer] : contenders);
    const brute = results[contenders.length];
    for (const [i, mode] of modes.entries()) {
      const own = results.slice(i * metricNames.length, (i + 1) * metricNames.length);
      const usual = own[metricNames.indexOf(DEFAULT_METRIC)];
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
  const row = table(['input', 'tool', 'time', 'times as long as ccf', 'peak memory'], 2);
  for (const [name, peers] of races) {
    const path = graph(name);
    const contenders = [
      { ...ours(path, 'common-neighbors', TOP), read: () => ({ answer: scores() }) },
      ...peers.map((peer) => pythonPeer(peer, peer.toLowerCase(), 'links.py', peer.toLowerCase(), path, TOP[1])),
    ];
    const results = race(contenders);
    for (const [i, result] of results.entries()) {
      const against = i > 0 ? ratio(result, results[0]) : '';
      row(i > 0 ? '' : name, contenders[i].name, timeOrMissing(result), against, memory(result));
    }
  }
}

export function links(): void {
  againstBruteForce();
  console.log();
  againstLibraries();
}
