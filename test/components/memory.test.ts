import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { parseSize } from '../../src/engine/units.js';
import { componentsFromFiles, connectedComponents, readGraph } from '../../src/index.js';
import { failure, load, output, pathOf, save, summary } from '../support/files.js';
import { integerGraphs, labelsIn, range, readCombined, tsvOf } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';

const pairsIn = (graph) => graph.connections.blocks.reduce((sum, block) => sum + block.length / 2, 0);

describe.each([1, 3])('on %i threads, edges that are combined as they are read', (threads) => {
  const read = (edges, options) => readCombined(save('g.txt', tsvOf(edges)), { threads, ...options });

  test('give the same labels under a tight budget, with either algorithm', async () => {
    const property = fc.asyncProperty(integerGraphs, fc.constantFrom('ccf', 'union-find'), async (few, algorithm) => {
      const edges = range(100).flatMap(() => few);
      const graph = await read(edges, { chunkBytes: 20_000, memory: 1_600_000 });
      expect(graph.stats.edges).toBe(edges.length);
      expect(await labelsIn(graph, { threads, algorithm })).toEqual(labelsOf(few));
    });
    await fc.assert(property, runs(12));
  });

  test('leave pairs in line with the nodes, though there is no giant component', async () => {
    const edges = range(200_000).map((i) => [i % 1000, (i % 1000) ^ 1]);
    const graph = await read(edges, { chunkBytes: 20_000, memory: 1_600_000 });
    expect(pairsIn(graph)).toBeLessThan(edges.length / 5);
    expect(await labelsIn(graph, { threads })).toEqual(labelsOf(edges.slice(0, 1000)));
  });

  test('move the star to the giant component, if it began elsewhere', async () => {
    const edges = [...range(5000).map(() => [5000, 5001]), ...range(200_000).map((i) => [i % 2999, (i * 7) % 3001])];
    const graph = await read(edges, { chunkBytes: 20_000, memory: 1_600_000 });
    expect([graph.connections.star.members, graph.nodes.count]).toEqual([3001, 3003]);
    expect(await labelsIn(graph, { threads })).toEqual(labelsOf(edges));
  });
});

describe('a graph larger than --memory', () => {
  beforeAll(() => output('generate web 10000 --passes 25 -o big.tsv'));

  test('gives the same output from a file and from a pipe', () => {
    const expected = output('components big.tsv');
    expect(output('components big.tsv --memory 16M --threads 2')).toBe(expected);
    expect(output('components - --memory 16M', { input: load('big.tsv') })).toBe(expected);
    expect(summary('components big.tsv --memory 16M').edges).toBe(summary('components big.tsv').edges);
  });

  test('keeps text ids, nodes without edges and earlier labels', () => {
    save('n.txt', 'id\nalone\n');
    save('old.tsv', 'x\tx\ny\tx\n');
    const args = 'components big.tsv --nodes n.txt --labels old.tsv';
    expect(output(`${args} --memory 16M`)).toBe(output(args));
  });

  test.each(['components --edges', 'components --algorithm ccf-set', 'links', 'stats'])(
    'is refused by %s, with the amount',
    (command) => {
      expect(failure(`${command} big.tsv --memory 16M`)).toMatch(
        /needs \d+(\.\d)?M of memory or more, but the budget is 16M/,
      );
    },
  );
});

test('edges that were still being combined at the end count against the budget too', () => {
  const rows = range(1_200_000).map((i) => [i % 200_000, 200_000 + (i % 200_000)]);
  save('pairs.tsv', tsvOf(rows));
  expect(summary('components pairs.tsv --memory 50M --threads 2').components).toBe(200_000);
});

test('too many nodes are refused, with the amount', () => {
  output('generate chain 600000 -o chain.tsv');
  expect(failure('components chain.tsv --memory 8M')).toMatch(/job needs \d+(\.\d)?M/);
  output('generate chain 600000 --shuffle -o chain.tsv');
  expect(failure('components chain.tsv --memory 8M')).toMatch(/so far needs \d+(\.\d)?M/);
});

test('a published variant stops before it passes the budget, and names the way out', () => {
  output('generate chain 20000 -o path.tsv');
  expect(failure('components path.tsv --algorithm ccf-offline --memory 64M')).toMatch(
    /Round \d+ needs .* → .* → .*--algorithm ccf/,
  );
  expect(summary('components path.tsv --memory 64M').components).toBe(1);
});

describe('the budget that a refusal names is enough for the whole job', () => {
  const ids = range(400_000).map((i) => BigInt.asUintN(63, BigInt(i + 1) * 0x9e3779b97f4a7c15n));
  beforeAll(() => save('wide.tsv', tsvOf(range(ids.length / 2).map((i) => ids.slice(2 * i, 2 * i + 2)))));

  test.each([
    ['labelling', componentsFromFiles],
    ['keeping the edges', async (path, options) => connectedComponents(await readGraph(path, options), options)],
  ])('of %s', async (_, run) => {
    const within = (memory) => run(pathOf('wide.tsv'), { memory, threads: 2, chunkBytes: 2 ** 17 });
    const { message } = await within(2 ** 24).catch((error) => error);
    const [, size, share] = /needs (\S+) .* from (\d+)% of the input/.exec(message);
    expect(Number(share)).toBeLessThan(50);
    expect((await within(parseSize(size))).count).toBe(ids.length / 2);
    await expect(within(parseSize(size) / 2)).rejects.toMatchObject({ code: 'memory' });
  });
});
