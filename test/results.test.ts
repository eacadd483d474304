// What the library's results can do, and that it reads options as the command line does.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  componentsByThreshold,
  componentsFromFiles,
  connectedComponents,
  evaluateLinks,
  findPath,
  graphFromEdges,
  readGraph,
  writeResult,
} from '../src/index.js';
import { load, output, pathOf, save } from './support/files.js';
import { integerGraphs, range, tsvOf } from './support/graphs.js';
import { labelsOf } from './support/oracle.js';
import { runs } from './support/runs.js';

async function written(result, name = 'out.csv', options = {}) {
  await writeResult(result, pathOf(name), options);
  return load(name);
}

describe('thresholds', () => {
  const file = save('w.csv', '1,2,0.9\n3,4,0.1\n5,6,1\n');

  test.each([
    [{ maxWeight: 0.99 }, '--max-weight 0.99'],
    [{ distances: true }, '--distances'],
    [{ distances: true, minWeight: 0.2 }, '--distances --min-weight 0.2'],
  ])('mean with %o what they mean with %s', async (options, flags) => {
    const levels = await componentsByThreshold(await readGraph(file, { weighted: true, ...options }), [0.5]);
    expect(await written(levels, 'out.tsv')).toBe(output(`components w.csv --thresholds 0.5 ${flags}`));
  });

  test('stay lower limits beside maxWeight', async () => {
    const [level] = await componentsByThreshold(await readGraph(file, { weighted: true, maxWeight: 0.99 }), [0.5]);
    expect([2, 4, 6].map((id) => level.componentOf(id))).toEqual([1, 4, 6]);
  });

  test('are reached by a 32-bit weight of the same digits', async () => {
    const graph = await graphFromEdges([[1, 2]], { weights: Float32Array.of(0.9) });
    expect((await componentsByThreshold(graph, [0.9, 0.9001])).map(({ count }) => count)).toEqual([1, 2]);
    expect((await findPath(graph, 1, 2)).weakest).toBe(0.9);
  });

  test('can be written in any selection and order, but not from two graphs', async () => {
    const read = async () => componentsByThreshold(await readGraph(file, { weighted: true }), [0.05, '0.50', 0.95]);
    const levels = await read();
    expect(await written(levels.slice(0, 2), 'out.tsv')).toBe(output('components w.csv --thresholds 0.05,0.50'));
    expect(await written([levels[2], levels[1]])).toMatch(/^node,component_0.95,component_0.50\n1,1,1\n2,2,1\n/);
    await expect(written([levels[0], (await read())[1]])).rejects.toThrow(/of one graph/);
    await expect(written([levels[0], levels[0]])).rejects.toThrow(/twice/);
  });
});

describe('graphFromEdges', () => {
  test('takes a limit that is undefined as none', async () => {
    expect((await graphFromEdges([[1, 2]], { weights: [1], minWeight: undefined })).edges).toBe(1);
  });

  test.each([
    [{ sources: null, targets: [] }, {}, /sources and targets as two arrays/],
    [{ sources: [1] }, {}, /sources and targets as two arrays/],
    [Int32Array.of(1, 2, 3, 4), { weights: [1] }, /has 2 edges but 1 weight\./],
    [Int32Array.of(1, 2), { weights: [1, 2] }, /has 1 edge but 2 weights\./],
    [Int32Array.of(1, 2), { weights: 5 }, /weights must be an array/],
  ])('refuses %o with %o in its own words', async (edges, options, message) => {
    await expect(graphFromEdges(edges, options)).rejects.toMatchObject({
      code: 'usage',
      message: expect.stringMatching(message),
    });
  });
});

describe('componentsFromFiles', () => {
  test.each([1, 3])('gives the labels and members of a breadth-first search on %i threads', (threads) =>
    fc.assert(
      fc.asyncProperty(integerGraphs, async (edges) => {
        const components = await componentsFromFiles(save('g.tsv', tsvOf(edges)), { threads });
        const expected = labelsOf(edges);
        expect(await written(components, 'out.tsv')).toBe(tsvOf(expected));
        expect([components.graph.nodes, components.graph.edges]).toEqual([expected.length, edges.length]);
        for (const [id, label] of expected.slice(-3))
          expect(components.membersOf(id)).toEqual(expected.flatMap(([own, other]) => (other === label ? own : [])));
        expect(components.membersOf('unknown')).toBeUndefined();
      }),
      runs(20),
    ),
  );

  test('labels a file whose edges do not fit the budget, and says that it has none to write', async () => {
    const file = save('dense.tsv', tsvOf(range(2000).map((i) => [i, i ^ 1])).repeat(300));
    const options = { memory: 8e6 };
    await expect(readGraph(file, options)).rejects.toMatchObject({ code: 'memory' });
    const components = await componentsFromFiles(file, options);
    expect([components.count, components.membersOf(7)]).toEqual([1000, [6, 7]]);
    await expect(written(components, 'out.csv', { edges: true })).rejects.toThrow(/Use readGraph/);
    await expect(connectedComponents(components.graph)).rejects.toThrow(/must be a Graph/);
  });

  test('takes records with keys', async () => {
    const file = save('people.csv', 'id,email\na,x\nb,y\nc,x\n');
    expect((await componentsFromFiles(file, { source: 'id', keys: 'email' })).membersOf('c')).toEqual(['a', 'c']);
  });
});

test.each(['csv', 'jsonl'])('an evaluation is written as the command line writes it, as %s', async (format) => {
  output('generate web 500 -o web.tsv');
  const evaluation = await evaluateLinks(await readGraph(pathOf('web.tsv')), { holdout: 0.1 });
  expect(await written(evaluation, `out.${format}`)).toBe(
    output(`links web.tsv --holdout 0.1 --output-format ${format}`),
  );
});

test('nodes know the range of each source and side', async () => {
  const file = save('s.csv', 'd1,i1,d2,i2\ncrm,1,web,1\ncrm,2,a:b,7\ncrm2,1,web,2\n');
  const sourcesWith = async (options) =>
    (await readGraph(file, options)).parts.nodes.sources().map(({ name, from, to }) => `${name} ${from}-${to}`);
  expect(await sourcesWith({ source: 'd1,i1', target: 'd2,i2' })).toEqual([
    'a:b 0-1',
    'crm2 1-2',
    'crm 2-4',
    'web 4-6',
  ]);
  expect(await sourcesWith({ source: 'i1', target: 'i2', bipartite: true })).toEqual(['i1 0-2', 'i2 2-5']);
  expect(await sourcesWith({ source: 'd1', target: 'd2' })).toEqual([]);
});

test('a graph shows its figures as JSON, and not its arrays', async () => {
  const { graph } = await componentsFromFiles(save('g.csv', 'from,to\na,b\n'));
  expect(JSON.stringify(graph)).toBe('{"nodes":2,"edges":1,"idKind":"text","notices":[]}');
});
