// Graphs whose hubs are large enough to be left out of a scan, looked up in, and remembered in shortlists.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { graphFromEdges, predictLinks } from '../../src/index.js';
import { twoStepNames } from '../../src/links/plan.js';
import { Random } from '../../workers/engine/random.js';
import { range, THREAD_COUNTS } from '../support/graphs.js';
import { edgesOf, recipes } from '../support/hubs.js';
import { candidatesFor, neighborsOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';

/** In a graph of many nodes, places are hashed at first, and fewer hubs have bits. */
const graphOf = (recipe) => graphFromEdges(edgesOf(recipe), { nodes: range(recipe.seed % 3 === 0 ? 66_000 : 0) });
const metrics = fc.constantFrom(...twoStepNames);

describe.each(THREAD_COUNTS)('on %i threads', (threads) => {
  test('brute force agrees on the best of each node, and of given nodes', () =>
    fc.assert(
      fc.asyncProperty(recipes, metrics, fc.constantFrom(1, 2, 5, 12), async (recipe, metric, top) => {
        const neighbors = neighborsOf(edgesOf(recipe));
        const some = [...neighbors.keys()].filter((id, i) => i % 80 === 0 || neighbors.get(id).size > 100);
        const expected = some.flatMap((id) => candidatesFor(neighbors, metric, id).slice(0, top));
        const graph = await graphOf(recipe);
        // So small a budget has room for one workspace, which the threads must take in turns.
        const memory = recipe.seed % 2 === 0 ? 2 ** 25 : undefined;
        const all = [...(await predictLinks(graph, { threads, memory, metric, top, perNode: true }))];
        expect(all.filter(({ node1 }) => some.includes(node1))).toEqual(expected);
        expect([...(await predictLinks(graph, { threads, metric, top, for: some.toReversed().values() }))]).toEqual(
          expected,
        );
      }),
      runs(3, threads),
    ));

  test('the top links are the best of those of each node', () =>
    fc.assert(
      fc.asyncProperty(recipes, metrics, fc.constantFrom(1, 7, 40), async (recipe, metric, top) => {
        const graph = await graphOf({ ...recipe, nodes: 400 });
        const expected = [...(await predictLinks(graph, { metric, top, perNode: true }))]
          .filter(({ node1, node2 }) => node1 < node2)
          .sort((x, y) => y.score - x.score);
        expect([...(await predictLinks(graph, { threads, metric, top }))]).toEqual(expected.slice(0, top));
      }),
      runs(3, threads),
    ));
});

// The leaves of the hubs are the best candidates of node 0, though it has leaves of its own, which it shares with none.
test.each(twoStepNames)('by %s, a sweep reaches the candidates of least degree', async (metric) => {
  const ofHubs = range(6).flatMap((hub) => [
    [0, 1 + hub],
    ...range(100 + hub).map((i) => [1 + hub, 1000 * (1 + hub) + i]),
  ]);
  const edges = [...ofHubs, ...range(5).map((i) => [0, 10 + i]), [0, 20], [20, 21], [21, 22], [21, 23]];
  const graph = await graphFromEdges(edges);
  for (const top of [1, 3])
    expect([...(await predictLinks(graph, { metric, top, for: 0 }))]).toEqual(
      candidatesFor(neighborsOf(edges), metric, 0).slice(0, top),
    );
});

// A scan of the second hub for each leaf, 2 × 10^10 steps, would outlast the test's time limit.
test.each(['adamic-adar', 'jaccard'])('by %s, two hubs may share the leaves with the greatest ids', async (metric) => {
  const own = range(100_000).map((i) => [i % 2, 2 + i]);
  const shared = range(300_000).map((i) => [i % 2, 200_000 + (i >> 1)]);
  const graph = await graphFromEdges([...own, ...shared]);
  const { length, nodes2 } = await predictLinks(graph, { metric, perNode: true, top: 2 });
  expect(length).toBe(2 + 2 * 250_000);
  expect(Array.from(nodes2.slice(-2), (node) => graph.idOf(node))).toEqual([200_000, 200_001]);
});

test('shortlists stay right when there are more than are remembered', async () => {
  const [hubs, leaves, top] = [160, 150, 200];
  const random = new Random(1);
  const edges = range(leaves * hubs).flatMap((leaf) => range(2).map(() => [random.below(hubs), hubs + leaf]));
  const graph = await graphFromEdges(edges);
  const options = { metric: 'resource-allocation', top, threads: 1 };
  const last = range(15).map((i) => graph.idOf(graph.nodes - 15 + i));
  const all = await predictLinks(graph, { ...options, perNode: true });
  expect(all.nodes2.slice(-15 * top)).toEqual((await predictLinks(graph, { ...options, for: last })).nodes2);
});

describe('the lists of a graph', () => {
  const edges = edgesOf({ nodes: 8000, shares: [0.5, 0.2], twins: 0, clique: 0, noise: 1, seed: 1 });
  const [id] = edges.at(-1);
  const expected = candidatesFor(neighborsOf(edges), 'adamic-adar', id).slice(0, 10);

  test('are built once, and then the calling thread answers', async () => {
    const graph = await graphFromEdges(edges);
    await expect(predictLinks(graph, { for: id, memory: 2 ** 20 })).rejects.toMatchObject({ code: 'memory' });
    await predictLinks(graph, { top: 1, threads: 2 });
    const links = await predictLinks(graph, { for: id, memory: 2 ** 20 + 2 ** 19 });
    expect([links.threads, ...links]).toEqual([1, ...expected]);
  });

  test('are there for a call that waited for one which was cancelled', async () => {
    const graph = await graphFromEdges(edges);
    const controller = new AbortController();
    const calls = [predictLinks(graph, { signal: controller.signal }), predictLinks(graph, { for: id })];
    controller.abort();
    await expect(calls[0]).rejects.toMatchObject({ name: 'AbortError' });
    expect([...(await calls[1])]).toEqual(expected);
  });
});

test.each([false, true])('progress rises to the whole (per node: %s)', async (perNode) => {
  const graph = await graphFromEdges(edgesOf({ nodes: 20_000, shares: [], twins: 0, clique: 0, noise: 3, seed: 1 }));
  const shares = [];
  await predictLinks(graph, { perNode, onProgress: ({ done, total = 1 }) => shares.push(done / total) });
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect([shares[0], shares.at(-1)]).toEqual([0, 1]);
});
