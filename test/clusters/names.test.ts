// Names that last from night to night, against a slow oracle.
import { copyFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findClusters, graphFromEdges, readGraph, writeResult } from '../../src/index.js';
import { markOf } from '../../workers/graph/ids/spelling.js';
import { changesOf, namesOf } from '../support/cluster-oracle.js';
import { load, pathOf, save } from '../support/files.js';
import { asId, awkwardIds, integerSpellings, labelsIn, randomEdges, range, THREAD_COUNTS } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';
import { FORMATS, parquetRows } from '../support/tables.js';

const RECORDS = 24;
const textSpellings = fc
  .uniqueArray(
    awkwardIds.filter((id) => !/^\d/.test(id) && !markOf(id)),
    { minLength: RECORDS, maxLength: RECORDS },
  )
  .map((ids) => (i) => ids[i]);
const spellings = fc.oneof(integerSpellings, textSpellings);
const nights = fc.array(
  randomEdges(RECORDS, 20).filter((edges) => edges.length > 0),
  { minLength: 2, maxLength: 4 },
);
/** What another tool has called the clusters: numbers that are also ids, or words. */
const foreignNames = fc.option(
  fc.tuple(fc.array(fc.option(fc.nat(RECORDS - 1), { freq: 3 }), { maxLength: RECORDS, size: 'max' }), fc.boolean()),
);

const groupsOf = (edges) => {
  const labels = labelsOf(edges);
  return [...new Set(labels.map(([, label]) => label))].map((first) =>
    labels.flatMap(([id, label]) => (label === first ? [id] : [])),
  );
};
const mapValues = (map, spell) => new Map([...map].map(([id, name]) => [id, spell(name)]));

describe.each(THREAD_COUNTS)('on %i threads', (threads) => {
  test('each night has the names of the rules, and its changes lead there from the night before', async () => {
    const format = fc.constantFrom('tsv', 'csv', 'jsonl', 'parquet', 'csv.gz');
    const property = fc.asyncProperty(
      nights,
      spellings,
      foreignNames,
      format,
      async (nights, spell, foreign, format) => {
        const [numbers, areWords] = foreign ?? [[], false];
        let before = new Map(
          numbers.flatMap((name, i) => (name === null ? [] : [[spell(i), areWords ? `C-${name}` : spell(name)]])),
        );
        let previous = before;
        for (const plain of nights) {
          const edges = plain.map((edge) => edge.map(spell));
          const finding = findClusters(await graphFromEdges(edges), { previous, threads, chunkBytes: 100 });
          if (before.size > 0 && !edges.flat().some((id) => before.has(id))) {
            await expect(finding).rejects.toThrow(/none of its records is in the graph/);
            return;
          }
          const found = await finding;
          const isText = [edges[0][0], ...before.values()].some((id) => typeof id === 'string');
          const asName = isText ? String : (id) => id;
          const [groups, names] = [groupsOf(edges), [...found].map(({ id }) => id)];
          expect([...found].map(({ members }) => members)).toEqual(groups);
          expect(names).toEqual(namesOf(groups, before, asName).map((name, i) => name ?? names[i]));
          expect(new Set(names).size).toBe(names.length);

          const [earlier, after] = [
            mapValues(before, asName),
            new Map(groups.flatMap((group, i) => group.map((id) => [id, names[i]]))),
          ];
          for (const [i, group] of groups.entries()) {
            const own = [...earlier].filter(([, name]) => name === earlier.get(group[0])).map(([id]) => id);
            if (own.length === group.length && own.every((id) => group.includes(id)))
              expect(names[i]).toBe(earlier.get(group[0]));
            if ([...earlier.values()].includes(names[i]))
              expect(group.map((id) => earlier.get(id))).toContain(names[i]);
          }
          expect([...found.changes]).toEqual(changesOf(earlier, after));
          expect(found.changes.totals.kept).toBe([...after].filter(([id, name]) => earlier.get(id) === name).length);

          // Names that are all integers come back as such.
          const areIntegers = typeof edges[0][0] !== 'string' && names.every((name) => /^-?\d+$/.test(name));
          before = areIntegers ? mapValues(after, (name) => asId(BigInt(name))) : after;
          previous = pathOf(`labels.${format}`);
          await writeResult(found, previous, { threads });
          const again = await labelsIn(await readGraph([], { labels: previous, threads }));
          expect(
            groupsOf(again)
              .map((group) => group.map(String).sort())
              .sort(),
          ).toEqual(groups.map((group) => group.map(String).sort()).sort());
        }
      },
    );
    await fc.assert(property, runs(4, threads));
  });

  test('records that are not listed are left out, as if their rows were not there', async () => {
    const rows = fc.array(fc.tuple(fc.nat(RECORDS), fc.nat(RECORDS), fc.nat(9)), {
      minLength: 1,
      maxLength: 40,
      size: 'max',
    });
    const listed = fc.subarray(range(RECORDS), { minLength: 1 });
    const spelling = fc.oneof(
      integerSpellings,
      fc.constant((id) => `r${id}`),
    );
    const property = fc.asyncProperty(rows, listed, spelling, fc.boolean(), async (rows, listed, spell, agrees) => {
      const nodes = save(
        'n.csv',
        FORMATS.csv(
          ['id', 'born'],
          listed.map((i) => [spell(i), i % 3 || '']),
        ),
      );
      const clusterRows = (some, onlyNodes) =>
        findClusters(
          save(
            'g.csv',
            FORMATS.csv(
              ['from', 'to', 'score'],
              some.map(([a, b, score]) => [spell(a), spell(b), score]),
            ),
          ),
          {
            ...{
              nodes,
              nodeColumn: 'id',
              onlyNodes,
              threads,
              chunkBytes: 60,
              minWeight: 2,
              maxSize: 4,
              agree: agrees ? 'born' : [],
            },
          },
        );
      const kept = rows.filter(([a, b]) => listed.includes(a) && listed.includes(b));
      const [found, expected] = [await clusterRows(rows, true), await clusterRows(kept, false)];
      const factsOf = (clusters) => [
        [...clusters].map(({ members }) => members),
        [...clusters.refused],
        clusters.graph.edges,
      ];
      expect(factsOf(found)).toEqual(factsOf(expected));
      expect(found.unlisted).toEqual({
        records: new Set(rows.flatMap((row) => row.slice(0, 2)).filter((id) => !listed.includes(id))).size,
        edges: rows.filter((row) => row[2] >= 2 && !kept.includes(row)).length,
      });
    });
    await fc.assert(property, runs(4, threads));
  });
});

