// The engine's side of ccf spark, with the local disk in place of Spark: any cut of the input reads as one machine does.
import { randomUUID } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { readGraph } from '../../src/index.js';
import { nameInArchive } from '../../src/spark/archive.js';
import { readAll } from '../../src/spark/engine/driver.js';
import { RemoteInput } from '../../src/spark/engine/remote-input.js';
import { findSparkSubmit } from '../../src/spark/submit.js';
import { newFolderOf } from '../support/bridge.js';
import { pathOf, save } from '../support/files.js';
import { labelsIn, range } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';

async function expectAsOneMachine(files, options, partitions, { memory = 2 ** 30, inside = '', advice = /$^/ } = {}) {
  const outcomeOf = (promise) => promise.catch(({ message }) => message.replace(advice, ''));
  const folder = randomUUID();
  for (const [name, content] of Object.entries(files)) save(`${folder}/${name}`, content);
  const input = pathOf(`${folder}/${inside}`).replace(/\/$/, '');
  const alone = async () => {
    const graph = await readGraph(input, options);
    return { labels: await labelsIn(graph), idKind: graph.idKind, stats: { ...graph.parts.stats, ms: undefined } };
  };
  const together = async () => {
    const request = { paths: [input], options: { ...options, threads: 1, memory }, partitions, cores: 2 };
    const {
      files: saved,
      idKind,
      stats,
    } = await readAll({ ...request, product: 'stars', folder: newFolderOf('stars') });
    expect(saved.filter((file) => file.idKind !== idKind)).toEqual([]);
    const uris = saved.map(({ uri }) => uri);
    return { labels: uris.length > 0 ? await labelsIn(await readGraph(uris, { ids: idKind })) : [], idKind, stats };
  };
  const expected = await outcomeOf(alone());
  // Whether most ids are integers is counted task by task, and none sees both the edges and all listed nodes.
  const comparable = (outcome) =>
    outcome.stats
      ? {
          ...outcome,
          stats: {
            ...outcome.stats,
            files: outcome.stats.files.map((file) => ({ ...file, stamp: undefined })),
            notices: outcome.stats.notices.filter((text) => !/most ids|none of its ids/.test(text)),
          },
        }
      : outcome;
  expect(comparable(await outcomeOf(together()))).toEqual(comparable(expected));
  return expected;
}

const plainRow = fc.tuple(fc.nat(40), fc.nat(40), fc.nat(9)).map(([a, b, p]) => `${a},${b},0.${p}`);
const oddRow = fc.constantFrom(
  ...['x,7,1', '3,NA,1', '3,NULL,1', ',4,1', '2.0,3,1', '#c,5,1', '# note', '', '5', '1,2,high', '1,2,3,4'],
  ...['"a\n1,2,1\n3,4,1\nb",6,1', '"open,1,1', '18446744073709551615,-3,1', 'src,dst,p', '1.23457E+15,2,1'],
);
const file = fc
  .tuple(
    fc.constantFrom('', 'src,dst,p\n', 'one,other,p\n'),
    fc.array(plainRow, { minLength: 70, maxLength: 90 }),
    fc.array(fc.oneof({ arbitrary: plainRow, weight: 20 }, { arbitrary: oddRow, weight: 1 }), {
      maxLength: 60,
      size: 'max',
    }),
    fc.constantFrom('\n', '\r\n'),
  )
  .map(([header, head, rest, end]) => header + [...head, ...rest].join(end));
const options = fc.record(
  {
    skipInvalid: fc.boolean(),
    missingOk: fc.boolean(),
    minWeight: fc.constant(0.5),
    ids: fc.constantFrom('text', 'integer'),
    bipartite: fc.boolean(),
  },
  { requiredKeys: ['skipInvalid'] },
);

test('delimited files give the same labels, counts, notices and errors, however they are cut', async () => {
  const outcomes = new Set();
  const property = fc.asyncProperty(
    fc.array(file, { minLength: 1, maxLength: 2 }),
    options,
    fc.integer({ min: 1, max: 9 }),
    async (files, given, partitions) => {
      outcomes.add((await expectAsOneMachine({ ...files }, given, partitions)).idKind ?? 'error');
    },
  );
  await fc.assert(property);
  expect([...outcomes].sort()).toEqual(['error', 'integer', 'text']);
});

const ROWS = range(12_000)
  .map((i) => `${i},${i % 7}\n`)
  .join('');
const groups = (src, rowGroupSize = 50) =>
  Buffer.from(
    parquetWriteBuffer({
      columnData: [
        { name: 'src', data: src },
        { name: 'dst', data: src.toReversed() },
      ],
      rowGroupSize,
    }),
  );

