// Ids of one shape or one stem are packed and numbered by sorting. Any other id sends them all to the dictionary.
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { PackedLog } from '../../src/graph/ids/log.js';
import { componentsFromFiles, connectedComponents, graphFromEdges, readGraph } from '../../src/index.js';
import { save } from '../support/files.js';
import { asId, labelsIn, range, readCombined, tsvOf } from '../support/graphs.js';
import { byId, labelsOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';
import { FORMATS } from '../support/tables.js';

const spread = (i) => BigInt.asUintN(64, BigInt(i + 1) * 0x9e3779b97f4a7c15n);
const hex = (i, digits) => `${spread(i).toString(16).padStart(16, '0')}${'a0f9'.repeat(12)}`.slice(0, digits);
const dashed = (digits) => digits.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');

const SHAPES = {
  'signed hashes': (i) => asId(BigInt.asIntN(64, spread(i))),
  'unsigned hashes': (i) => asId(spread(i)),
  'integers in a few narrow bands': (i) => asId((BigInt(i % 3) << 61n) + 2n ** 40n + BigInt(i)),
  'hashes among small integers': (i) => (i % 4 ? asId(BigInt.asIntN(64, spread(i))) : i),
  UUIDs: (i) => dashed(hex(i, 32)),
  'UUIDs in capitals': (i) => dashed(hex(i, 32)).toUpperCase(),
  'UUIDs that differ only at the end': (i) => dashed(`abcdef01abcdef01${hex(i, 16)}`),
  'short digests': (i) => `f${hex(i, 16)}`,
  'addresses with 0x': (i) => `0x${hex(i, 40)}`,
  'long digests with a common start': (i) => `${'c'.repeat(48)}${hex(i, 16)}`,
  'short names of any length': (i) => `${'uvw'[i % 3]}${(i * 7919) % 100_003}`,
  URLs: (i) => `https://data.example.org/registry/people/${i}`,
  'a stem and up to 32 bytes': (i) =>
    `customer/${'é€x'.repeat(i % 5).slice(0, 11)}${'_~ '[i % 3]}${1e6 + i}${'z'.repeat(i % 2)}`,
  'a stem that is an id itself, and goes on beyond ASCII': (i) => (i % 50 ? `straße-${i}` : 'stra'),
};

/** Ids that nearly have the shape of `id`. */
function lookalikes(id) {
  if (typeof id !== 'string') return [asId(-(2n ** 63n)), asId(2n ** 64n - 1n), 0, -1, 'text', dashed(hex(1, 32))];
  const changed = (at, letter) => `${id.slice(0, at)}${letter}${id.slice(at + 1)}`;
  const letters = [...'gG/:@`-aAx'];
  const places = [0, 1, 8, 13, 15, 16, 18, 23, id.length - 1].filter((at) => at < id.length);
  return [
    `${id}0`,
    `${id}${'x'.repeat(30)}`,
    id.slice(0, 3),
    id.slice(1),
    '7',
    ...places.flatMap((at) => letters.map((letter) => changed(at, letter))),
  ];
}

const edgesAmong = (ids) => ids.map((id, i) => [id, ids[(i * 7919 + 1) % ids.length]]);

function expectGraph(graph, edges) {
  const spell = edges.flat().some((id) => typeof id === 'string') ? String : (id) => id;
  const ends = edges.flat().map(spell);
  const ids = range(graph.nodes).map((node) => graph.idOf(node));
  const found = graph.parts.edges.blocks.flatMap((block) => Array.from(block, (node) => ids[node]));
  expect(ids.join()).toBe([...new Set(ends)].sort(byId).join());
  expect(found.join()).toBe(ends.join());
  expect(graph.nodeOf(ends[1])).toBe(ids.indexOf(ends[1]));
}

describe.each([1, 3])('on %i threads', (threads) => {
  test.each(Object.entries(SHAPES))('%s are numbered in order, without the dictionary', async (_, spell) => {
    const edges = edgesAmong(range(5000).map(spell));
    const [numbered, interned] = ['number', 'intern'].map((name) => vi.spyOn(PackedLog.prototype, name));
    expectGraph(await readGraph(save('g.tsv', tsvOf(edges)), { threads, chunkBytes: 30_000 }), edges);
    expectGraph(await graphFromEdges(edges, { threads }), edges);
    expect([numbered.mock.calls.length, interned.mock.calls.length]).toEqual([2, 0]);
  });

  test.each([
    ['grow longer', (i) => `https://example.org/people/${i}${'x'.repeat(i / 250)}`],
    ['leave their stem twice', (i) => `https://example.org/${'a/b/c/'.slice(0, 6 - 3 * (i >> 11))}#${i}`],
    ['lose all of their stem', (i) => `${i < 4000 ? 'customer-of-the-shop' : 'guest'}-${i}`],
  ])('ids that %s are packed again, without the dictionary', async (_, spell) => {
    const edges = range(5000).map((i) => [spell(i), spell((i * 7919) % (i + 1))]);
    const interned = vi.spyOn(PackedLog.prototype, 'intern');
    expectGraph(await readGraph(save('g.tsv', tsvOf(edges)), { threads, chunkBytes: 30_000 }), edges);
    expect(interned).not.toHaveBeenCalled();
  });

  test('an id of another shape, wherever it stands, is a node of its own', async () => {
    const interned = vi.spyOn(PackedLog.prototype, 'intern');
    const cases = fc.tuple(fc.constantFrom(...Object.values(SHAPES)), fc.nat(), fc.integer({ min: 1, max: 199 }));
    const property = fc.asyncProperty(cases, async ([spell, pick, row]) => {
      const edges = edgesAmong(range(200).map(spell));
      const others = lookalikes(edges[row][0]);
      edges[row][1] = others[pick % others.length];
      expectGraph(await readGraph(save('g.tsv', tsvOf(edges)), { threads, chunkBytes: 2000 }), edges);
    });
    await fc.assert(property, runs(60));
    expect(interned).toHaveBeenCalled();
  });

  test.each(Object.keys(FORMATS))('in %s, an id that stands only in skipped rows is no node', async (format) => {
    const edges = edgesAmong(range(3000).map(SHAPES.UUIDs)).filter((_, i) => i % 3 > 0);
    const rows = edges.flatMap((edge, i) => {
      const other = SHAPES.UUIDs(5000 + i);
      return [[...edge, '0.9'], ...({ 7: [[other, '', '0.9']], 150: [[other, other, 'high']] }[i % 200] ?? [])];
    });
    const path = save(`g.${format}`, FORMATS[format](['source', 'target', 'weight'], rows));
    const interned = vi.spyOn(PackedLog.prototype, 'intern');
    const options = { threads, chunkBytes: 50_000, skipInvalid: true, minWeight: 0.5 };
    expect(await labelsIn(await readCombined(path, options), { threads })).toEqual(labelsOf(edges));
    expect(interned).not.toHaveBeenCalled();
  });

  test('few ids in more rows than the budget holds go to the dictionary, and are combined', async () => {
    const ids = range(4).map(SHAPES['unsigned hashes']).map(String);
    const rows = range(300_000).map((i) => [ids[i % 2], ids[2 + (i % 2)]]);
    const path = save('g.parquet', FORMATS.parquet(['source', 'target'], rows));
    const { count } = await componentsFromFiles([path], { threads, chunkBytes: 100_000, memory: 8e6 });
    expect(count).toBe(2);
  });

  test('a log that fills up goes to the dictionary', async () => {
    const edges = edgesAmong(range(80_000).map((i) => -1 - i));
    const interned = vi.spyOn(PackedLog.prototype, 'intern');
    const make = PackedLog.for;
    vi.spyOn(PackedLog, 'for').mockImplementation((job) => make(job, 0));
    expectGraph(await readGraph(save('g.tsv', tsvOf(edges)), { threads, chunkBytes: 100_000 }), edges);
    expect(interned).toHaveBeenCalled();
  });

  test('listed nodes and the ends of weak edges are nodes, and integers read as text are in its order', async () => {
    const [a, b, c, d] = ['-90000000000', '-100000000000', '100000000000', '90000000000'];
    const path = save('g.csv', `source,target,weight\n${a},${b},0.9\n${b},${c},0.1\n`);
    const options = { threads, minWeight: 0.5, nodes: save('n.csv', `id\n${d}\n${a}\n`) };
    for (const [ids, expected] of [
      [undefined, [`${b} 0`, `${a} 0`, `${d} 2`, `${c} 3`]],
      ['text', [`${b} 0`, `${a} 0`, `${c} 2`, `${d} 3`]],
    ]) {
      const graph = await readGraph(path, { ...options, ids });
      const { labels } = await connectedComponents(graph, { threads });
      expect(Array.from(labels, (label, node) => `${graph.idOf(node)} ${label}`)).toEqual(expected);
    }
  });
});

test('ids that fill several sections are in order', async () => {
  const ids = BigInt64Array.from({ length: 1_200_000 }, (_, i) => spread(i % 700_001));
  const graph = await graphFromEdges(ids, { threads: 3 });
  const sorted = ids.slice(0, 700_001).sort();
  const nodes = graph.parts.edges.blocks.flatMap((block) => Array.from(block));
  expect([graph.nodes, nodes.length]).toEqual([sorted.length, ids.length]);
  expect(nodes.findIndex((node, i) => sorted[node] !== ids[i])).toBe(-1);
  expect([0, 350_000, 700_000].map((node) => graph.idOf(node))).toEqual(
    [0, 350_000, 700_000].map((at) => asId(sorted[at])),
  );
});
