import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { graphFromEdges, predictLinks } from '../../src/index.js';
import { Random } from '../../workers/engine/random.js';
import { randomEdges, range, THREAD_COUNTS } from '../support/graphs.js';
import { threeStepsOf } from '../support/matrix-oracle.js';
import { runs } from '../support/runs.js';

const NODES = 45;
const hubs = fc.array(fc.tuple(fc.nat(NODES - 1), fc.subarray(range(NODES))), { maxLength: 3 });
const graphs = fc.oneof(
  fc.integer({ min: 1, max: NODES }).chain((nodes) => randomEdges(nodes, 3 * nodes)),
  fc
    .tuple(hubs, randomEdges(NODES, 50))
    .map(([stars, others]) => [...stars.flatMap(([hub, leaves]) => leaves.map((leaf) => [hub, leaf])), ...others]),
);
const exponent = fc.constantFrom(0, 0.34, 0.5, 1, -0.5, 5, -5);
const whole = fc.constant([0, 0, 0]);
const symmetric = fc.oneof(
  fc.constant(undefined),
  whole,
  exponent.map((one) => [one, one, 0]),
);
const anyExponents = fc.oneof(symmetric, fc.tuple(exponent, exponent, exponent));
const tops = fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 300 }), fc.constant(1e12));

const isClose = (x, y) => Math.abs(x - y) <= 1e-12 * y;
const byScoreAndIds = (x, y) => y.score - x.score || x.node1 - y.node1 || x.node2 - y.node2;

/** Sums in another order may part a tie, so only counts of paths have one right list. */
function expectBest(rows, candidates, top, exponents) {
  const best = candidates.toSorted(byScoreAndIds).slice(0, top);
  if (String(exponents) === '0,0,0') return expect(rows).toEqual(best);
  const scores = new Map(candidates.map(({ node1, node2, score }) => [`${node1} ${node2}`, score]));
  const isRight = ({ node1, node2, score }, i) =>
    isClose(score, best[i].score) && isClose(score, scores.get(`${node1} ${node2}`));
  expect(new Set(rows.map(({ node1, node2 }) => `${node1} ${node2}`)).size).toBe(best.length);
  expect(rows.filter(isRight).toSorted(byScoreAndIds)).toEqual(rows);
}

describe.each(THREAD_COUNTS)('on %i threads, a product of matrices agrees with', (threads) => {
  const share = runs(threads === 1 ? 16 : 4, threads);
  const predict = async (edges, options) => [
    ...(await predictLinks(await graphFromEdges(edges), { threads, metric: 'l3', ...options })),
  ];

  test('the top links', () =>
    fc.assert(
      fc.asyncProperty(graphs, symmetric, tops, async (edges, exponents, top) => {
        const { ids, candidates } = threeStepsOf(edges, exponents);
        const all = ids.flatMap(candidates).filter(({ node1, node2 }) => node1 < node2);
        expectBest(await predict(edges, { exponents, top }), all, top, exponents);
      }),
      share,
    ));

  test('the best of each node, and of given nodes', () =>
    fc.assert(
      fc.asyncProperty(graphs, anyExponents, tops, async (edges, exponents, top) => {
        const { ids, candidates } = threeStepsOf(edges, exponents);
        const rows = await predict(edges, { exponents, top, perNode: true });
        const rowsOf = (id) => rows.filter(({ node1 }) => node1 === id);
        expect(ids.flatMap(rowsOf)).toEqual(rows);
        for (const id of ids) expectBest(rowsOf(id), candidates(id), top, exponents);
        expect(await predict(edges, { exponents, top, for: [3, 1] })).toEqual([1, 3].flatMap(rowsOf));
      }),
      share,
    ));

  test('the scores of given pairs', () =>
    fc.assert(
      fc.asyncProperty(graphs, anyExponents, randomEdges(NODES + 3, 60), async (edges, exponents, pairs) => {
        const { score } = threeStepsOf(edges, exponents);
        const rows = await predict(edges, { exponents, pairs: await graphFromEdges(pairs) });
        expect(rows.map(({ node1, node2 }) => [node1, node2])).toEqual(pairs);
        expect(rows.filter((row) => !isClose(row.score, score(row.node1, row.node2)))).toEqual([]);
      }),
      share,
    ));

  test('the items for each user', () =>
    fc.assert(
      fc.asyncProperty(randomEdges(15, 60), anyExponents, tops, async (edges, exponents, top) => {
        const { ids, candidates } = threeStepsOf(
          edges.map(([user, item]) => [user, 100 + item]),
          exponents,
        );
        const rows = (await predict(edges, { exponents, top, recommend: true })).map((row) => ({
          ...row,
          node2: 100 + row.node2,
        }));
        const [users, rowsOf] = [ids.filter((id) => id < 100), (id) => rows.filter(({ node1 }) => node1 === id)];
        expect(users.flatMap(rowsOf)).toEqual(rows);
        for (const user of users) expectBest(rowsOf(user), candidates(user), top, exponents);
      }),
      share,
    ));
});

