import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluateLinks, evaluatePerNode, graphFromEdges } from '../../src/index.js';
import { twoStepNames } from '../../src/links/plan.js';
import { randomEdges, range } from '../support/graphs.js';
import { threeStepsOf } from '../support/matrix-oracle.js';
import { candidatesFor, neighborsOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';

const sum = (values) => values.reduce((total, value) => total + value, 0);
const exponents = [0, 0, 0];

/** Nothing if no test edge has both its nodes in the graph. */
function evaluationOf(edges, later, top, metrics, isAsked) {
  const neighbors = neighborsOf(edges);
  const tests = later.filter(([a, b]) => a !== b && !neighbors.get(a)?.has(b));
  if (!tests.some((edge) => edge.every((id) => neighbors.has(id)))) return undefined;
  const wanted = [...neighborsOf(tests)].filter(([id]) => isAsked(id));
  const { candidates } = threeStepsOf(edges, exponents);
  const evaluation = metrics.map((metric) => {
    const ofNodes = wanted.map(([id, partners]) => {
      const best = !neighbors.has(id) ? [] : metric === 'l3' ? candidates(id) : candidatesFor(neighbors, metric, id);
      const gains = best.slice(0, top).map(({ node2 }, i) => (partners.has(node2) ? 1 / Math.log2(i + 2) : 0));
      const ideal = sum(range(Math.min(partners.size, top)).map((i) => 1 / Math.log2(i + 2)));
      return [gains.filter(Boolean).length / partners.size, sum(gains) / ideal];
    });
    const [recall, ndcg] = [0, 1].map((i) => expect.closeTo(sum(ofNodes.map((own) => own[i])) / wanted.length, 12));
    return { metric, recall, ndcg };
  });
  return { testNodes: wanted.length, top, evaluation };
}

const trials = fc.integer({ min: 3, max: 16 }).chain((n) => fc.tuple(randomEdges(n, 4 * n), randomEdges(n + 2, 2 * n)));

test.each([
  [1, 'perNode'],
  [3, 'perNode'],
  [1, 'recommend'],
  [3, 'recommend'],
])('on %i threads, brute force agrees on recall and NDCG with %s', (threads, mode) =>
  fc.assert(
    fc.asyncProperty(trials, fc.integer({ min: 1, max: 8 }), async ([edges, later], top) => {
      const shift = mode === 'recommend' ? 100 : 0;
      const apart = (pairs) => pairs.map(([a, b]) => [a, b + shift]);
      const expected = evaluationOf(
        apart(edges),
        apart(later),
        top,
        shift ? ['l3'] : [...twoStepNames, 'l3'],
        (id) => id < 100,
      );
      const options = {
        test: await graphFromEdges(later),
        top,
        threads,
        exponents,
        metric: shift ? 'l3' : 'all',
        [mode]: true,
      };
      const result = evaluatePerNode(await graphFromEdges(edges), options);
      if (expected) expect(await result).toMatchObject(expected);
      else await expect(result).rejects.toThrow('No test edge can be used');
    }),
    runs(6, threads),
  ),
);

/** 50 groups of 10 users, each of whom has the 10 items of the group. */
const groups = range(5000).map((i) => [`user${Math.floor(i / 10)}`, `item${10 * Math.floor(i / 100) + (i % 10)}`]);

test('three steps find the hidden items, and a notice tells why two do not', async () => {
  const graph = await graphFromEdges(groups);
  const { evaluation, notices } = await evaluateLinks(graph, { holdout: 0.1, metric: 'all' });
  expect(evaluation.map(({ hits }) => hits)).toEqual([0, 0, 0, 0, 500]);
  expect(evaluation.at(-1)).toMatchObject({ metric: 'l3', auc: 1 });
  expect(notices).toEqual([expect.stringContaining('--recommend')]);
  expect(await evaluatePerNode(graph, { holdout: 0.1, recommend: true })).toMatchObject({
    testEdges: 500,
    evaluation: [{ metric: 'nearest', recall: expect.closeTo(1, 12), ndcg: expect.closeTo(1, 12) }],
    notices: [],
  });
});
