import { beforeAll, describe, expect, test } from 'vitest';
import { evaluatePerNode, readGraph } from '../../src/index.js';
import { failure, load, output, pathOf, save, summary } from '../support/files.js';
import { parquetRows } from '../support/tables.js';

const COUNTED = '--exponents 0,0,0';

beforeAll(() => save('seen.csv', 'user,film\n10,Up\n10,Heat\n2,Heat\n2,1984\n3,1984\n3,007\n'));

test('each side keeps the kind and the order of its own ids', async () => {
  output(`links seen.csv --recommend ${COUNTED} -o films.parquet`);
  expect((await parquetRows(pathOf('films.parquet'))).map(Object.values)).toEqual([
    [2n, '007', 1],
    [2n, 'Up', 1],
    [3n, 'Heat', 1],
    [10n, '1984', 1],
  ]);
  expect(output(`links seen.csv --recommend ${COUNTED} --top 1 --ids text --output-format jsonl`)).toMatch(
    /^{"node":"10","candidate":"1984","score":1}\n{"node":"2"/,
  );
});

test('users are asked for by their plain ids, and an item is no user', () => {
  save('users.csv', 'film,user\nUp,3\n');
  expect(output(`links seen.csv --recommend ${COUNTED} --for 10 --for-file users.csv`)).toBe(
    '3\tHeat\t1\n10\t1984\t1\n',
  );
  expect(summary('links seen.csv --recommend --for 1984')).toMatchObject({
    links: 0,
    notices: expect.arrayContaining([expect.stringContaining('"1984"')]),
  });
});

describe.each([
  ['no header', '3 Heat\n10 1984\n'],
  ['another header', 'source,target\n3,Heat\n10,1984\n'],
  ['the same columns in another order', 'film,note,user\nHeat,x,3\n1984,y,10\n'],
])('pairs with %s', (_, text) => {
  test('are read by the two sides, from a file or a pipe', () => {
    save('later.txt', text);
    expect(output(`links seen.csv --recommend ${COUNTED} --pairs later.txt`)).toBe('3\tHeat\t1\n10\t1984\t1\n');
    expect(output(`links seen.csv --bipartite --metric l3 ${COUNTED} --pairs -`, { input: text })).toBe(
      'user:3\tfilm:Heat\t1\nuser:10\tfilm:1984\t1\n',
    );
    expect(summary('links seen.csv --bipartite --metric l3 --top 4 --test later.txt').evaluation).toMatchObject([
      { hits: 2 },
    ]);
  });
});

test('pairs may still have their prefixes, or the columns that the flags name', () => {
  save('whole.txt', 'user:3 film:Heat\n');
  expect(output(`links seen.csv --bipartite --metric l3 ${COUNTED} --pairs whole.txt`)).toBe('user:3\tfilm:Heat\t1\n');
  save('numbered.txt', '9 1 1\n9 1 2\n9 2 2\n9 2 3\n');
  save('alike.txt', '9 1 3\n');
  save('short.txt', '1 3\n');
  for (const file of ['alike.txt', 'short.txt'])
    expect(output(`links numbered.txt --source 2 --target 3 --recommend ${COUNTED} --pairs ${file}`)).toBe('1\t3\t1\n');
});

test('an evaluation by node has its own columns and its own page', () => {
  save('test.txt', '2 Up\n3 Up\n');
  expect(output('links seen.csv --recommend --test test.txt --output-format csv --report by-node.html')).toBe(
    `metric,recall,ndcg\nnearest,0.5,${1 / Math.log2(3) / 2}\n`,
  );
  expect(load('by-node.html')).toContain('NDCG by K');
  expect(summary('links seen.csv --per-node --holdout 0.3 --metric all').evaluation).toHaveLength(5);
});

test('candidates are found by the name of the items, and the summary counts the short lists', () => {
  save('stock.csv', 'user,film\n7,Up\n8,Jaws\n');
  const command = 'links seen.csv --recommend --candidates stock.csv --top 1';
  expect(summary(command)).toMatchObject({
    links: 1,
    shortLists: 2,
    notices: expect.arrayContaining([expect.stringContaining('"Jaws"')]),
  });
  expect(output(`${command} --fill`)).toMatch(/^2\tUp\t0\.\d+\n3\tUp\t0\n$/);
});

test('a missing file is told of before the graph is read', () => {
  expect(failure('links seen.csv --test absent.txt')).toBe(
    'ccf: absent.txt: cannot be read: no such file or directory.\n',
  );
});

test.each([
  ['--recommend --no-bipartite', /reads two sides/],
  ['--metric l3 --exponents 1,x,0', /must be a number, not "x"/],
])('%s is wrong usage', (flags, message) => {
  expect(failure(`links seen.csv ${flags}`, 2)).toMatch(message);
});

test('ids that only look like one integer stay apart, as they are spelled', () => {
  save('spelled.csv', 'user,film\n1.0,1e3\n1.0,5\n1,5\n1,6\n');
  expect(failure('links spelled.csv --recommend')).toMatch(/spelled both.*--ids text/);
  expect(output(`links spelled.csv --recommend --ids text ${COUNTED}`)).toBe('1\t1e3\t1\n1.0\t6\t1\n');
});

const MATRIX = '%%MatrixMarket matrix coordinate pattern general\n2 3';

test.each([
  ['a matrix', `${MATRIX} 4\n1 1\n1 2\n2 2\n2 3\n`, `${MATRIX} 1\n1 3\n`, ''],
  ['adjacency lists', '1 1 2\n2 2 3 4\n', '1 3 4\n', '--input-format adjacency'],
  ['named columns that numbers choose', 'item,user\n1,1\n2,1\n2,2\n3,2\n', 'user,item\n1,3\n', '--source 2 --target 1'],
  ['one column that has its name', 'user,item\n1,1\n1,2\n2,2\n2,3\n', 'item,user_id\n3,1\n', ''],
])('test edges are read as the edges were: %s', (_, edges, later, flags) => {
  save('edges.txt', edges);
  save('later.txt', later);
  expect(output(`links edges.txt --recommend --test later.txt ${flags}`)).toBe('nearest\t1\t1\n');
});

test('a pipe is read by the numbered columns too, or refused', () => {
  save('turned.txt', '1 1\n2 1\n2 2\n3 2\n');
  const command = 'links turned.txt --source 2 --target 1 --test -';
  expect(output(`${command} --recommend`, { input: '3 1\n' })).toBe('nearest\t1\t1\n');
  expect(failure(`${command} --bipartite`, 1, { input: '3 1\n' })).toMatch(/Give it as a file/);
});

test('files that have the two sides in another order are turned round', async () => {
  const read = (name, text) => {
    save(name, text);
    return readGraph(pathOf(name), { bipartite: true });
  };
  const [graph, test] = [await read('a.csv', 'user,item\n1,1\n1,2\n2,2\n'), await read('b.csv', 'item,user\n1,2\n')];
  expect((await evaluatePerNode(graph, { recommend: true, test })).evaluation).toEqual([
    { metric: 'nearest', recall: 1, ndcg: 1 },
  ]);
  save('c.csv', 'item,user\n3,2\n');
  expect(output(`links a.csv c.csv --recommend ${COUNTED}`)).toBe('1\t3\t1\n2\t1\t1\n');
});
