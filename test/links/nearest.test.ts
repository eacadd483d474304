// Recommendations by the nearest users, against a plain version.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { graphFromEdges, predictLinks } from '../../src/index.js';
import { findLinks } from '../../src/links/index.js';
import { planLinks } from '../../src/links/plan.js';
import { Random } from '../../workers/engine/random.js';
import { randomEdges, range, THREAD_COUNTS } from '../support/graphs.js';
import { runs } from '../support/runs.js';

const { fround } = Math;

/** Every item that a user lacks and that has a vote, with its score, best first. Weights are floats of 32 bits. */
function nearestOf(edges, { voters, longest }) {
  const listsBy = (end) =>
    new Map(
      edges.map((edge) => [
        edge[end],
        [...new Set(edges.filter((row) => row[end] === edge[end]).map((row) => row[1 - end]))],
      ]),
    );
  const [itemsOf, usersOf] = [listsBy(0), listsBy(1)];
  const commonFirst = (ids, lists) => ids.toSorted((a, b) => lists.get(b).length - lists.get(a).length || b - a);
  const counting = (item) =>
    commonFirst(usersOf.get(item), itemsOf)
      .filter((user) => itemsOf.get(user).length > 1)
      .slice(-longest);
  const scoresFor = (user, popularity) => {
    const likeness = (other) => {
      const common = commonFirst(itemsOf.get(user), usersOf).filter((item) => counting(item).includes(other));
      const sum = common.reduce((total, item) => fround(total + fround(usersOf.get(item).length ** -0.5)), 0);
      return fround(sum * fround(itemsOf.get(other).length ** -0.6));
    };
    const chosen = commonFirst([...itemsOf.keys()], itemsOf)
      .reverse()
      .map((other) => [other, other === user ? 0 : likeness(other)])
      .filter(([, like]) => like > 0)
      .sort((a, b) => b[1] - a[1])
      .slice(0, voters);
    const grain = 2 ** (Math.floor(Math.log2(chosen[0]?.[1])) - 21);
    const votes = new Map();
    for (const [voter, like] of chosen)
      for (const item of commonFirst(itemsOf.get(voter), usersOf).slice(0, longest))
        votes.set(item, (votes.get(item) ?? 0) + grain * Math.ceil(like / grain));
    return [...votes]
      .filter(([item]) => !itemsOf.get(user).includes(item))
      .map(([item, sum]) => ({ node1: user, node2: item, score: sum * fround(popularity(item) ** -0.2) }))
      .sort((a, b) => b.score - a.score || a.node2 - b.node2);
  };
  const users = [...itemsOf.keys()].sort((a, b) => a - b);
  const first = users.flatMap((user) => scoresFor(user, (item) => usersOf.get(item).length).slice(0, 20));
  const popularity = (item) => usersOf.get(item).length + first.filter(({ node2 }) => node2 === item).length;
  const popular = [...usersOf.keys()].sort((a, b) => usersOf.get(b).length - usersOf.get(a).length || a - b);
  return { users, itemsOf, popular, rowsOf: (user) => scoresFor(user, popularity) };
}

// Beside many items that lead nowhere, the votes are followed and not swept.
const graphs = fc
  .tuple(
    fc.array(fc.tuple(fc.nat(15), fc.nat(30)), { minLength: 1, maxLength: 120, size: 'max' }),
    fc.constantFrom(0, 300),
  )
  .map(([edges, lonely]) => [...edges, ...range(lonely).map((i) => [99, 100 + i])]);
const limits = fc.record({ voters: fc.constantFrom(1, 3, 500), longest: fc.constantFrom(2, 5, 1000) });

describe.each(THREAD_COUNTS)('on %i threads, a plain version agrees with', (threads) => {
  test('the items for each user, under any limits', async () => {
    const property = fc.asyncProperty(graphs, limits, fc.constantFrom(1, 4, 1e9), async (edges, nearest, top) => {
      const { users, rowsOf } = nearestOf(edges, nearest);
      const plan = { ...planLinks({ recommend: true, top, threads }), nearest };
      const { rows, sides } = await findLinks((await graphFromEdges(edges)).parts, plan);
      const found = Array.from(rows.scores, (score, i) => ({
        node1: sides[0].nodes.idOf(rows.first[i]),
        node2: sides[1].nodes.idOf(rows.second[i]),
        score,
      }));
      expect(found).toEqual(users.flatMap((user) => rowsOf(user).slice(0, top)));
    });
    await fc.assert(property, runs(threads === 1 ? 16 : 3, threads));
  });

  test('lists of candidates that are filled, and the popular items', async () => {
    const property = fc.asyncProperty(randomEdges(12, 50), fc.subarray(range(12)), async (some, listed) => {
      const [edges, candidates] = [
        [[0, 0], ...some],
        [0, ...listed],
      ];
      const { users, itemsOf, popular, rowsOf } = nearestOf(edges, { voters: 500, longest: 1000 });
      const lacking = (user) =>
        popular.filter((item) => candidates.includes(item) && !itemsOf.get(user).includes(item));
      const filled = (user) => {
        const rows = rowsOf(user).filter(({ node2 }) => candidates.includes(node2));
        const rest = lacking(user).filter((item) => !rows.some(({ node2 }) => node2 === item));
        return [...rows, ...rest.map((item) => ({ node1: user, node2: item, score: 0 }))].slice(0, 4);
      };
      const graph = await graphFromEdges(edges);
      const options = { recommend: true, top: 4, candidates, threads };
      const links = await predictLinks(graph, { ...options, fill: true });
      expect([...links]).toEqual(users.flatMap(filled));
      expect(links.shortLists).toBe(users.filter((user) => filled(user).length < 4).length);
      const baseline = await predictLinks(graph, { ...options, metric: 'popularity' });
      expect([...baseline].map(({ node2 }) => node2)).toEqual(users.flatMap((user) => lacking(user).slice(0, 4)));
    });
    await fc.assert(property, runs(3, threads));
  });
});

test('where the first pass has a sample, no row depends on the threads, the order of rows or who is asked about', async () => {
  const random = new Random(1);
  const edges = range(40_000).map(() => [random.below(9000), Math.floor(5000 * random.fraction() ** 2)]);
  const rowsOf = async (rows, options) => [
    ...(await predictLinks(await graphFromEdges(rows), { recommend: true, top: 2, ...options })),
  ];
  const all = await rowsOf(edges, { threads: 1 });
  expect(JSON.stringify(await rowsOf(edges.toReversed(), { threads: 3 })) === JSON.stringify(all)).toBe(true);
  const some = all.slice(0, 200);
  expect(await rowsOf(edges, { for: all[0].node1 })).toEqual(all.slice(0, 2));
  const pairs = await graphFromEdges(some.map(({ node1, node2 }) => [node1, node2]));
  expect(await rowsOf(edges, { pairs, top: undefined })).toEqual(some);
});

test.each([
  [{ metric: 'nearest' }, /--metric nearest is for users and items/],
  [{ perNode: true, fill: true }, /--fill is for users and items/],
  [{ recommend: true, metric: 'nearest', exponents: [1, 1, 0] }, /goes with --metric l3/],
  [{ recommend: true, candidates: [1] }, /No item can be suggested.*"1"/],
])('%j is refused', async (options, message) => {
  await expect(predictLinks(await graphFromEdges([[1, 2]]), options)).rejects.toThrow(message);
});
