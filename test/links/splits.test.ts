// The engine's side of ccf spark --job links. Plain JavaScript does here what spark/prediction.py has Spark do.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { graphFromEdges, predictLinks, writeResult } from '../../src/index.js';
import { twoStepNames } from '../../src/links/plan.js';
import { edgesIn, setsOf } from '../../src/spark/engine/groups.js';
import { ask, newFolderOf } from '../support/bridge.js';
import { load, pathOf, save } from '../support/files.js';
import { awkwardIds, graphs, integerGraphs, range, textGraphs, tsvOf } from '../support/graphs.js';
import { hubGraphs } from '../support/hubs.js';
import { candidatesOf, neighborsOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';
import { FORMATS, parquetRows } from '../support/tables.js';

const ROOMY = 2 ** 30;
const metrics = fc.constantFrom(...twoStepNames);

const saveParquet = (names, rows) =>
  save(`${newFolderOf('rows').split('/').at(-1)}/a.parquet`, FORMATS.parquet(names, rows));

/** Each row of the files once, as text. */
async function rowsIn(files) {
  const rows = (await Promise.all(files.map(({ uri }) => parquetRows(uri)))).flat();
  return [...new Set(rows.map((row) => JSON.stringify(Object.values(row).map(String))))].map((row) => JSON.parse(row));
}

/** The best rows, in all or by node. `ids` has all ids in their order. */
function bestOf(rows, ids, { top, perNode }) {
  const places = new Map(ids.map((id, place) => [String(id), place]));
  const by = (x, y, end) => places.get(x[end]) - places.get(y[end]);
  const sorted = rows.toSorted((x, y) => (perNode && by(x, y, 0)) || y[2] - x[2] || by(x, y, 0) || by(x, y, 1));
  return sorted.filter((row, i) => i < top || (perNode && sorted[i - top][0] !== row[0]));
}

const asText = (links) => [...links].map(({ node1, node2, score }) => [node1, node2, score].map(String));

/** Searches the subgraphs of some buckets. An estimate of `idBytes` decides how many of them a task takes. */
async function searchInBuckets(edges, options, { count, partitions = null, idBytes = ROOMY, memory = ROOMY }) {
  const neighbors = neighborsOf(edges);
  const ids = [...neighbors.keys()];
  const idKind = ids.some((id) => typeof id === 'string') ? 'text' : 'integer';
  const buckets = range(count)
    .map((bucket) => ids.filter((_, i) => i % count === bucket))
    .map((members) =>
      members.flatMap((u) => [...neighbors.get(u)].map((w) => [String(u), String(w), neighbors.get(w).size])),
    )
    .filter((rows) => rows.length > 0)
    .map((rows) => ({ folder: saveParquet(['member', 'neighbor', 'degree'], rows), edges: rows.length }));
  const request = { idKind, buckets, partitions, cores: 1, folder: newFolderOf('links') };
  const found = await ask('searchGroups', {
    ...request,
    edges: [{ rows: edges.length, nodes: 1, idBytes }],
    options: { ...options, memory, threads: 1 },
  });
  return { ...found, rows: bestOf(await rowsIn(found.files), ids, options) };
}

const modes = (tops) => fc.record({ metric: metrics, top: fc.constantFrom(...tops), perNode: fc.boolean() });
const cuts = fc.record({ count: fc.integer({ min: 1, max: 4 }), partitions: fc.constantFrom(null, 7) });

test('subgraphs give the links of brute force, whatever the ids', () =>
  fc.assert(
    fc.asyncProperty(
      fc.oneof(integerGraphs, textGraphs(awkwardIds)),
      modes([1, 4, 1e6]),
      cuts,
      async (edges, options, cut) => {
        const all = candidatesOf(edges, options.metric);
        const ids = [...neighborsOf(edges).keys()];
        const once = all.filter(({ node1, node2 }) => options.perNode || ids.indexOf(node1) < ids.indexOf(node2));
        expect((await searchInBuckets(edges, options, cut)).rows).toEqual(bestOf(asText(once), ids, options));
      },
    ),
    runs(8),
  ));

test('so do they beside hubs', () =>
  fc.assert(
    fc.asyncProperty(hubGraphs, modes([1, 5, 12]), cuts, async (edges, options, cut) => {
      const expected = asText(await predictLinks(await graphFromEdges(edges), options));
      expect((await searchInBuckets(edges, options, cut)).rows).toEqual(expected);
    }),
    runs(6),
  ));

const WHEEL = range(30_000).flatMap((i) => [
  [i, (i + 1) % 30_000],
  [i, (7 * i) % 30_000],
]);
const BEST = { metric: 'adamic-adar', top: 5, perNode: false };

test('a subgraph that does not fit after all is cut up', async () => {
  // With so low an estimate, the first try takes all buckets.
  const found = await searchInBuckets(WHEEL, BEST, { count: 4, idBytes: -40, memory: 2 ** 23 });
  expect(found.subgraphs).toBe(6);
  expect(found.rows).toEqual(asText(await predictLinks(await graphFromEdges(WHEEL), BEST)));
});

test('a node whose own edges do not fit is refused', async () => {
  const star = range(40_000).map((i) => [0, i + 1]);
  await expect(searchInBuckets(star, BEST, { count: 3, memory: 2 ** 21 })).rejects.toThrow(
    /needs .* of memory.*all edges of any two nodes/,
  );
});

test('any two buckets are together in a set, and a set is within its limit unless one of its buckets is large', () =>
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 30 }),
      fc.nat(300),
      (sizes, most) => {
        const buckets = sizes.map((edges) => ({ edges }));
        const sets = setsOf(buckets, most);
        const apart = buckets.filter((a) =>
          buckets.some((b) => !sets.some((set) => set.includes(a) && set.includes(b))),
        );
        expect(apart).toEqual([]);
        expect(sets.filter((set) => edgesIn(set) > most && set.every(({ edges }) => edges <= most / 2))).toEqual([]);
      },
    ),
  ));

