import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { graphFromEdges, predictLinks } from '../../src/index.js';
import { twoStepNames } from '../../src/links/plan.js';
import { randomEdges, range, THREAD_COUNTS } from '../support/graphs.js';
import { candidatesOf, neighborsOf, scoreOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';

const NODES = 110;

/** Up to four hubs that are too large to scan, and a few other edges: ties everywhere. */
const hubs = fc.array(fc.tuple(fc.nat(NODES - 1), fc.subarray(range(NODES), { minLength: 66 })), {
  minLength: 1,
  maxLength: 4,
});
const withHubs = fc
  .tuple(
    hubs,
    fc.nat(150).chain((most) => randomEdges(NODES, most)),
  )
  .map(([stars, others]) => [...stars.flatMap(([hub, leaves]) => leaves.map((leaf) => [hub, leaf])), ...others]);
const graphs = fc.oneof(
  withHubs,
  fc.integer({ min: 1, max: 25 }).chain((nodes) => randomEdges(nodes, 4 * nodes)),
);
const metrics = fc.constantFrom(...twoStepNames);
const tops = fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 400 }), fc.constant(1e12));

describe.each(THREAD_COUNTS)('on %i threads, brute force agrees with', (threads) => {
  const share = runs(8, threads);
  const predict = async (edges, options) => [
    ...(await predictLinks(await graphFromEdges(edges, { threads }), { threads, ...options })),
  ];

  test('the top links', () =>
    fc.assert(
      fc.asyncProperty(graphs, metrics, tops, async (edges, metric, top) => {
        const expected = candidatesOf(edges, metric).filter(({ node1, node2 }) => node1 < node2);
        expect(await predict(edges, { metric, top })).toEqual(expected.slice(0, top));
      }),
      share,
    ));

  test('the best of each node', () =>
    fc.assert(
      fc.asyncProperty(graphs, metrics, fc.integer({ min: 1, max: 9 }), async (edges, metric, top) => {
        const all = candidatesOf(edges, metric);
        const expected = range(NODES).flatMap((id) => all.filter(({ node1 }) => node1 === id).slice(0, top));
        expect(await predict(edges, { metric, top, perNode: true })).toEqual(expected);
      }),
      share,
    ));

  test('the scores of given pairs', () =>
    fc.assert(
      fc.asyncProperty(graphs, metrics, randomEdges(NODES + 9, 60), async (edges, metric, pairs) => {
        const neighbors = neighborsOf(edges);
        const expected = pairs.map(([node1, node2]) => ({
          node1,
          node2,
          score: scoreOf(neighbors, metric, node1, node2),
        }));
        expect(await predict(edges, { metric, pairs: await graphFromEdges(pairs, { threads }) })).toEqual(expected);
      }),
      share,
    ));
});

// Listing the 5 × 10^9 candidates of these would outlast the test's time limit many times over.
describe.each([
  ['a star', (leaf) => [[0, leaf]]],
  [
    'two joined hubs that share their leaves',
    (leaf) => [
      [0, leaf],
      [1, leaf],
      [0, 1],
    ],
  ],
  [
    'a star with a tail on each leaf',
    (leaf) => [
      [0, leaf],
      [leaf, leaf + 1e6],
    ],
  ],
])('%s is all ties', (_, edgesOf) => {
  test.each(['common-neighbors', 'jaccard'])('by %s, the smallest ids win', async (metric) => {
    const graph = await graphFromEdges(range(100_000).flatMap((i) => edgesOf(i + 2)));
    const expected = candidatesOf(
      range(20).flatMap((i) => edgesOf(i + 2)),
      metric,
    ).filter(({ node1, node2 }) => node1 < node2);
    const found = [...(await predictLinks(graph, { metric, top: 3 }))];
    expect(found).toEqual(expected.slice(0, 3));
  });
});

test('each leaf of a large star gets its best without a scan of the hub', async () => {
  const links = await predictLinks(await graphFromEdges(range(100_000).map((i) => [0, i + 1])), {
    perNode: true,
    top: 2,
  });
  expect(links.length).toBe(200_000);
  expect([...links.nodes2.slice(0, 6), ...links.nodes2.slice(-2)]).toEqual([2, 3, 1, 3, 1, 2, 1, 2]);
});

// Summing the centre's neighbours once for each of them, 2 × 10^11 steps, would outlast the test's time limit.
test('the centre of a large star, which has no candidates, is passed over', async () => {
  const targets = Int32Array.from(range(600_000), (i) => i + 1);
  const graph = await graphFromEdges({ sources: new Int32Array(targets.length), targets });
  expect([...(await predictLinks(graph, { top: 1 }))]).toMatchObject([{ node1: 1, node2: 2 }]);
});

// Likewise a scan of the hub for each of its neighbours, though none is sparse enough to tie.
test('ties by Jaccard are not looked for in a hub without sparse nodes', async () => {
  const tailed = range(200_000).flatMap((i) => [0, 1 + i, 1 + i, 1e6 + i, 1e6 + i, 2e6 + i, 2e6 + i, 4e6 + (i >> 2)]);
  const tied = range(100).flatMap((i) => [5e6, 6e6 + i, 5e6 + 1, 6e6 + i, 6e6 + i, 7e6 + i]);
  const graph = await graphFromEdges(Int32Array.from([tailed, tied].flat()));
  expect([...(await predictLinks(graph, { metric: 'jaccard', top: 2 }))]).toEqual([
    { node1: 5e6, node2: 5e6 + 1, score: 1 },
    { node1: 6e6, node2: 6e6 + 1, score: 0.5 },
  ]);
});

test('another base of the logarithm scales Adamic-Adar', async () => {
  const graph = await graphFromEdges([
    [1, 2],
    [2, 3],
  ]);
  expect((await predictLinks(graph, { logBase: 2 })).scores[0]).toBe(1);
  expect((await predictLinks(graph, { logBase: 10 })).scores[0]).toBeCloseTo(1 / Math.log10(2), 14);
});

test.each([false, true])('more links than the budget holds are refused (per node: %s)', async (perNode) => {
  const graph = await graphFromEdges(range(2000).map((i) => [0, i + 1]));
  await expect(predictLinks(graph, { top: 1e9, perNode, memory: 2 ** 23 })).rejects.toMatchObject({
    code: 'memory',
    message: expect.stringContaining('Lower --top'),
  });
});
