// Marks of a missing id, and ids that only a second column tells apart, in every format and late in a file.
import { describe, expect, test } from 'vitest';
import { readGraph } from '../../src/index.js';
import { save } from '../support/files.js';
import { labelsIn, range } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';
import { FORMATS } from '../support/tables.js';

const uuid = (i) => `${String(i + 1).padStart(8, 'a')}-0000-4000-8000-000000000000`;
const SPELLINGS = { integers: String, UUIDs: uuid, names: (i) => `n${i}` };

describe.each(Object.entries(FORMATS))('in %s', (format, table) => {
  const read = (names, rows, options) =>
    readGraph(save(`g.${format}`, table(names, rows)), { threads: 3, chunkBytes: 4000, ...options });
  /** Clean rows, and far behind them two strangers that the mark would join. */
  const withMark = (spell, mark) => {
    const clean = range(1500).map((i) => [spell(2 * i), spell(2 * i + 1)]);
    const strangers = [9000, 9001].map(spell);
    return { rows: [...clean, ...strangers.map((id) => [id, mark])], nodes: 2 * clean.length + 2 };
  };

  test.each([
    ['integers', 'None'],
    ['integers', 'nan'],
    ['integers', '#N/A'],
    ['UUIDs', 'undefined'],
    ['UUIDs', '00000000-0000-0000-0000-000000000000'],
  ])('among %s, %s is a missing id', async (kind, mark) => {
    const { rows, nodes } = withMark(SPELLINGS[kind], mark);
    await expect(read(['src', 'dst'], rows)).rejects.toThrow(/marks a missing value.*--missing-ok/);
    expect(await read(['src', 'dst'], rows, { missingOk: true })).toMatchObject({ nodes, edges: 1500, notices: [] });
  });

  test.each([
    ['names', 'nan'],
    ['names', 'N/A'],
    ['names', '[object Object]'],
    ['names', '?'],
    ['names', '-1'],
    ['integers', '-1'],
  ])('among %s, %s in two rows stops the run, and each flag settles it', async (kind, mark) => {
    const { rows, nodes } = withMark(SPELLINGS[kind], mark);
    await expect(read(['src', 'dst'], rows)).rejects.toThrow(/stands in 2 rows.*--missing-mark.*--no-missing-marks/);
    expect((await read(['src', 'dst'], rows, { missingMark: mark, missingOk: true })).nodes).toBe(nodes);
    expect((await read(['src', 'dst'], rows, { missingMarks: false })).nodes).toBe(nodes + 1);
  });

  test.each(['none', 'Unknown', 'N/A', 'nan'])('the key %s joins nobody', async (mark) => {
    const rows = [
      [1, mark],
      [2, mark],
      [3, 'x'],
      [4, 'x'],
    ];
    const labels = async (options) =>
      (await labelsIn(await read(['id', 'mail'], rows, { source: 'id', keys: 'mail', ...options }))).map(
        ([, label]) => label,
      );
    expect([await labels(), await labels({ missingMarks: false })]).toEqual([
      [1, 2, 3, 3],
      [1, 1, 3, 3],
    ]);
  });

  test.each([
    'source_dataset_l,unique_id_l,source_dataset_r,unique_id_r',
    'FID1,ID1,FID2,ID2',
    'src_type,src_id,dst_type,dst_id',
  ])('%s are ids of two parts', async (header) => {
    const graph = await read(header.split(','), [
      ['a', 1, 'b', 2],
      ['b', 1, 'a', 2],
    ]);
    expect([await labelsIn(graph), graph.notices]).toEqual([
      labelsOf([
        ['a:1', 'b:2'],
        ['b:1', 'a:2'],
      ]),
      [],
    ]);
  });

  test('a column that Splink has kept is not the id', async () => {
    const graph = await read(['match_weight', 'rec_l', 'rec_r', 'user_id_l', 'user_id_r'], [[3, 1, 2, 7, 8]]);
    expect(await labelsIn(graph)).toEqual(labelsOf([[1, 2]]));
  });

  test('users and films with an id in common stop the run, however late it comes', async () => {
    const rows = range(3000).map((i) => [i, 5000 + i]);
    expect((await read(['userId', 'movieId'], rows)).notices).toEqual([]);
    rows.push([7, 8]);
    await expect(read(['userId', 'movieId'], rows)).rejects.toThrow(/--bipartite.*--no-bipartite/);
    expect((await read(['userId', 'movieId'], rows, { bipartite: true })).nodes).toBe(6001);
    expect((await read(['buyer', 'seller'], rows)).nodes).toBe(6000);
  });

  test('names of columns that differ only in case between files are one', async () => {
    save(`cased-${format}/1`, table(['Src', 'Note', 'Dst'], [[1, 9, 2]]));
    const folder = save(`cased-${format}/2`, table(['note', 'dst', 'src'], [[9, 2, 3]])).slice(0, -2);
    expect(await labelsIn(await readGraph(folder))).toEqual(
      labelsOf([
        [1, 2],
        [2, 3],
      ]),
    );
  });

  test('555 and 555.0 are one value of pooled keys', async () => {
    const graph = await read(
      ['id', 'a', 'b'],
      [
        [1, '555', 'x'],
        [2, 'y', '555.0'],
      ],
      { source: 'id', keys: 'a=b' },
    );
    expect(await labelsIn(graph)).toEqual(labelsOf([[1, 2]]));
  });
});
