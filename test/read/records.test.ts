// The table of --nodes, and which of its columns holds the ids.
import { describe, expect, test } from 'vitest';
import { componentsFromFiles, connectedComponents, readGraph, writeResult } from '../../src/index.js';
import { failure, load, output, pathOf, save } from '../support/files.js';
import { range } from '../support/graphs.js';
import { FORMATS, parquetRows } from '../support/tables.js';

const idsOf = (graph) => range(graph.nodes).map((node) => graph.idOf(node));

describe.each(Object.entries(FORMATS))('in %s', (format, table) => {
  test.each([
    ['unique_id_l,unique_id_r', 'name,unique_id', 1],
    ['from_account,to_account', 'city,account', 1],
    ['userId,friendId', 'name,user_id', 1],
    ['id1,id2', 'label,ID', 1],
    ['source,target', 'id,source', 0],
    ['employee,manager', 'id,manager', 0],
    ['employee,boss', 'id,boss', 0],
    ['employee_id,boss_id', 'id,boss_id', 0],
    ['x,y', 'name,x,y', 0],
    ['user_id,friend_id', 'id,user_id', 1],
    ['user_id,item_id', 'title,item_id', 1],
    ['source,target', 'name,no', 1, { nodeColumn: 'no' }],
    ['unique_id_l,unique_id_r', 'name,no,unique_id', 1, { nodeColumn: 2 }],
  ])('beside %s, the ids of %s are in column %i', async (edges, header, column, ...[options]) => {
    const names = header.split(',');
    const rows = [1, 3].map((id) => names.map((_, i) => (i === column ? id : `x${id}`)));
    const nodes = save(`nodes.${format}`, table(names, rows));
    const graph = await readGraph(save('g.csv', `${edges}\n1,2\n`), { nodes, bipartite: false, ...options });
    expect([idsOf(graph), graph.notices]).toEqual([[1, 2, 3], []]);
  });
});

test('a plain list may stand beside tables, and one without a header has its column by number', () => {
  save('g.txt', '1 2\n');
  save('a.csv', 'name,no\nx,1\ny,3\n');
  save('b.txt', '2\n4\n');
  save('c.fam', 'fa 1 0\nfb 5 0\n');
  expect(output('components g.txt --nodes a.csv --nodes b.txt --node-column no')).toBe('1\t1\n2\t1\n3\t3\n4\t4\n');
  expect(output('components g.txt --nodes c.fam --node-column 2')).toBe('1\t1\n2\t1\n5\t5\n');
  expect(failure('components g.txt --nodes a.csv --node-column id')).toMatch(/no column "id" for --node-column/);
  expect(failure('components g.txt --node-column no', 2)).toMatch(/--nodes, which is missing/);
});

test('the file of --for-file is read by the same rule', () => {
  save('g.csv', 'person_l,person_r\n1,2\n2,3\n');
  save('for.csv', 'no,person\n3,1\n');
  expect(output('links g.csv --for-file for.csv --metric common-neighbors')).toBe('1\t3\t1\n');
  expect(output('links g.csv --for-file for.csv --metric common-neighbors --node-column no')).toBe('3\t1\t1\n');
});

test.each([1, 3])(
  'a list with no node in any edge gets a notice, and one with a single one does not (%i)',
  async (threads) => {
    const edges = save(
      'g.csv',
      `from,to,weight\n${range(500)
        .map((i) => `n${i},n${i + 1},${i % 2}\n`)
        .join('')}x,y,0\n`,
    );
    const strangers = `id\n${range(500)
      .map((i) => `s${i}\n`)
      .join('')}`;
    const options = {
      nodes: [save('some.txt', `${strangers}y\n`), save('none.txt', 'id\nz\n')],
      minWeight: 1,
      threads,
      chunkBytes: 500,
    };
    for (const { notices } of [await readGraph(edges, options), (await componentsFromFiles(edges, options)).graph])
      expect(notices).toEqual([expect.stringMatching(/none.txt: none of its ids.*--node-column/)]);
  },
);

test.each(['parquet', 'jsonl'])('digits in strings of %s are written back as strings', async (format) => {
  const graph = await readGraph(save(`g.${format}`, FORMATS[format](['src', 'dst'], [['10', '9']])));
  const result = await connectedComponents(graph);
  for (const name of ['out.parquet', 'out.jsonl']) await writeResult(result, pathOf(name));
  const rows = [
    { node: '9', component: '9' },
    { node: '10', component: '9' },
  ];
  expect(await parquetRows(pathOf('out.parquet'))).toEqual(rows);
  expect(load('out.jsonl').match(/.+/g).map(JSON.parse)).toEqual(rows);
});

test('records whose ids hold spaces are split at their commas, though the last column is empty', async () => {
  const nodes = save('n.csv', 'id,born\nAnn Lee,\nBo Li,\n');
  expect(idsOf(await readGraph(save('g.csv', 'from,to\nAnn Lee,Cy\n'), { nodes }))).toEqual(['Ann Lee', 'Bo Li', 'Cy']);
});
