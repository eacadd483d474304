// Any table, in each format.
import { readFileSync, statSync } from 'node:fs';
import { parquetMetadata } from 'hyparquet';
import { expect, test } from 'vitest';
import { Job } from '../../src/engine/job.js';
import { tableOf } from '../../src/graph/table.js';
import { graphFromEdges } from '../../src/index.js';
import { planWriting } from '../../src/write/index.js';
import { cutTable } from '../../src/write/pieces.js';
import { writeToFile } from '../../src/write/stage.js';
import { failure, load, output, pathOf, save } from '../support/files.js';
import { range } from '../support/graphs.js';
import { parquetRows } from '../support/tables.js';

const idsOf = async (nodes) => (await graphFromEdges([], { nodes })).parts.nodes.ids;

async function write(table, name) {
  await writeToFile(table, planWriting(pathOf(name)));
  return name.endsWith('.parquet') ? parquetRows(pathOf(name)) : load(name);
}

const columns = ['id', 'int32', 'int64', 'double', 'boolean', 'text'].map((type) => ({
  name: type,
  type,
  isNullable: true,
}));
const numbers = (first) => ({ values: Float64Array.of(first, Number.NaN, 0) });
const vectors = [
  { values: Int32Array.of(1, -1, 0) },
  ...[-7, 2 ** 40, 0.5, 1].map(numbers),
  { values: ['x,"y"', null, 'z'] },
];

test.each([
  [[3, 5], '3', '5', [3n, 5n]],
  [[-3, 2n ** 60n], '-3', '"1152921504606846976"', [-3n, 2n ** 60n]],
  [['a', 'b'], '"a"', '"b"', ['a', 'b']],
])('columns of each type hold nulls, beside the ids %s', async (nodes, first, second, stored) => {
  const table = tableOf(await idsOf(nodes), columns, [{ length: 3, vectors }]);
  const rows = [`${nodes[1]}|-7|1099511627776|0.5|true|"x,""y"""`, '|||||', `${nodes[0]}|0|0|0|false|z`, ''].join('\n');
  expect(await write(table, 't.tsv')).toBe(rows.replaceAll('|', '\t'));
  expect(await write(table, 't.csv')).toBe(`id,int32,int64,double,boolean,text\n${rows.replaceAll('|', ',')}`);
  expect((await write(table, 't.jsonl')).split('\n')).toEqual([
    `{"id":${second},"int32":-7,"int64":1099511627776,"double":0.5,"boolean":true,"text":"x,\\"y\\""}`,
    '{"id":null,"int32":null,"int64":null,"double":null,"boolean":null,"text":null}',
    `{"id":${first},"int32":0,"int64":0,"double":0,"boolean":false,"text":"z"}`,
    '',
  ]);
  expect((await write(table, 't.parquet')).map(Object.values)).toEqual([
    [stored[1], -7, 2n ** 40n, 0.5, true, 'x,"y"'],
    [null, null, null, null, null, null],
    [stored[0], 0, 0n, 0, false, 'z'],
  ]);
});

test.each([[[3, 5, 8]], [[-3, 2n ** 60n, 2n ** 61n]], [['a', 'bb', 'c'.repeat(90)]]])(
  'the ids %s get a dictionary in Parquet where they repeat, among nulls too',
  async (nodes) => {
    const repeating = Int32Array.from(range(1000), (i) => (i % 7 === 0 ? -1 : (i >> 4) % 3));
    const own = [{ values: repeating }, { values: repeating.map(() => -1) }];
    const both = ['some', 'none'].map((name) => ({ name, type: 'id', isNullable: true }));
    const rows = await write(tableOf(await idsOf(nodes), both, [{ length: 1000, vectors: own }]), 't.parquet');
    expect(rows.map(({ some, none }) => `${some} ${none}`)).toEqual(
      Array.from(repeating, (node) => `${nodes[node] ?? null} null`),
    );
    const [{ columns }] = parquetMetadata(new Uint8Array(readFileSync(pathOf('t.parquet'))).buffer).row_groups;
    expect(columns.map(({ meta_data }) => meta_data.encodings.includes('RLE_DICTIONARY'))).toEqual([true, false]);
  },
);

test('a selection keeps its rows, through many row groups', async () => {
  const values = Int32Array.from(range(40), (i) => i % 4);
  const batches = range(20).map(() => ({
    length: 40,
    vectors: [{}],
    selection: { vector: { values }, least: 3, most: 3 },
  }));
  const rows = await write(tableOf(await idsOf(range(40)), [{ name: 'node', type: 'id' }], batches), 't.parquet');
  expect(rows.map(({ node }) => Number(node))).toEqual(range(200).map((i) => (4 * i + 3) % 40));
});

test('pieces are cut by their bytes, and cover all rows', async () => {
  const ids = await idsOf(['a'.repeat(100_000), ...range(999).map((i) => `b${i}`)]);
  const both = ['node', 'component'].map((name) => ({ name, type: 'id' }));
  const table = tableOf(ids, both, [{ length: 1000, vectors: [{}, { values: new Int32Array(1000) }] }]);
  const ranges = [];
  await Job.run({}, 0, async (job) => {
    for await (const { from, to } of (await cutTable(job, table, 2 ** 16)).pieces) ranges.push([from, to]);
  });
  expect(Math.max(...ranges.map(([from, to]) => 100_000 * (to - from)))).toBeLessThan(2 ** 24 + 100_000);
  expect(ranges.flatMap(([from, to]) => range(to - from).map((i) => from + i))).toEqual(range(1000));
});

test.each(['source,target\n=a,b\nb,+c+d\n', 'source,target,weight\n=a,b,1\nb,+c+d,2\n'])(
  'the ids of a chain come back from its CSV',
  (text) => {
    save('g.csv', text);
    output(`path g.csv --from =a --to +c+d -o p.csv ${text.includes('weight') ? '--weight weight' : ''}`);
    expect(load('p.csv')).toContain(`"'=a",b`);
    expect(output('components p.csv')).toBe(output('components g.csv'));
  },
);

test("another's CSV with the header of a chain keeps its apostrophes", () => {
  save('g.csv', "source,target\n'=a,b\nb,d\n");
  expect(output('components g.csv')).toContain("b\t'=a\n");
});

test.each(['./x.html', pathOf('x.html'), 'sub/../x.html'])('--report %s cannot replace the labels', (report) => {
  save('sub/g.tsv', '1\t2\n');
  expect(failure(`components sub/g.tsv -o x.html --report ${report}`, 2)).toMatch(/a file of its own/);
  expect(statSync(pathOf('x.html'), { throwIfNoEntry: false })).toBeUndefined();
});
