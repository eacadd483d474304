import { spawnSync } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import * as library from '../src/index.js';
import { load, output, pathOf, save } from './support/files.js';
import { graphs, labelsIn } from './support/graphs.js';
import { runs } from './support/runs.js';

const { CcfError, componentsByThreshold, connectedComponents, graphFromEdges, predictLinks, readGraph } = library;

beforeAll(() => output('generate web 100000 -o web.tsv'));

test('the public names are these, and no more', () => {
  expect(Object.keys(library).sort()).toEqual([
    'CcfError',
    'clustersByThreshold',
    'componentsByThreshold',
    'componentsFromFiles',
    'connectedComponents',
    'evaluateLinks',
    'evaluatePerNode',
    'findClusters',
    'findPath',
    'graphFromEdges',
    'predictLinks',
    'readGraph',
    'summarizeComponents',
    'writeResult',
  ]);
});

test.each([
  [
    'pairs',
    [
      [5, 7n],
      [7, 2 ** 40],
    ],
  ],
  [
    'an iterator',
    new Map([
      [5, 7],
      [7, 2 ** 40],
    ]).entries(),
  ],
  ['a flat array', Float64Array.of(5, 7, 7, 2 ** 40)],
  ['columns', { sources: Int32Array.of(5, 7), targets: BigInt64Array.of(7n, 2n ** 40n) }],
])('graphFromEdges takes %s', async (_, edges) => {
  expect(await labelsIn(await graphFromEdges(edges))).toEqual([
    [5, 5],
    [7, 5],
    [2 ** 40, 5],
  ]);
});

test.each([
  [
    [
      [1, 2],
      [3, 0.5],
    ],
    'input',
    /edges:2: the id 0.5/,
  ],
  [[[1, 2 ** 53]], 'input', /edges:1:/],
  [[[1, 2n ** 64n]], 'input', /edges:1:.*64-bit/],
  [[[1, null]], 'input', /missing/],
  [[['a', '']], 'input', /empty/],
  [[['a', '\ud800']], 'input', /Unicode/],
  [[1, 2], 'usage', /pairs of two ids/],
  [Int32Array.of(1, 2, 3), 'usage', /two ids for each edge/],
  [{ sources: [1], targets: [] }, 'usage', /1 sources but 0 targets/],
])('graphFromEdges refuses bad edges (%#)', async (edges, code, message) => {
  const error = await graphFromEdges(edges).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(CcfError);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
});

test.each([
  ['a graph that was not awaited', () => connectedComponents(graphFromEdges([]))],
  ['pairs that are no graph', async () => predictLinks(await graphFromEdges([]), { pairs: [[1, 2]] })],
  ['no path', () => readGraph([])],
  ['a URL', () => readGraph(new URL('file:///g.txt'))],
  ['a misspelled option', () => readGraph(pathOf('web.tsv'), { min_weight: 1 })],
  ['memory as text', () => readGraph(pathOf('web.tsv'), { memory: '8G' })],
])('%s is wrong usage', async (_, call) => {
  await expect(call()).rejects.toMatchObject({ name: 'CcfError', code: 'usage' });
});

test('results are looked up by id, in any of its forms', async () => {
  const integers = await connectedComponents(
    await graphFromEdges([
      [2n ** 63n, -4],
      [9, 10],
    ]),
  );
  expect([2n ** 63n, '9223372036854775808', 10n, '10.0', 11, 'x', 9.5, 2 ** 63].map(integers.componentOf)).toEqual([
    -4,
    -4,
    9,
    9,
    ...Array(4),
  ]);
  const text = await connectedComponents(await graphFromEdges([['9', '10']]));
  expect(['9', 9, '9.0'].map(text.componentOf)).toEqual(['10', '10', undefined]);
});

test('calls may overlap, with any thread counts', async () => {
  const graphs = await Promise.all([2, 2, 3].map((threads) => readGraph(pathOf('web.tsv'), { threads })));
  const results = await Promise.all(
    graphs.flatMap((graph) => [2, 3].map((threads) => connectedComponents(graph, { threads }))),
  );
  expect(new Set(results.map(({ labels }) => labels.join())).size).toBe(1);
});

test('reading reports its bytes, up to all of them', async () => {
  const seen = [];
  await readGraph(pathOf('web.tsv'), {
    onProgress: ({ phase, done, total }) => phase === 'read' && seen.push(done / total),
  });
  expect(seen.length).toBeGreaterThan(2);
  expect([seen, seen.at(-1)]).toEqual([seen.toSorted((a, b) => a - b), 1]);
});

