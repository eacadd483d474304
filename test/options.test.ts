// The library honours an option or refuses it, and a flag means the same in each command that has it.
import { beforeAll, expect, test } from 'vitest';
import * as library from '../src/index.js';
import { output, pathOf, save, summary } from './support/files.js';

const ccf = { ...library };

beforeAll(() => {
  save('pairs.csv', 'a,b,score\n1,2,0.95\n2,3,0.5\n3,4,0.92\n4,5,0.91\n');
  save('truth.csv', 'id,cluster\n1,x\n2,x\n3,y\n4,y\n5,y\n');
  save('records.csv', 'id,name\n5,e\n1,a\n9,z\n');
});
const weighted = () => ccf.readGraph(pathOf('pairs.csv'), { weighted: true });

test('a limit applies to a graph that has kept its weights, in every call', async () => {
  const graph = await weighted();
  const limit = { minWeight: 0.9 };
  expect((await ccf.findClusters(graph, limit)).count).toBe(2);
  expect((await ccf.connectedComponents(graph, limit)).count).toBe(2);
  expect((await ccf.findPath(graph, 1, 5, limit)).connected).toBe(false);
  expect([...(await ccf.predictLinks(graph, limit))]).toMatchObject([{ node1: 3, node2: 5 }]);
  expect((await ccf.connectedComponents(graph)).count).toBe(1);
});

test('the options with which a graph was read may come again', async () => {
  const options = { minWeight: 0.9, nodes: pathOf('records.csv'), top: 3 };
  const graph = await ccf.readGraph(pathOf('pairs.csv'), options);
  expect((await ccf.connectedComponents(graph, options)).count).toBe(3);
});

test.each([
  ['findClusters', { maxClusterSize: 2 }, /no option maxClusterSize/],
  ['findClusters', { max_size: 2 }, /is spelled maxSize/],
  ['findClusters', { nodes: 'records.csv' }, /nodes would change the answer/],
  ['findClusters', { annotate: 'person' }, /A graph has no table/],
  ['findClusters', { thresholds: [0.5] }, /Use clustersByThreshold/],
  ['findClusters', { maxSize: '2' }, /--max-size must be/],
  ['connectedComponents', { maxSize: 2 }, /Use findClusters/],
  ['predictLinks', { bipartite: true }, /bipartite would change the answer/],
])('%s refuses %o', async (call, options, message) => {
  await expect(ccf[call](await weighted(), options)).rejects.toMatchObject({
    code: 'usage',
    message: expect.stringMatching(message),
  });
});

test.each(['components', 'cluster'])('%s takes --truth, --annotate and --thresholds', (command) => {
  expect(summary(`${command} pairs.csv --min-weight 0.9 --truth truth.csv`)).toMatchObject({
    quality: { f1: 1 },
    best: { threshold: 0.91 },
  });
  expect(output(`${command} pairs.csv --min-weight 0.9 --nodes records.csv --annotate group`)).toBe(
    'id,name,group\n5,e,3\n1,a,1\n9,z,9\n',
  );
  const { thresholds } = summary(`${command} pairs.csv --thresholds 0.4,0.9 --truth truth.csv`);
  expect(thresholds.map(({ largest, quality }) => [largest, quality.precision])).toEqual([
    [5, 0.4],
    [3, 1],
  ]);
});

test('rules hold at each threshold', async () => {
  const levels = await ccf.clustersByThreshold(await weighted(), [0.4, 0.94], { maxSize: 2 });
  expect(levels.map(({ threshold, count }) => [threshold, count])).toEqual([
    [0.4, 3],
    [0.94, 4],
  ]);
  expect(output('cluster pairs.csv --thresholds 0.4,0.94 --max-size 2 --output-format csv')).toBe(
    'node,cluster_0.4,cluster_0.94\n1,1,1\n2,1,1\n3,3,3\n4,3,4\n5,5,5\n',
  );
});