describe('on a graph whose degrees differ widely', () => {
  const random = new Random(1);
  const skewed = () => Math.floor(3000 * random.fraction() ** 3);
  const edges = range(12_000).map(() => [skewed(), skewed()]);
  const options = { metric: 'l3', top: 25 };

  test.each([false, true])('no bit depends on the threads or the order of rows (per node: %s)', async (perNode) => {
    const columns = async (rows, threads) => {
      const { nodes1, nodes2, scores } = await predictLinks(await graphFromEdges(rows), {
        ...options,
        perNode,
        threads,
      });
      return [nodes1, nodes2, scores].map((column) => Buffer.from(column.slice().buffer).toString('base64'));
    };
    expect(await columns(edges.map((edge) => edge.toReversed()).reverse(), 3)).toEqual(await columns(edges, 1));
  });

  test('pairs beside a hub, which need no walk, have the scores of the rows', async () => {
    const graph = await graphFromEdges(edges);
    const rows = [...(await predictLinks(graph, { ...options, top: 1, perNode: true }))];
    const pairs = await graphFromEdges(rows.map(({ node1, node2 }) => [node1, node2]));
    const { scores } = await predictLinks(graph, { metric: 'l3', pairs });
    expect(rows.filter(({ score }, i) => !isClose(scores[i], score))).toEqual([]);
  });

  test.each([[[0.5, 0.5, 0]], [[0, 0, 0]], [[1, 1, 0]]])(
    'no bound passes over one of the top links by %j',
    async (exponents) => {
      const graph = await graphFromEdges(edges);
      const all = [...(await predictLinks(graph, { ...options, exponents, perNode: true }))];
      const rows = [...(await predictLinks(graph, { ...options, exponents }))];
      expectBest(
        rows,
        all.filter(({ node1, node2 }) => node1 < node2),
        options.top,
        exponents,
      );
    },
  );
});

// Two steps from each leaf, 10^11 in all, would outlast the test's time limit.
test.each([false, true])('the leaves of a large star cost nothing (per node: %s)', async (perNode) => {
  const graph = await graphFromEdges([...range(300_000).map((i) => [0, i + 1]), [1, 400_000]]);
  const links = await predictLinks(graph, { metric: 'l3', top: 1, perNode });
  expect(links.length).toBe(perNode ? 300_000 : 1);
  expect([...links][0]).toEqual({ node1: 2, node2: 400_000, score: expect.closeTo(1 / Math.sqrt(600_000), 15) });
});

test('so do pairs of its leaves, and its own edges as pairs', async () => {
  const spokes = range(200_000).map((i) => [0, i + 1]);
  const pairs = await graphFromEdges(spokes.map((edge, i) => (i % 2 ? edge : [i + 1, i + 2])));
  const { scores } = await predictLinks(await graphFromEdges(spokes), { metric: 'l3', pairs });
  expect([scores.at(-2), scores.at(-1)]).toEqual([0, expect.closeTo(Math.sqrt(200_000), 6)]);
});

// Likewise three steps from each of the many nodes beside the hub.
test('the top links are found without a walk from nodes that cannot reach them', async () => {
  const beside = range(200_000).flatMap((i) => [
    [0, 100 + i],
    [100 + i, 1e6 + (i >> 1)],
  ]);
  const dense = range(900)
    .map((i) => [1 + (i % 30), 31 + Math.floor(i / 30)])
    .slice(1);
  const links = await predictLinks(await graphFromEdges([...beside, ...dense]), {
    metric: 'l3',
    top: 1,
    exponents: [0, 0, 0],
  });
  expect([...links]).toEqual([{ node1: 1, node2: 31, score: 29 * 29 }]);
});

test('the columns of a recommendation hold nodes of the graph, and a second question needs no pool', async () => {
  const graph = await graphFromEdges(range(20_000).map((i) => [`u${i % 5000}`, `i${(i * i) % 3001}`]));
  await predictLinks(graph, { recommend: true, for: 'u1' });
  const links = await predictLinks(graph, { recommend: true, for: ['u7', 'i1'], top: 3 });
  expect([links.length, links.threads, links.metric]).toEqual([3, 1, 'nearest']);
  expect([...links].map(({ node1, node2 }) => [graph.nodeOf(node1), graph.nodeOf(node2)])).toEqual(
    Array.from(links.nodes1, (node, row) => [node, links.nodes2[row]]),
  );
  expect(links.notices).toEqual([expect.stringContaining('"i1"')]);
});

test.each([
  [{ exponents: [1, 1, 0] }, /goes with --metric l3/],
  [{ metric: 'l3', exponents: [1, 0.5, 0] }, /needs --per-node/],
  [{ metric: 'l3', exponents: [1, 1, 1] }, /needs --per-node/],
  [{ metric: 'l3', exponents: [1, 1] }, /three numbers/],
  [{ metric: 'l3', exponents: '1,1,0' }, /three numbers/],
  [{ metric: 'l3', exponents: [6, 6, 0] }, /from -5 to 5/],
  [{ metric: 'all' }, /--test or --holdout/],
  [{ metric: 'jaccard', recommend: true }, /scores by nearest, l3/],
])('%j is refused', async (options, message) => {
  await expect(predictLinks(await graphFromEdges([[1, 2]]), options)).rejects.toThrow(message);
});