describe.each([1, 2])('on %i threads', (threads) => {
  test.each([
    ['readGraph', (_, options) => readGraph(pathOf('web.tsv'), options)],
    ['connectedComponents', (graph, options) => connectedComponents(graph, { ...options, algorithm: 'ccf-offline' })],
    ['predictLinks', (graph, options) => predictLinks(graph, { ...options, perNode: true })],
  ])('%s is cancelled before and during its work, and the threads serve on', async (_, call) => {
    const graph = await readGraph(pathOf('web.tsv'), { threads });
    await expect(call(graph, { threads, signal: AbortSignal.abort() })).rejects.toMatchObject({ name: 'AbortError' });
    const controller = new AbortController();
    const onProgress = ({ done }) => done > 0 && controller.abort(new Error('enough'));
    await expect(call(graph, { threads, signal: controller.signal, onProgress })).rejects.toThrow('enough');
    expect((await connectedComponents(graph, { threads })).labels).toHaveLength(graph.nodes);
  });
});

describe('a program that uses the built package', () => {
  const PROGRAM = `
    import { connectedComponents, readGraph } from 'ccf-graph';
    const run = async () => (await connectedComponents(await readGraph('../web.tsv', { threads: 2 }), { threads: 2 })).threads;
    console.log(await run().catch((error) => error.code));`;

  function runWith(name, changeWorker) {
    cpSync('dist', pathOf(`${name}/dist`), { recursive: true });
    cpSync('package.json', pathOf(`${name}/package.json`));
    symlinkSync(resolve('node_modules'), pathOf(`${name}/node_modules`));
    save(`${name}/dist/worker.cjs`, changeWorker(load(`${name}/dist/worker.cjs`)));
    const { status, stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', PROGRAM], {
      cwd: pathOf(name),
      encoding: 'utf8',
      timeout: 60_000,
    });
    return [status, stdout, stderr];
  }

  test('prints nothing of its own, and exits by itself', () => {
    expect(runWith('whole', (code) => code)).toEqual([0, '2\n', '']);
  });

  test.each([
    [
      'dies',
      (code) =>
        `${code}\nconst real = module.exports; module.exports = (task) => (task.name === 'giant.grow' ? process.exit(3) : real(task));`,
    ],
    ['cannot-start', () => 'throw new Error("broken")'],
  ])('gets an error, and no hang, when a worker %s', (name, change) => {
    expect(runWith(name, change)).toEqual([0, 'worker\n', '']);
  });
});

test('typed arrays give the graph that the same pairs give', () => {
  const types = fc.constantFrom(
    [Int32Array, (id) => id],
    [Int32Array, (id) => 2 ** 31 - 1 - 9_000_001 * id],
    [Uint32Array, (id) => (id % 7 ? id : 2 ** 32 - 1 - id)],
    [Float64Array, (id) => (id % 3 ? id : -(2 ** 40) * id - 1)],
    [BigInt64Array, (id) => BigInt(id % 5 ? id : -id) << BigInt(id % 2 ? 0 : 54)],
    [BigUint64Array, (id) => (id % 5 ? BigInt(id) : 2n ** 64n - 1n - BigInt(id))],
  );
  const property = fc.asyncProperty(
    graphs,
    types,
    fc.boolean(),
    fc.constantFrom(1, 3),
    async (plain, [Type, spell], isFlat, threads) => {
      const pairs = plain.map((edge) => edge.map(spell));
      const columns = { sources: Type.from(pairs, ([id]) => id), targets: Type.from(pairs, ([, id]) => id) };
      const weights = pairs.map((_, i) => i % 3);
      const labelsFrom = async (edges) => {
        const graph = await graphFromEdges(edges, { weights, threads });
        const [{ labels }] = await componentsByThreshold(graph, [1]);
        return Array.from(labels, (label, node) => [graph.idOf(node), graph.idOf(label)]);
      };
      expect(await labelsFrom(isFlat ? Type.from(pairs.flat()) : columns)).toEqual(await labelsFrom(pairs));
    },
  );
  return fc.assert(property, runs(40));
});

test('a bad value in a large typed array is an error with its place', async () => {
  const edges = Float64Array.from({ length: 1_200_000 }, (_, i) => (i === 1_100_001 ? 0.5 : i));
  await expect(graphFromEdges(edges, { threads: 2 })).rejects.toMatchObject({
    line: 550_001,
    message: expect.stringMatching(/0.5 is not an integer/),
  });
});
