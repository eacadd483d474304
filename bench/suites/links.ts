// The top 100 links, beside the peers. The answer is the list of scores by common neighbours.
import { metricNames } from '../../src/links/options.js';
import { pythonPeer } from '../contenders.js';
import { type GraphName, graph } from '../graphs.js';
import { type Contender, ccf, race } from '../harness.js';
import { memory, ratio, table, timeOrMissing } from '../table.js';

const TOP = '100';

const scoresIn = (stdout: string): number[] =>
  stdout
    .trimEnd()
    .split('\n')
    .map((line) => Number(line.split('\t')[2]));

const ours = (path: string, metric: string): Contender => ({
  name: `ccf, ${metric}`,
  command: [...ccf, 'links', path, '--top', TOP, '--metric', metric],
  read: (stdout) => ({ answer: metric === 'common-neighbors' ? scoresIn(stdout) : undefined }),
});

const RACES: [GraphName, metrics: string[], peers: string[]][] = [
  ['web-5M', metricNames, ['SciPy']],
  ['star-1M', metricNames, []],
  ['web-580k', ['common-neighbors'], ['SciPy', 'NetworKit']],
  ['web-58k', ['common-neighbors'], ['NetworkX']],
];

export function links(): void {
  const row = table(['input', 'tool', 'time', 'times as fast as the first peer', 'peak memory'], 2);
  for (const [name, metrics, peers] of RACES) {
    const path = graph(name);
    const peerOf = (peer: string): Contender =>
      pythonPeer(`${peer}, common-neighbors`, peer.toLowerCase(), 'links.py', peer.toLowerCase(), path, TOP);
    const contenders = [...metrics.map((metric) => ours(path, metric)), ...peers.map(peerOf)];
    const results = race(contenders);
    for (const [i, result] of results.entries()) {
      const against = i < metrics.length ? ratio(results[metrics.length], result) : '';
      row(i > 0 ? '' : name, contenders[i].name, timeOrMissing(result), against, memory(result));
    }
  }
}
