// Many ids, so that the dictionary grows and the sort has several buckets and levels.
import { describe, expect, test, vi } from 'vitest';
import { GrowingDictionary } from '../../src/graph/ids/dictionary.js';
import { PackedLog } from '../../src/graph/ids/log.js';
import { graphFromEdges, readGraph } from '../../src/index.js';
import { output, save } from '../support/files.js';
import { asId, range, tsvOf } from '../support/graphs.js';
import { byId, labelsOf } from '../support/oracle.js';

const COUNT = 30_000;
const spread = (i) => BigInt(i) * 0x9e3779b97f4a7c15n;

const SPELLINGS = {
  'integers of both signs and all sizes': (i) => asId(BigInt.asIntN(65, spread(i)) >> BigInt(1 + (i % 60))),
  'integers from the least to the most': (i) =>
    asId([-(2n ** 63n) + BigInt(i), 2n ** 64n - BigInt(i + 1), -BigInt(i)][i % 3]),
  'URLs with long common starts': (i) => `http${i % 2 ? 's' : ''}://example.org/${'path/'.repeat(i % 9)}${i}`,
  'text that starts with other text': (i) => `a${i.toString(2).replaceAll('0', '\x01').replaceAll('1', 'é')}`,
  'text among integers': (i) => (i % 5 ? String(BigInt.asIntN(64, spread(i)) >> BigInt(i % 60)) : `x${i}`),
};

const edgesOf = (graph) => graph.parts.edges.blocks.flatMap((block) => Array.from(block, (node) => graph.idOf(node)));

/** Much quicker than `toEqual` on long lists, and it shows the first difference. */
function expectSame(found, expected) {
  const at = expected.findIndex((id, i) => id !== found[i]);
  expect([found.length, at, found[at]]).toEqual([expected.length, -1, expected[at]]);
}

/** For each spelling: its name, edges on which each id occurs twice, and the ids in order. */
const GRAPHS = Object.entries(SPELLINGS).map(([name, spell]) => {
  const ids = range(COUNT).map(spell);
  return [name, ids.map((id, i) => [id, ids[(i * 7919) % COUNT]]), [...new Set(ids)].sort(byId)];
});

describe.each([1, 3])('on %i threads', (threads) => {
  test.each(GRAPHS)('%s are distinct and in order', async (_, edges, expected) => {
    for (const graph of [
      await graphFromEdges(edges, { threads }),
      await readGraph(save('g.tsv', tsvOf(edges)), { threads }),
    ]) {
      expectSame(
        range(graph.nodes).map((node) => graph.idOf(node)),
        expected,
      );
      expectSame(edgesOf(graph), edges.flat());
    }
  });

  test.each(GRAPHS)('%s keep their nodes across the volumes of a small budget', async (_, short, [first, second]) => {
    // Only the later volumes have windows for this one.
    const long = 'x'.repeat(200_000);
    const edges = typeof first === 'string' ? [...short, [long, first], [second, long]] : short;
    vi.spyOn(PackedLog, 'for').mockReturnValue(undefined);
    const volumes = vi.spyOn(GrowingDictionary.prototype, 'nextVolume');
    const graph = await readGraph(save('g.tsv', tsvOf(edges)), { threads, memory: 18e6, chunkBytes: 50_000 });
    expect(volumes.mock.calls.length).toBeGreaterThan(1);
    expect(graph.nodes).toBe(new Set(edges.flat()).size);
    expectSame(edgesOf(graph), edges.flat());
  });

  test('all spellings of an integer are one node, and the ids of skipped rows are none', async () => {
    const id = (i) => (i % 3 ? 10 ** 10 + 7 * i : i);
    const edges = range(COUNT).map((i) => [id(i), id((i * 7919) % COUNT)]);
    const rows = edges.flatMap(([a, b], i) => [
      [i % 2 ? `${a}.0` : a, i % 5 ? b : `${b}.00`],
      [10 ** 12 + i, 'NULL'],
    ]);
    const graph = await readGraph(save('g.tsv', tsvOf(rows)), { threads, ids: 'integer', skipInvalid: true });
    expectSame(
      range(graph.nodes).map((node) => graph.idOf(node)),
      [...new Set(edges.flat())].sort(byId),
    );
    expectSame(edgesOf(graph), edges.flat());
  });
});

test('ids of megabytes are read, ordered and written, also through Parquet', () => {
  const ids = range(6).map((i) => `${'x'.repeat(3 * 2 ** 19)}${5 - i}`);
  const edges = [
    [ids[0], ids[3]],
    [ids[1], 'y'],
    [ids[2], ids[4]],
    [ids[5], ids[5]],
  ];
  save('g.tsv', tsvOf(edges));
  output('components g.tsv -o labels.parquet');
  expect(output('components labels.parquet') === tsvOf(labelsOf(edges))).toBe(true);
});
