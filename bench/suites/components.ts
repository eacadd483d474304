// From file to answer, beside the peers.
import { ccfComponents, gap, graphology, pythonPeer, scipy } from '../contenders.js';
import { type GraphName, graph } from '../graphs.js';
import { type Contender, race } from '../harness.js';
import { memory, ratio, seconds, table, timeOrMissing } from '../table.js';

const fastest = (path: string): Contender[] => [gap(path), scipy(path)];
const all = (path: string): Contender[] => [
  ...fastest(path),
  pythonPeer('igraph', 'igraph', 'components.py', 'igraph', path),
  pythonPeer('NetworKit', 'networkit', 'components.py', 'networkit', path),
];
/** The other peers index by id, or take minutes to map such ids. */
const forAnyIds = (path: string): Contender[] => [scipy(path, 'scipy-factorize')];

const RACES: [GraphName, (path: string) => Contender[]][] = [
  ['web-5M', all],
  ['web-51M', fastest],
  ['shuffled-web-5M', all],
  ['road-4M', all],
  ['wide-5M', forAnyIds],
  ['text-5M', forAnyIds],
  ['web-580k', (path) => [gap(path), graphology(path)]],
];

export function components(): void {
  const row = table(['graph', 'tool', 'whole process', 'against ccf', 'load', 'solve', 'peak memory'], 2);
  for (const [name, peers] of RACES) {
    const contenders = [ccfComponents(graph(name)), ...peers(graph(name))];
    const results = race(contenders);
    for (const [i, result] of results.entries()) {
      const against = i > 0 ? ratio(result, results[0]) : '';
      row(
        i > 0 ? '' : name,
        contenders[i].name,
        timeOrMissing(result),
        against,
        seconds(result?.load),
        seconds(result?.solve),
        memory(result),
      );
    }
  }
}
