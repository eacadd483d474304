// Tables as SQL clients, Markdown and Spark write them.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readGraph } from '../../src/index.js';
import { save } from '../support/files.js';
import { labelsIn } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';

const HEADER = ['payer', 'payee'];
const padded = (row, separator) => row.map((cell) => String(cell).padEnd(8)).join(separator);
const framed = (row) => `| ${padded(row, ' | ')} |`;
const FRAME = '+----------+----------+';

const STYLES = {
  sqlcmd: (rows) => [HEADER, '-----,-----', ...rows, '', `(${rows.length} rows affected)`, '', 'Completion time: 1'],
  psql: (rows) => [padded(HEADER, ' | '), '-----+-----', ...rows.map((row) => padded(row, ' | ')), '(9 Zeilen)'],
  'psql without rules': (rows) => ['from|to', ...rows.map((row) => row.join('|')), `(${rows.length} rows)`],
  MySQL: (rows) => [FRAME, framed(HEADER), FRAME, ...rows.map(framed), FRAME, '9 rows in set (0.01 sec)'],
  Markdown: (rows) => [framed(HEADER), '|:--|--:|', ...rows.map(framed)],
  'a grid': (rows) => [
    FRAME,
    framed(HEADER),
    FRAME.replaceAll('-', '='),
    ...rows.flatMap((row) => [framed(row), FRAME]),
  ],
  'pages of Oracle': (rows) => [
    ...rows.flatMap((row, i) => [...(i % 3 ? [] : ['', padded(HEADER, ' '), '----- -----']), padded(row, ' ')]),
    '9 rows selected.',
  ],
};

const edgesOf = (id) => fc.array(fc.tuple(id, id), { maxLength: 30 });
const edgeLists = fc.oneof(
  edgesOf(fc.integer({ min: -9, max: 30 })).map((rows) => [[-5, 2], ...rows]),
  edgesOf(fc.constantFrom('ann', 'bob', 'rob', '-x', 'Compton', '(a)')).map((rows) => [['ann', 'bob'], ...rows]),
);

test.each(Object.entries(STYLES))('the rules and the count of %s are no rows', (_, style) =>
  fc.assert(
    fc.asyncProperty(edgeLists, fc.constantFrom(1, 3), fc.constantFrom('\n', '\r\n'), async (rows, threads, end) => {
      const graph = await readGraph(save('g.txt', style(rows).join(end)), { threads, chunkBytes: 50 });
      expect([await labelsIn(graph), graph.notices]).toEqual([labelsOf(rows), []]);
    }),
    runs(10),
  ),
);

test('a value with a space is refused where only spaces part the columns', async () => {
  const path = save(
    'g.txt',
    'source     target     note\n---------- ---------- ----\nDi         Ed         x\nAnn Lee    Bob\n',
  );
  await expect(readGraph(path)).rejects.toThrow(/g.txt:4: a value has a space/);
});

test("PLINK's header behind # keeps families apart", async () => {
  const path = save('g.kin0', '#FID1\tIID1\tFID2\tIID2\tKINSHIP\nf1\ta\tf2\tb\t0.25\nf1\tc\tf3\ta\t0.25\n');
  expect(await labelsIn(await readGraph(path))).toEqual(
    labelsOf([
      ['f1:a', 'f2:b'],
      ['f1:c', 'f3:a'],
    ]),
  );
});

test('a code fence around a table is no row', async () => {
  const graph = await readGraph(save('g.md', '```csv\nfrom,to\nann,bob\n```\n'));
  expect(await labelsIn(graph)).toEqual(labelsOf([['ann', 'bob']]));
});

test('a frame without a header loses no row', async () => {
  const rows = [
    ['a', 'b'],
    ['b', 'c'],
    ['d', 'e'],
  ];
  const grid = [FRAME, ...rows.flatMap((row) => [framed(row), FRAME])];
  expect(await labelsIn(await readGraph(save('g.txt', grid.join('\n'))))).toEqual(labelsOf(rows));
});

