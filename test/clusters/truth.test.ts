// The kinds of file that say which records belong together.
import { describe, expect, test } from 'vitest';
import { findClusters } from '../../src/index.js';
import { save } from '../support/files.js';
import { range } from '../support/graphs.js';
import { FORMATS } from '../support/tables.js';

const edges = () => save('g.csv', 'id_l,id_r,score\n1,2,0.9\n3,4,0.8\n4,5,0.7\n');

describe.each(Object.entries(FORMATS))('in %s', (format, table) => {
  const file = (header, rows) => save(`side.${format}`, table(header.split(','), rows));
  const quality = async (truth, options) => (await findClusters(edges(), { truth, minWeight: 0, ...options })).quality;

  test('a truth of pairs is not taken for ids and their clusters', async () => {
    expect(
      await quality(
        file('id_l,id_r', [
          [1, 3],
          [2, 4],
        ]),
      ),
    ).toMatchObject({ precision: 0, recall: 0 });
    expect(
      await quality(
        file('id_l,id_r', [
          [1, 2],
          [3, 5],
        ]),
      ),
    ).toMatchObject({ precision: 1, recall: 1 });
  });

  test('with verdicts, only its own pairs count', async () => {
    const truth = file('id_l,id_r,is_match', [
      [1, 2, 1],
      [3, 4, 0],
      [1, 5, 1],
      [2, 3, 0],
    ]);
    expect(await quality(truth)).toMatchObject({ precision: 0.5, recall: 0.5 });
  });

  test.each([['z_cluster'], ['Cluster ID'], ['who', 'who']])(
    'the column %s holds the clusters',
    async (name, ...[clusterColumn]) => {
      const truth = file(`id,age,${name}`, [
        [1, 30, 'a'],
        [2, 40, 'a'],
        [3, 30, 'b'],
      ]);
      expect(await quality(truth, { clusterColumn })).toMatchObject({ precision: 1, recall: 1 });
    },
  );

  test('of the verdicts in --never, only the 0s keep apart', async () => {
    const found = await findClusters(edges(), {
      never: file('id_l,id_r,is_match', [
        [1, 2, 1],
        [3, 5, 0],
      ]),
    });
    expect([...found].map(({ members }) => members)).toEqual([[1, 2], [3, 4], [5]]);
  });
});

test('--agree finds a key of JSON Lines that first comes late', async () => {
  const lines = [...range(4000).map((i) => ({ id: i + 10 })), { id: 1, born: 1980 }, { id: 2, born: 1990 }];
  const nodes = save('n.jsonl', lines.map((line) => JSON.stringify(line)).join('\n'));
  expect((await findClusters(edges(), { nodes, agree: 'born' })).refused.length).toBe(1);
});
