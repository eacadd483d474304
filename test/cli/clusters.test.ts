import { beforeAll, expect, test } from 'vitest';
import { componentsByThreshold, readGraph, writeResult } from '../../src/index.js';
import { ccf, failure, load, output, pathOf, save, summary } from '../support/files.js';
import { labelsIn, range, tsvOf } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';
import { parquetRows } from '../support/tables.js';

beforeAll(() => {
  save('pairs.csv', 'id_l,id_r,p\n1,2,0.9\n2,3,0.5\n3,4,0.95\n1,2,0.7\n5,6,0.1\n');
  save('people.csv', 'id,name\n1,"<a,""b"\n2,"<a,""b"\n3,\n');
});

test('thresholds are columns, in the order and spelling given, and the other figures are those of the first', async () => {
  expect(summary('components pairs.csv --thresholds .90,0.5 -o labels.parquet --report plot.html')).toMatchObject({
    ...{ components: 4, edges: 2, rowsBelowWeight: 3 },
    thresholds: [
      { threshold: 0.9, components: 4, largest: 2, singletons: 2 },
      { threshold: 0.5, components: 3, largest: 4, singletons: 2 },
    ],
  });
  expect((await parquetRows(pathOf('labels.parquet')))[3]).toEqual({
    node: 4n,
    'component_.90': 3n,
    'component_0.5': 1n,
  });
  expect(load('plot.html')).toMatch(/<svg[\s\S]*threshold/);
});

test.each(['tsv', 'csv', 'jsonl', 'parquet'])(
  'labels by threshold as %s read back, one column at a time',
  async (format) => {
    const [graph, labels] = [await readGraph(pathOf('pairs.csv'), { weighted: true }), pathOf(`levels.${format}`)];
    const expected = labelsOf([
      [1, 2],
      [3, 4],
      [5, 5],
      [6, 6],
    ]);
    await writeResult(await componentsByThreshold(graph, [0.9]), labels);
    expect(await labelsIn(await readGraph([], { labels }))).toEqual(expected);
    await writeResult(await componentsByThreshold(graph, [0.5, 0.9]), labels);
    await expect(readGraph([], { labels })).rejects.toThrow(/several thresholds.*--source 1 --target N/);
    expect(await labelsIn(await readGraph(labels, { source: 1, target: 3 }))).toEqual(expected);
  },
);

test('stats prints the table of thresholds', () => {
  expect(output('stats pairs.csv --thresholds 0.5,0.1 --distances')).toMatch(
    /^threshold.*\n0.5 .* 4 .*\n0.1 .* 5 .*\n$/,
  );
});

test('lower limits on a distance are refused, and an upper limit does not turn thresholds round', () => {
  save('far.csv', 'a,b,distance\n1,2,1\n2,3,5\n3,4,9\n');
  expect(failure('stats far.csv --thresholds 2')).toMatch(/say --distances/);
  expect(output('components far.csv --thresholds 2 --max-weight 6 --no-distances')).toBe('1\t1\n2\t2\n3\t2\n4\t4\n');
});

test.each([
  [
    'components pairs.csv --min-weight 0.5 --summary --output-format csv',
    'component,size,edges,density\n1,4,3,0.5\n5,1,0,0\n6,1,0,0\n',
  ],
  ['components pairs.csv --max-weight 0.5 --component 3', '2\t2\n3\t2\n'],
  [
    'path people.csv --source id --keys name --from 2 --to 1 --output-format csv',
    'source,target,key\n2,1,"name:<a,""b"\n',
  ],
  [
    'path people.csv --source id --keys name --from 2 --to 1 --output-format jsonl',
    '{"source":2,"target":1,"key":"name:<a,\\"b"}\n',
  ],
])('ccf %s', (args, expected) => {
  expect(output(args)).toBe(expected);
});

test('a chain says where its ends part, and that there is none is no error', () => {
  expect(ccf('path pairs.csv --from 4 --to 1 --weight p')).toMatchObject({
    stdout: '4\t3\t0.95\n3\t2\t0.5\n2\t1\t0.9\n',
    stderr: expect.stringMatching(/threshold\s+above\s+0.5/),
  });
  expect(summary('path pairs.csv --from 1 --to 5')).toMatchObject({ connected: false, hops: null, weakest: null });
  expect(failure('path pairs.csv --from 1 --to 9')).toMatch(/--to "9" is not in the graph/);
});

test('what does not fit --memory is refused, with the amount', () => {
  save('big.tsv', `src\tdst\tp\n${tsvOf(range(100_000).map((i) => [i, i + 1, i % 40]))}`);
  const refusal = /needs \d+(\.\d)?M of memory or more, but the budget is/;
  expect(failure(`components big.tsv --thresholds ${range(40)} --memory 40M`)).toMatch(refusal);
  expect(failure('components big.tsv --source src --keys dst,p --memory 12M')).toMatch(refusal);
});
