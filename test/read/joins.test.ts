// Ids with a prefix: those of several parts, of two sides, and shared keys.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { connectedComponents, findPath, readGraph, summarizeComponents, writeResult } from '../../src/index.js';
import { pathOf, save } from '../support/files.js';
import { labelsIn, range, tsvOf } from '../support/graphs.js';
import { labelsOf, shortestChain, summaryOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';
import { FORMATS } from '../support/tables.js';

const part = fc.constantFrom('a', 'b', '1', '01', '1.0', 'a:', ':1', '%3A', 'x,y', 'q"', 'é');
const rowsOf = (...fields) => fc.array(fc.tuple(...fields), { minLength: 1, maxLength: 40, size: 'max' });
const joined = (first, last) => `${first.replaceAll('%', '%25').replaceAll(':', '%3A')}:${last}`;
const RUNS = runs(12);

describe.each(Object.keys(FORMATS).flatMap((format) => [1, 3].map((threads) => [format, threads])))(
  'from %s on %i threads',
  (format, threads) => {
    const read = (names, rows, options) =>
      readGraph(save(`t.${format}`, FORMATS[format](names, rows)), { threads, chunkBytes: 200, ...options });

    test('parts are joined, and their labels read back', async () => {
      const property = fc.asyncProperty(rowsOf(part, part, part, part), async (rows) => {
        const graph = await read(['set_l', 'id_l', 'set_r', 'id_r'], rows, {
          source: 'set_l,id_l',
          target: ['set_r', 4],
          ids: 'text',
        });
        const expected = labelsOf(rows.map(([a, b, c, d]) => [joined(a, b), joined(c, d)]));
        expect(await labelsIn(graph)).toEqual(expected);
        const labels = pathOf(`labels.${format}`);
        await writeResult(await connectedComponents(graph), labels);
        expect(await labelsIn(await readGraph([], { labels }))).toEqual(expected);
      });
      await fc.assert(property, RUNS);
    });

    test('two sides do not share their numbers', async () => {
      const property = fc.asyncProperty(rowsOf(fc.nat(20), fc.nat(20)), async (rows) => {
        const graph = await read(['user', 'film'], rows, { bipartite: true });
        expect(await labelsIn(graph)).toEqual(labelsOf(rows.map(([a, b]) => [`user:${a}`, `film:${b}`])));
      });
      await fc.assert(property, RUNS);
    });

    test('records are joined by the keys that few enough rows share', async () => {
      const value = fc.oneof(
        part.filter((text) => text !== '1.0'),
        fc.constant(null),
        fc.nat(30).map(String),
      );
      const most = fc.option(fc.integer({ min: 1, max: 4 }), { nil: undefined });
      const property = fc.asyncProperty(rowsOf(fc.nat(40), value, value), most, async (some, maxKeySize) => {
        const rows = [[0, 'a', 'b'], ...some];
        const shares = (row, other, i) =>
          row[i] !== null && row[i] === other[i] && !(rows.filter((any) => any[i] === row[i]).length > maxKeySize);
        const edges = rows.flatMap((row) =>
          rows
            .filter((other) => other === row || shares(row, other, 1) || shares(row, other, 2))
            .map(([id]) => [row[0], id]),
        );
        const graph = await read(['id', 'email', 'phone'], rows, { source: 'id', keys: 'email,phone', maxKeySize });
        expect(await labelsIn(graph, { threads })).toEqual(labelsOf(edges));
        expect([...(await summarizeComponents(graph, { threads }))]).toEqual(summaryOf(edges));
        const to = rows.at(-1)[0];
        const { steps } = await findPath(graph, 0, to, { threads });
        expect(steps.map(({ target }) => target)).toEqual(shortestChain(edges, 0, to)?.slice(1) ?? []);
        for (const { source, target, key } of steps) {
          const has = (id) => rows.some((row) => row[0] === id && [`email:${row[1]}`, `phone:${row[2]}`].includes(key));
          expect([has(source), has(target)]).toEqual([true, true]);
        }
      });
      await fc.assert(property, RUNS);
    });

    test.each(['a=b', 'a+b', 'a+b,a+c,b+c', 'a+b=b+a,c', 'a=b=c'])('the keys %s', async (keys) => {
      const value = fc.constantFrom('x', 'y', 'x:y', 'y:', '1', null);
      const pools = keys.split(',').map((pool) => pool.split('=').map((key) => key.split('+')));
      const property = fc.asyncProperty(
        rowsOf(value, value, value),
        fc.constantFrom(2, 5, 99),
        async (some, maxKeySize) => {
          const rows = [['x', 'x', 'x'], ...some];
          const valuesOf = (row) =>
            pools.flatMap((pool, place) =>
              pool
                .map((key) => key.map((name) => row['abc'.indexOf(name)]))
                .filter((parts) => !parts.includes(null))
                .map((parts) => JSON.stringify([place, parts])),
            );
          const holders = (one) => range(rows.length).filter((id) => valuesOf(rows[id]).includes(one));
          const groups = rows
            .flatMap(valuesOf)
            .map(holders)
            .filter(({ length }) => length <= maxKeySize);
          const edges = [...rows.map((_, id) => [id, id]), ...groups.flatMap((ids) => ids.map((id) => [ids[0], id]))];
          const graph = await read(
            ['id', 'a', 'b', 'c'],
            rows.map((row, id) => [id, ...row]),
            { source: 'id', keys, maxKeySize },
          );
          expect(await labelsIn(graph)).toEqual(labelsOf(edges));
          expect(graph.edges).toBe(rows.flatMap((row) => [...new Set(valuesOf(row))]).length);
        },
      );
      await fc.assert(property, runs(4));
    });
  },
);

test('a key whose own name has the sign wins, and one that looks like a list is refused', async () => {
  const path = save('signs.csv', 'id,a,b,a+b,tags\n1,x,y,p,[]\n2,x,z,p,{q}\n');
  expect((await readGraph(path, { source: 'id', keys: 'a+b' })).sharedKeys).toMatchObject([{ key: 'a+b:p' }]);
  await expect(readGraph(path, { source: 'id', keys: 'tags' })).rejects.toThrow(/:2: .*list/);
  await expect(readGraph(path, { source: 'id', keys: 'tags=b+a' })).rejects.toThrow(/different numbers of parts/);
});

test('a key that very many records share is named, and its pairs are counted without being listed', async () => {
  const records = 100_000;
  const path = save('many.tsv', `id\temail\tphone\n${tsvOf(range(records).map((i) => [i, 'info', i >> 1]))}`);
  const options = { source: 'id', keys: ['email', 'phone'] };
  const graph = await readGraph(path, options);
  expect(graph.sharedKeys[0]).toEqual({ key: 'email:info', rows: records, ignored: false });
  expect([...(await summarizeComponents(graph))]).toEqual([
    { component: 0, size: records, edges: (records * (records - 1)) / 2, density: 1 },
  ]);
  expect((await findPath(graph, 7, 99)).steps).toEqual([{ source: 7, target: 99, key: 'email:info' }]);
  const limited = await readGraph(path, { ...options, maxKeySize: 2 });
  expect([limited.sharedKeys[0].ignored, (await connectedComponents(limited)).count]).toEqual([true, records / 2]);
});

test('a column whose own name has the comma wins', async () => {
  const path = save('comma.tsv', 'a\tb\ta,b\tc\n1\t2\t3\t4\n');
  expect(await labelsIn(await readGraph(path, { source: 'a,b', target: 'c' }))).toEqual([
    [3, 3],
    [4, 3],
  ]);
});

test('a record that is cut short gets a notice, and one with empty keys does not', async () => {
  const notices = async (row) =>
    (await readGraph(save('short.csv', `id,email,phone\n1,a,b\n${row}\n`), { source: 'id', keys: 'email,phone' }))
      .notices;
  expect(await notices('2,a')).toEqual([expect.stringMatching(/short.csv:3: a row ends before its keys/)]);
  expect(await notices('2,,')).toEqual([]);
});
