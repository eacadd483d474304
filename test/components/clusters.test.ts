// Thresholds, summaries and chains, against slow oracles.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { componentsByThreshold, findPath, graphFromEdges, readGraph, summarizeComponents } from '../../src/index.js';
import { save } from '../support/files.js';
import { graphs, integerGraphs, range, tsvOf } from '../support/graphs.js';
import { labelsOf, shortestChain, summaryOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';
import { FORMATS } from '../support/tables.js';

/** Few values, so that they tie with each other and with the thresholds. */
const weight = fc.integer({ min: -2, max: 10 }).map((tenths) => tenths / 10);
const weighted = integerGraphs
  .filter((edges) => edges.length > 0)
  .chain((edges) => fc.tuple(...edges.map((edge) => weight.map((value) => [...edge, value]))));

/** The edges that count, and a self-loop for each node of the others. */
const counting = (rows, counts) =>
  rows.flatMap(([a, b, value]) =>
    counts(value)
      ? [[a, b]]
      : [
          [a, a],
          [b, b],
        ],
  );
const reaching = (limit, distances) => (value) => (distances ? value <= limit : value >= limit);
const idsOf = (graph, labels) => Array.from(labels, (label, node) => [graph.idOf(node), graph.idOf(label)]);

describe.each([1, 3])('on %i threads', (threads) => {
  const read = (rows, options) => readGraph(save('g.tsv', tsvOf(rows)), { threads, chunkBytes: 1000, ...options });

  test('each threshold gives the components of the edges that reach it', async () => {
    const algorithm = fc.constantFrom('ccf', 'union-find', 'ccf-offline');
    const thresholds = fc.uniqueArray(weight, { minLength: 1, maxLength: 5 });
    const property = fc.asyncProperty(
      weighted,
      thresholds,
      fc.boolean(),
      algorithm,
      async (rows, limits, distances, algorithm) => {
        const graph = await read(rows, { weighted: true, distances });
        const results = await componentsByThreshold(graph, limits, { threads, algorithm });
        for (const [i, limit] of limits.entries()) {
          const edges = counting(rows, reaching(limit, distances));
          const sizes = summaryOf(edges).map(({ size }) => size);
          expect(idsOf(graph, results[i].labels)).toEqual(labelsOf(edges));
          expect([...results[i].sizes].filter(Boolean).sort((a, b) => b - a)).toEqual(sizes);
          expect(results[i]).toMatchObject({
            threshold: limit,
            edges: 2 * rows.length - edges.length,
            count: sizes.length,
            largest: sizes[0],
            singletons: sizes.filter((size) => size === 1).length,
          });
        }
      },
    );
    await fc.assert(property, runs(20));
  });

  test('two limits keep the edges between them', async () => {
    const property = fc.asyncProperty(weighted, async (rows) => {
      const { components } = await summarizeComponents(await read(rows, { minWeight: 0.1, maxWeight: 0.7 }), {
        threads,
      });
      expect(components.count).toBe(summaryOf(counting(rows, (value) => value >= 0.1 && value <= 0.7)).length);
    });
    await fc.assert(property, runs(10));
  });

  test('a summary counts the distinct edges of each component', async () => {
    const property = fc.asyncProperty(graphs, async (edges) => {
      expect([...(await summarizeComponents(await graphFromEdges(edges), { threads }))]).toEqual(summaryOf(edges));
    });
    await fc.assert(property, runs(24));
  });

  test('a chain is the shortest, and then the smallest', async () => {
    const property = fc.asyncProperty(weighted, fc.nat(), fc.nat(), async (rows, i, j) => {
      const edges = rows.map(([a, b]) => [a, b]);
      const [from, to] = [edges[i % edges.length][0], edges[j % edges.length][1]];
      const chain = shortestChain(edges, from, to);
      expect(await findPath(await read(edges), from, to, { threads })).toMatchObject({
        connected: chain !== undefined,
        steps: (chain ?? []).slice(1).map((target, k) => ({ source: chain[k], target })),
        weakest: undefined,
      });
    });
    await fc.assert(property);
  });

  test('with weights, it is that at the strictest threshold that leaves one', async () => {
    const property = fc.asyncProperty(weighted, fc.nat(), fc.nat(), fc.boolean(), async (rows, i, j, distances) => {
      const [from, to] = [rows[i % rows.length][0], rows[j % rows.length][1]];
      fc.pre(from !== to);
      const best = (values) => (distances ? Math.min : Math.max)(...values);
      const chainAt = (limit) => shortestChain(counting(rows, reaching(limit, distances)), from, to);
      const limits = [...new Set(rows.map((row) => row[2]))].filter(chainAt);
      const chain = limits.length > 0 ? chainAt(best(limits)) : [];
      const steps = chain.slice(1).map((target, k) => {
        const repeats = rows.filter((row) => [chain[k], target].every((id) => id === row[0] || id === row[1]));
        return { source: chain[k], target, weight: best(repeats.map((row) => row[2])) };
      });
      const path = await findPath(await read(rows, { weighted: true, distances }), from, to, { threads });
      expect([path.steps, path.weakest]).toEqual([steps, steps.length > 0 ? best(limits) : undefined]);
    });
    await fc.assert(property);
  });
});

test.each(Object.keys(FORMATS))('weights are kept from %s', async (format) => {
  const path = save(
    `g.${format}`,
    FORMATS[format](
      ['src', 'dst', 'p'],
      [
        ['a', 'b', 0.9],
        ['b', 'c', 0.3],
      ],
    ),
  );
  const graph = await readGraph(path, { weighted: true });
  expect((await componentsByThreshold(graph, [0.3, 0.9, 1])).map(({ count }) => count)).toEqual([1, 2, 3]);
  expect((await findPath(graph, 'c', 'a')).weakest).toBe(0.3);
});

test('weights may come from an array', async () => {
  const edges = range(3).map((i) => [i, i + 1]);
  const graph = await graphFromEdges(edges, { weights: [1, 5, 2], distances: true });
  expect((await componentsByThreshold(graph, [2, 5])).map(({ count }) => count)).toEqual([2, 1]);
  await expect(graphFromEdges(edges, { weights: [1, 5] })).rejects.toThrow(/has 3 edges but 2 weights/);
  expect((await graphFromEdges(edges, { weights: [1, 5, 2], minWeight: 2 })).edges).toBe(2);
  await expect(componentsByThreshold(await graphFromEdges(edges), [2])).rejects.toThrow(/need weights/);
});