const namesIn = (found) => [...found].map(({ id }) => id);

test.each([
  ['integers', (id) => id, /^[1-9]\d{14}$/],
  ['text', (id) => `r${id}`, /^c\d{15}$/],
])('among %s, a cluster without a new id gets a made-up name, and the same in a rerun', async (_, spell, pattern) => {
  const graph = await graphFromEdges(
    [
      [1, 2],
      [3, 3],
    ].map((edge) => edge.map(spell)),
  );
  const previous = new Map([1, 2, 3].map((id) => [spell(id), spell(3)]));
  const names = namesIn(await findClusters(graph, { previous }));
  expect(names.map(String)).toEqual([String(spell(3)), expect.stringMatching(pattern)]);
  expect(namesIn(await findClusters(graph, { previous, threads: 3 }))).toEqual(names);
});

test('in twenty nights no name returns, each stays with its majority, and none that was merged lives', async () => {
  const change = fc.record({
    added: fc.nat(6),
    deleted: fc.array(fc.nat(), { maxLength: 4 }),
    edges: randomEdges(1000, 30),
  });
  const property = fc.asyncProperty(fc.array(change, { minLength: 20, maxLength: 20 }), async (changes) => {
    const givenUp = new Set();
    let alive = range(30);
    let previous = new Map();
    let edges = [];
    let next = alive.length;
    for (const { added, deleted, edges: drawn } of changes) {
      alive = alive.filter((_, i) => i === 0 || !deleted.some((at) => at % alive.length === i));
      alive.push(...range(added).map(() => next++));
      const fresh = drawn.slice(0, 8).map((edge) => edge.map((end) => alive[end % alive.length]));
      edges = [...edges.slice(-20), ...fresh].filter((edge) => edge.every((id) => alive.includes(id)));
      const found = await findClusters(await graphFromEdges([...edges, ...alive.map((id) => [id, id])]), { previous });
      const names = new Set(namesIn(found));
      expect([...names].filter((name) => givenUp.has(name))).toEqual([]);
      for (const name of new Set(previous.values())) {
        const had = ({ members }) => members.filter((id) => previous.get(id) === name).length;
        const heir = [...found].find(({ id }) => id === name);
        if (heir) expect(had(heir)).toBe(Math.max(...[...found].map(had)));
        else givenUp.add(name);
      }
      expect([...found.changes].filter(({ from, change }) => change === 'merged' && names.has(from))).toEqual([]);
      previous = new Map(alive.map((id) => [id, found.clusterOf(id)]));
    }
    expect(givenUp.size).toBeGreaterThan(0);
  });
  await fc.assert(property, runs(4));
});

test('keys join only through records that are listed', async () => {
  const people = save('people.csv', 'id,mail,phone\n1,a,\n2,a,5\n3,,5\n4,,5\n');
  const found = await findClusters(people, {
    source: 'id',
    keys: 'mail,phone',
    nodes: save('n.csv', 'id\n1\n3\n4\n'),
    onlyNodes: true,
  });
  expect([...found].map(({ members }) => members)).toEqual([[1], [3, 4]]);
});

test('integer ids stay integers beside names that are text, in every table', async () => {
  const previous = new Map([
    [1, '=C'],
    [9, 'D'],
  ]);
  const found = await findClusters(
    await graphFromEdges([
      [1, 2],
      [3, 3],
    ]),
    { previous },
  );
  const written = async (result, name, options) => {
    await writeResult(result, pathOf(name), options);
    return name.endsWith('parquet') ? parquetRows(pathOf(name)) : load(name);
  };
  expect(await written(found, 'l.jsonl', { minSize: 2 })).toBe(
    '{"node":1,"cluster":"=C"}\n{"node":2,"cluster":"=C"}\n',
  );
  expect(await written(found, 'l.parquet', { component: 3 })).toEqual([{ node: 3n, cluster: '3' }]);
  expect(await written(found, 'e.csv', { edges: true })).toBe("source,target,cluster\n1,2,'=C\n3,3,3\n");
  expect(await written(await found.summarize(), 's.tsv')).toBe('=C\t2\t1\t1\n3\t1\t0\t0\n');
  expect((await written(found.changes, 'c.parquet')).map(Object.values)).toEqual([
    ['D', null, 1n, 'removed'],
    [null, '3', 1n, 'added'],
    [null, '=C', 1n, 'added'],
  ]);
});

test.each(['tsv', 'csv', 'jsonl', 'parquet'])(
  'the labels that the first release stored as %s keep their names',
  async (format) => {
    const stored = `test/stored/labels.${format}`;
    copyFileSync('test/stored/labels.tsv', pathOf('stored.tsv'));
    const found = await findClusters(await readGraph(pathOf('stored.tsv'), { header: false, ids: 'text' }), {
      previous: stored,
    });
    expect([found.changes.length, found.changes.totals.kept]).toEqual([0, found.graph.nodes]);
  },
);
