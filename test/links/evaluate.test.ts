import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluateLinks, graphFromEdges } from '../../src/index.js';
import { twoStepNames } from '../../src/links/plan.js';
import { Random } from '../../workers/engine/random.js';
import { randomEdges, range } from '../support/graphs.js';
import { candidatesOf, neighborsOf, scoreOf } from '../support/oracle.js';

const keyOf = (a, b) => `${Math.min(a, b)} ${Math.max(a, b)}`;

/** With every non-edge. Nothing if no test edge has both its nodes in the graph. */
function evaluationOf(edges, later, wanted) {
  const neighbors = neighborsOf(edges);
  const isNew = ([a, b]) => a !== b && !neighbors.get(a)?.has(b);
  const tests = new Map(later.filter(isNew).map((edge) => [keyOf(...edge), edge]));
  if (![...tests.values()].some((edge) => edge.every((id) => neighbors.has(id)))) return undefined;
  const ids = [...neighbors.keys()];
  const nonEdges = ids.flatMap((a) =>
    ids.filter((b) => a < b && isNew([a, b]) && !tests.has(keyOf(a, b))).map((b) => [a, b]),
  );
  const top = wanted ?? tests.size;
  const evaluation = twoStepNames.map((metric) => {
    const best = candidatesOf(edges, metric).filter(({ node1, node2 }) => node1 < node2);
    const hits = best.slice(0, top).filter(({ node1, node2 }) => tests.has(keyOf(node1, node2))).length;
    const [ofTests, ofOthers] = [[...tests.values()], nonEdges].map((pairs) =>
      pairs.map((pair) => scoreOf(neighbors, metric, ...pair)),
    );
    const wins = ofTests.flatMap((x) => ofOthers.map((y) => (x > y ? 1 : x === y ? 0.5 : 0)));
    const auc = wins.length > 0 ? wins.reduce((sum, win) => sum + win) / wins.length : null;
    return { metric, hits, precision: hits / top, recall: hits / tests.size, auc };
  });
  return { testEdges: tests.size, top, evaluation };
}

test.each([1, 3])('on %i threads, brute force agrees on later edges', (threads) =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 3, max: 20 }).chain((n) => fc.tuple(randomEdges(n, 4 * n), randomEdges(n + 2, 2 * n))),
      fc.option(fc.integer({ min: 1, max: 60 }), { nil: undefined }),
      async ([edges, later], top) => {
        const expected = evaluationOf(edges, later, top);
        const result = evaluateLinks(await graphFromEdges(edges), { test: await graphFromEdges(later), top, threads });
        if (expected) expect(await result).toMatchObject(expected);
        else await expect(result).rejects.toThrow('No test edge can be used');
      },
    ),
  ),
);

/** 100 cliques of 10, whose hidden edges are the only candidates. */
const cliques = range(1000).flatMap((a) => range(a % 10).map((i) => [a, a - 1 - i]));

test('a hidden share is exact, and is not shown to the metrics', async () => {
  const { testEdges, evaluation } = await evaluateLinks(await graphFromEdges([...cliques, ...cliques, [1, 1]]), {
    holdout: 0.1,
  });
  expect(testEdges).toBe(450);
  expect(evaluation).toEqual(twoStepNames.map((metric) => ({ metric, hits: 450, precision: 1, recall: 1, auc: 1 })));
});

test('what is hidden depends on the seed, and not on the order of rows or the threads', async () => {
  const random = new Random(1);
  const edges = [...cliques, ...range(3000).map(() => [random.below(1000), random.below(1000)])];
  const judge = async (rows, options) =>
    (await evaluateLinks(await graphFromEdges(rows), { holdout: 0.2, metric: 'jaccard', ...options })).evaluation;
  const expected = await judge(edges, { threads: 1 });
  const turned = edges.map((edge) => edge.toReversed()).reverse();
  expect(await judge(turned, { threads: 3 })).toEqual(expected);
  expect(await judge(edges, { seed: 2 })).not.toEqual(expected);
});

test('the sample of non-edges is fair', async () => {
  // Of all pairs, nearly half lie within one of two stars and tie with the test edge. The others score below it.
  const stars = await graphFromEdges(range(2000).map((i) => [i < 1000 ? 0 : 1, 2 + i]));
  const { evaluation } = await evaluateLinks(stars, { test: await graphFromEdges([[2, 3]]), metric: 'jaccard' });
  expect(Math.abs(evaluation[0].auc - 0.75)).toBeLessThan(0.004);
});

test.each([
  [{}, /either --test/],
  [{ holdout: '0.1' }, /--holdout must be a share/],
  [{ holdout: 0.00001 }, /of 4,500 distinct edges hides none/],
  [{ holdout: 0.99999 }, /leaves none/],
  [{ test: 'later.tsv' }, /must be a Graph/],
])('%j is refused', async (options, message) => {
  await expect(evaluateLinks(await graphFromEdges(cliques), options)).rejects.toThrow(message);
});

test('an evaluation of the whole graph refuses a mode that asks for another', async () => {
  const options = { holdout: 0.2, perNode: true };
  await expect(evaluateLinks(await graphFromEdges(cliques), options)).rejects.toThrow(/Use evaluatePerNode/);
});