async function searchWhole(path, options, { partitions = null, memory = ROOMY } = {}) {
  const common = { partitions, cores: 2, folder: newFolderOf('tables') };
  const run = { memory, threads: 1 };
  const { files, idKind } = await ask('readAll', { ...common, product: 'edges', paths: [path], options: run });
  return ask('searchWhole', { ...common, edges: files, idKind, options: { ...options, ...run } });
}

test('tasks that share the whole graph give its links, and count its nodes', () =>
  fc.assert(
    fc.asyncProperty(
      fc.oneof(graphs, hubGraphs),
      modes([1, 5, 40]),
      fc.integer({ min: 1, max: 4 }),
      async (some, options, partitions) => {
        const edges = [...some, [-5, -5]];
        const { files, nodes, needsMerging } = await searchWhole(save('edges.tsv', tsvOf(edges)), options, {
          partitions,
        });
        const [ids, rows] = [[...neighborsOf(edges).keys()], await rowsIn(files)];
        const expected = asText(await predictLinks(await graphFromEdges(edges), options));
        expect([nodes, bestOf(rows, ids, options)]).toEqual([ids.length, expected]);
        if (!needsMerging) expect(files.reduce((sum, file) => sum + file.rows, 0)).toBe(expected.length);
      },
    ),
    runs(6),
  ));

test('a graph that does not fit asks for buckets', async () => {
  expect(await searchWhole(save('wheel.tsv', tsvOf(WHEEL)), BEST, { memory: 2 ** 23 })).toEqual({ buckets: 20 });
});

test('links are spelled as by one machine, in their order', () =>
  fc.assert(
    fc.asyncProperty(textGraphs(awkwardIds), metrics, async (edges, metric) => {
      const links = await predictLinks(await graphFromEdges(edges), { metric, top: 30 });
      for (const name of ['links.parquet', 'links.tsv']) await writeResult(links, pathOf(name));
      const options = { source: 1, target: 2, weight: 3, weighted: true, ids: 'text', memory: ROOMY, threads: 1 };
      const request = {
        paths: [pathOf('links.parquet')],
        options,
        partitions: 3,
        cores: 1,
        folder: newFolderOf('parts'),
      };
      const { files } = await ask('readAll', { ...request, product: 'scores' });
      expect(files.map(({ uri }) => readFileSync(uri, 'utf8')).join('')).toBe(load('links.tsv'));
    }),
    runs(6),
  ));
