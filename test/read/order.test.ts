// Many ids, so that the dictionary grows and the sort has several buckets and levels.
import { describe, expect, test } from 'vitest';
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

describe.each([1, 3])('on %i threads', (threads) => {
  test.each(Object.entries(SPELLINGS))('%s are distinct and in order', async (_, spell) => {
    const edges = range(COUNT).map((i) => [spell(i), spell((i * 7919) % COUNT)]);
    const expected = [...new Set(edges.flat())].sort(byId);
    for (const graph of [
      await graphFromEdges(edges, { threads }),
      await readGraph(save('g.tsv', tsvOf(edges)), { threads }),
    ]) {
      expect(range(graph.nodes).map((node) => graph.idOf(node))).toEqual(expected);
      expect(graph.blocks.flatMap((block) => Array.from(block, (node) => graph.idOf(node)))).toEqual(edges.flat());
    }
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