test('a column of a frame is numbered from the first cell', async () => {
  const path = save('g.md', '| a | b | c |\n|---|---|---|\n| 9 | 1 | 2 |\n');
  expect(await labelsIn(await readGraph(path, { source: 2, target: 3 }))).toEqual(labelsOf([[1, 2]]));
});

const asSpark = (text) => (/[",\n]/.test(text) ? `"${text.replace(/["\\]/g, '\\$&')}"` : text);
const texts = fc.stringMatching(/^a["\\,\nb]{0,4}$/);

test('quotes behind a backslash are read with --escape', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(texts, texts, texts), { minLength: 1 }), fc.nat(60), async (rows, cut) => {
      const path = save('g.csv', `from,to,note\nx,y,z\n${rows.map((row) => `${row.map(asSpark)}\n`).join('')}`);
      const expected = labelsOf([['x', 'y'], ...rows.map((row) => row.slice(0, 2))]);
      expect(await labelsIn(await readGraph(path, { escape: '\\', quotes: true, chunkBytes: cut + 1 }))).toEqual(
        expected,
      );
    }),
  ));

test.each(['"a\\"b",c', 'c,"a\\""', '"a\\",b",c', '"{\\"k\\":1}",c'])('the row %s is told of --escape', async (row) => {
  const reading = readGraph(save('g.csv', `from,to,note\n${row}\n${row}\n`));
  expect(await reading.then(({ notices }) => String(notices), String)).toMatch(/--escape '\\'/);
});

test('a path that ends in a backslash, and JSON with doubled quotes, need no --escape', async () => {
  const graph = await readGraph(save('g.csv', 'from,to,note\n"C:\\dir\\",b,"{""k"":""x\\""y""}"\n'));
  expect([await labelsIn(graph), graph.notices]).toEqual([labelsOf([['C:\\dir\\', 'b']]), []]);
});

test.each([
  ['ann,bob\n--,--\ncy,dee\n', ['--', 'ann', 'bob', 'cy', 'dee']],
  ['from,to\n+,--\ncy,dee\n', ['+', '--', 'cy', 'dee']],
  ['| from | to |\n| - | - |\n| cy | dee |\n', ['cy', 'dee']],
  ['from | to\n-----+----\ncy | dee\n(1 row)\n\nTime: 0.31 ms\n', ['cy', 'dee']],
])('%j has the ids %j', async (text, ids) => {
  expect((await labelsIn(await readGraph(save('g.txt', text)))).map(([id]) => id)).toEqual(ids);
});

test('an empty cell of a table that is lined up with spaces moves no column', async () => {
  const path = save('g.txt', 'src  dst  ts\n---  ---  --\n1    2    77\n3         78\n');
  await expect(readGraph(path)).rejects.toThrow(/g.txt:4: the row has 2 of 3 fields/);
});

test.each([
  ['from,to,score\n1,2,0\n2,3,910\n', { minWeight: 0.7 }, /another scale/],
  ['from,to\nann,-1\nbob,-1\n-Xk3,cy\n', {}, /"-1" stands in 2 rows/],
  ['from,to\nann,-1.0\nbob,-1.0\n', {}, /stands in 2 rows/],
  ['from,to\nann,{00000000-0000-0000-0000-000000000000}\n', {}, /marks a missing value/],
  ['id,shop\n1,-1\n2,-1\n3,4\n', { source: 'id', keys: 'shop' }, /"shop:-1" would join/],
  ['from,to,count\n1,2,3\n', { minWeight: 2 }, /^$/],
  ['from\tto\n:(\t:)\n', {}, /^$/],
])('what is said of %j', async (text, options, expected) => {
  expect(await readGraph(save('g.txt', text), options).then(({ notices }) => String(notices), String)).toMatch(
    expected,
  );
});

test('the ids of NetworkX may hold spaces between tabs', async () => {
  const path = save('g.txt', "Ann Lee\tBo Li\t{'k': 2}\nBo Li\tCy Wu\t{'k': 0}\n");
  expect((await readGraph(path, { weight: 'k', minWeight: 1 })).edges).toBe(1);
});