const added = (path) => JSON.stringify({ add: { path } });
const DELTA = {
  '_delta_log/00000000000000000000.json': `${added('day=1/old.parquet')}\n`,
  '_delta_log/00000000000000000001.json': `{"remove":{"path":"day=1/old.parquet"}}\n${added('day=1/new.parquet')}\n`,
  'day=1/old.parquet': groups(range(900)),
  'day=1/new.parquet': groups(range(400)),
};

test.each([
  ['UTF-16', { a: Buffer.from(`\ufeff${ROWS}`, 'utf16le') }],
  [
    'line breaks in quotes',
    {
      a: `src,dst\n${range(300)
        .map((i) => `"${i}\n1,2\n3,4\n",x${i % 5}\n`)
        .join('')}`,
    },
  ],
  ['compression that the name hides', { a: gzipSync(ROWS), b: zipSync({ 'edges.csv': Buffer.from('-1,3\n') }) }],
  ['Matrix Market', { a: '%%MatrixMarket matrix coordinate pattern general\n9 9 3\n1 2\n2 3\n5 6\n' }],
  ['METIS', { 'a.metis': '4 1\n2\n1\n\n\n' }],
  [
    'JSON Lines',
    {
      a: range(200)
        .map((i) => `{"src":${i},"dst":${i % 9}}\n`)
        .join(''),
    },
  ],
  ['row groups of integers and of text', { a: groups(range(400)), b: groups(range(400).map((i) => `n${i}`)) }],
  [
    'folders as columns, and an empty file',
    { 'src=1/a': 'dst,n\n2,7\n3,7\n', 'src=4/a': 'dst,n\n5,7\n', _x: 'no', z: '' },
  ],
  ['names that Spark hides, and one that it does not', { '_day=1/a': ROWS, 'b._COPYING_': 'x,y\n' }],
  ['a Delta table', DELTA],
])('so does %s', async (_, files) => {
  expect((await expectAsOneMachine(files, {}, 5)).labels.length).toBeGreaterThan(3);
});

test('so do a list of nodes whose ids have parts, and earlier labels', async () => {
  const nodes = save(
    'nodes.csv',
    `set,id\n${range(300)
      .map((i) => `crm,${i}\n`)
      .join('')}`,
  );
  const labels = save('labels.tsv', 'crm:1\tcrm:1\ncrm:99\tcrm:1\n');
  const given = { source: 'set_l,id_l', target: 'set_r,id_r', nodes, labels };
  expect((await expectAsOneMachine({ a: 'set_l,id_l,set_r,id_r\ncrm,1,web,1\n' }, given, 7)).labels).toHaveLength(301);
});

test('so does a list of nodes, however malformed', async () => {
  const outcomes = new Set();
  const line = fc.constantFrom(
    ...['1', '2', '77', '3,4', '5,6,7', '8\t9', '4 5', 'x', 'x,1', 'id', 'id,name', 'name,src', '', '# note', '"open'],
    ...['NA', ',', '2.0', '1,', '{"id":3}', '-1'],
  );
  // A task that has only the first rows of a file cannot tell whether the later ones are invalid too.
  const advice = / (The rows after it|If it is a header|Mend the row).*/;
  const lists = fc.tuple(
    fc.array(line, { maxLength: 4 }),
    fc.constantFrom(0, 3, 300),
    fc.array(line, { maxLength: 3 }),
  );
  const edges = fc.constantFrom('1,2\n3,4\n', 'src,dst\n1,2\n', 'src,dst\na,b\n', '1 2\nb c\n');
  const property = fc.asyncProperty(
    lists,
    edges,
    options,
    fc.integer({ min: 1, max: 9 }),
    async ([head, rows, tail], a, given, partitions) => {
      const nodes = save('list.csv', [...head, ...range(rows), ...tail].join('\n'));
      outcomes.add(
        (await expectAsOneMachine({ a }, { ...given, minWeight: undefined, nodes }, partitions, { advice })).idKind ??
          'error',
      );
    },
  );
  await fc.assert(property, runs(8, 0));
  expect([...outcomes].sort()).toEqual(['error', 'integer', 'text']);
});

const HEAD = ROWS.slice(0, ROWS.indexOf('200,'));

