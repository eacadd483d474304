import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { algorithmNames } from '../../src/components/algorithms.js';
import { generateEdges, joinBlocks } from '../../src/generate/index.js';
import { connectedComponents, graphFromEdges, readGraph } from '../../src/index.js';
import { save } from '../support/files.js';
import {
  componentsIn,
  graphs,
  integerGraphs,
  labelsIn,
  partsIn,
  range,
  readCombined,
  THREAD_COUNTS,
  tsvOf,
} from '../support/graphs.js';
import { labelsOf, roundsOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';

const tableOf = ({ rounds }) => rounds.map(({ newPairs, pairs }) => ({ newPairs, pairs }));

describe.each(THREAD_COUNTS)('on %i threads', (threads) => {
  test('a file gives the labels of a breadth-first search, wherever its chunks end', () =>
    fc.assert(
      fc.asyncProperty(
        integerGraphs,
        fc.integer({ min: 5, max: 400 }),
        fc.boolean(),
        async (edges, chunkBytes, combines) => {
          const graph = await (combines ? readCombined : readGraph)(save('g.txt', tsvOf(edges)), {
            threads,
            chunkBytes,
          });
          expect(partsIn(graph).stats.edges).toBe(edges.length);
          expect(await labelsIn(graph, { threads })).toEqual(labelsOf(edges));
        },
      ),
      runs(6, threads),
    ));

  test('every algorithm gives those labels, with their sizes', () =>
    fc.assert(
      fc.asyncProperty(graphs, fc.constantFrom(...algorithmNames), async (edges, algorithm) => {
        const graph = await graphFromEdges(edges, { threads });
        const { labels, sizes, count, largest } = await connectedComponents(graph, { threads, algorithm });
        const expected = labelsOf(edges);
        const expectedSizes = expected.map(([id]) => expected.filter(([, label]) => label === id).length);
        expect(Array.from(labels, (label) => graph.idOf(label))).toEqual(expected.map(([, label]) => label));
        expect([...sizes]).toEqual(expectedSizes);
        expect([count, largest]).toEqual([expectedSizes.filter(Boolean).length, Math.max(0, ...expectedSizes)]);
      }),
      runs(6, threads),
    ));

  test('the published variants have the round table of the paper', () =>
    fc.assert(
      fc.asyncProperty(
        graphs,
        fc.constantFrom('ccf-offline', 'ccf-online', 'ccf-secondary', 'ccf-set'),
        fc.boolean(),
        async (all, algorithm, wanted) => {
          const dedup = wanted || algorithm === 'ccf-set';
          const edges = dedup ? all : all.slice(0, 25);
          const result = await connectedComponents(await graphFromEdges(edges, { threads }), {
            threads,
            algorithm,
            dedup,
          });
          expect(tableOf(result)).toEqual(roundsOf(edges, dedup));
        },
      ),
      runs(6, threads),
    ));
});

test.each(['web', 'road', 'chain', 'rmat'])(
  'the default agrees with union-find on a large %s, in few rounds',
  async (shape) => {
    const nodes = shape === 'rmat' ? 30_000 : 250_000;
    const graph = await graphFromEdges(
      joinBlocks([...generateEdges({ shape, nodes, seed: 1, passes: 1, shuffle: true })]),
    );
    for (const threads of THREAD_COUNTS) {
      const [ours, plain] = await Promise.all(
        ['ccf', 'union-find'].map((algorithm) => connectedComponents(graph, { threads, algorithm })),
      );
      expect(ours.labels.every((label, node) => label === plain.labels[node])).toBe(true);
      expect(ours.rounds.length).toBeLessThanOrEqual(Math.log2(threads) + 2);
      expect(ours.rounds.findIndex(({ newPairs }) => newPairs === 0)).toBe(ours.rounds.length - 1);
    }
  },
);

test('the default reports the pairs that its rounds really hand on', async () => {
  // The star around 0 takes its 8 edges and 1-20. 20-21 comes too early to join, and 30-31 is apart and repeated.
  const edges = [[20, 21], [30, 31], [31, 30], ...range(8).map((i) => [0, i + 1]), [1, 20]];
  const combined = await readCombined(save('g.txt', tsvOf(edges)));
  for (const graph of [await graphFromEdges(edges), combined]) {
    expect(tableOf(await componentsIn(graph, { threads: 1 }))).toEqual([
      { newPairs: 3, pairs: 2 },
      { newPairs: 0, pairs: 0 },
    ]);
  }
});