test.each([
  ['before', `${HEAD}1,2,3\n${HEAD}x,y\n`, expect.stringMatching(/:202: the row has 3 fields/)],
  ['after', `${HEAD}x,y\n${HEAD}1,2,3\n`, expect.stringMatching(/:403: rows differ in length/)],
])(
  'a row that is too long for a doubtful header has another fault behind the first text id: %s',
  async (_, rows, outcome) => {
    for (const partitions of [1, 5]) {
      expect(await expectAsOneMachine({ a: `a,b\n${rows}` }, {}, partitions)).toEqual(outcome);
      await expectAsOneMachine({ a: HEAD }, { nodes: save('list.csv', `a,b\n${rows}`) }, partitions);
    }
  },
);

test.each([
  ['"a","b"\nset,id\n', { bipartite: true }],
  ['a;b\n', { bipartite: true }],
  ['name,b\nx,7\n', {}],
  ['\0', { ids: 'integer' }],
])('a list of nodes does not go by a header of the edges that late text turns into a row: %j', async (list, given) => {
  const a = `a,b\n${HEAD}x,y\n`;
  for (const partitions of [1, 4])
    await expectAsOneMachine({ a }, { ...given, nodes: save('list.csv', list) }, partitions);
});

test('a part of a table is followed or refused as on one machine', async () => {
  const part = (files, inside) => expectAsOneMachine(files, {}, 3, { inside });
  expect((await part(DELTA, 'day=1')).labels).toHaveLength(400);
  expect(await part(DELTA, 'day=1/old.parquet')).toMatch(/deleted rows/);
  expect(await part({ 'metadata/v1.metadata.json': '', 'data/a': ROWS }, 'data')).toMatch(/an Iceberg table/);
});

test('Parquet files that store the same columns in other orders are read by name', async () => {
  const stored = (row) =>
    Buffer.from(parquetWriteBuffer({ columnData: Object.entries(row).map(([name, id]) => ({ name, data: [id] })) }));
  const files = { a: stored({ u: 1, v: 2, w: 7 }), b: stored({ w: 7, u: 3, v: 4 }), c: stored({ v: 6, w: 7, u: 5 }) };
  for (const partitions of [2, 5])
    expect((await expectAsOneMachine(files, {}, partitions)).labels).toEqual(
      labelsOf([
        [1, 2],
        [3, 4],
        [5, 6],
      ]),
    );
});

test('a reading that was given up does not move the next one', async () => {
  const bytes = Buffer.from(ROWS.repeat(9));
  const input = new RemoteInput({ uri: save('again', bytes), size: bytes.length, role: 'edges' }, '');
  const [givenUp, next] = [input.read(), input.read()];
  await givenUp.next();
  const [, first] = await Promise.all([givenUp.next(), next.next()]);
  const parts = [first.value];
  for await (const part of next) parts.push(part);
  expect(Buffer.concat(parts).equals(bytes)).toBe(true);
});

const NAMES = range(40_000)
  .map((i) => `left-${i},right-${i >> 1}\n`)
  .join('');
const TIGHT = 2 ** 23;

test.each([
  ['plain', { a: NAMES, b: 'left-7,x\n' }],
  ['compressed', { 'a.gz': gzipSync(NAMES), 'b.gz': gzipSync('left-7,x\n') }],
  [
    'one row group',
    {
      a: groups(
        range(60_000).map((i) => `node-${i}`),
        60_000,
      ),
    },
  ],
  ['compressed under another name', { a: gzipSync(NAMES) }],
])('a share that does not fit the budget is cut up: %s', async (_, files) => {
  await expect(expectAsOneMachine(files, {}, 1, { memory: TIGHT })).rejects.toMatchObject({
    actual: expect.stringMatching(/needs .* of memory/),
  });
  await expectAsOneMachine(files, {}, 2, { memory: TIGHT });
});

test('a fault in a late split has its line in the file, and a damaged file its name', async () => {
  expect(await expectAsOneMachine({ a: `${ROWS}1\n${ROWS}` }, {}, 5)).toMatch(/a:12001: the row has 1 field/);
  expect(await expectAsOneMachine({ a: groups(range(400)).subarray(0, -9) }, {}, 5)).toMatch(
    /a: is not a whole Parquet/,
  );
});

test('on Windows, the command is spark-submit.cmd, and names in the archive have forward slashes', () => {
  const [plain, batch] = ['spark-submit', 'spark-submit.cmd'].map((name) => save(`home/bin/${name}`, ''));
  expect(['linux', 'win32'].map((platform) => findSparkSubmit({ SPARK_HOME: pathOf('home') }, platform))).toEqual([
    plain,
    batch,
  ]);
  expect(nameInArchive('dist/', 'cli\\main.cjs', '\\')).toBe('dist/cli/main.cjs');
});
