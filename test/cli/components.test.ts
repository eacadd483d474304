import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { algorithmNames } from '../../src/components/algorithms.js';
import { ccf, failure, load, output, save, summary } from '../support/files.js';
import { tsvOf } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';

const PAPER = '1 2\n2 3\n2 4\n4 5\n6 7\n7 8\n';
beforeAll(() => save('paper.txt', PAPER));

test('every algorithm prints the bytes of a breadth-first search, at any thread count and row order', () => {
  const rows = output('generate web 3000').trimEnd().split('\n');
  const expected = tsvOf(labelsOf(rows.map((row) => row.split('\t').map(Number))));
  for (const [i, algorithm] of algorithmNames.entries()) {
    const input = (i % 2 ? rows : rows.toReversed()).join('\n');
    expect(output(`components - --algorithm ${algorithm} --threads ${i + 1}`, { input })).toBe(expected);
  }
});

test('--json has the documented keys, and -o still gets the rows', () => {
  const time = expect.any(Number);
  expect(summary('components paper.txt --algorithm ccf-offline --threads 2 -o labels.csv')).toEqual({
    ...{
      nodes: 8,
      edges: 6,
      idKind: 'integer',
      skippedRows: 0,
      rowsBelowWeight: 0,
      rowsWithoutPartner: 0,
      notices: [],
    },
    ...{ components: 2, largest: 5, algorithm: 'ccf-offline', threads: 2 },
    rounds: [
      [4, 10],
      [9, 8],
      [4, 6],
      [0, 6],
    ].map(([newPairs, pairs]) => ({ newPairs, pairs, ms: time })),
    ms: { read: time, index: time, components: time, write: time, total: time },
  });
  expect(load('labels.csv')).toBe('node,component\n1,1\n2,1\n3,1\n4,1\n5,1\n6,6\n7,6\n8,6\n');
});

test('the summary says how the file was read, --verbose adds the rounds, and --quiet leaves nothing', () => {
  const { stderr } = ccf('components paper.txt --algorithm ccf-set --verbose');
  expect(stderr).toMatch(/separated by spaces, no header[\s\S]*round +2 +9 new pairs +8 pairs[\s\S]*2 components/);
  expect(ccf('components paper.txt --quiet').stderr).toBe('');
});

test.each([
  ['--largest', '3 4\n1 2\n', '1\t1\n2\t1\n'],
  ['--min-size 3', '3 4\n1 2\n', ''],
  ['--edges --output-format csv', '4 3\n1 1\n4 3\n', 'source,target,component\n4,3,3\n1,1,1\n4,3,3\n'],
  [
    '--output-format jsonl',
    '9007199254740991 9007199254740992\n',
    '{"node":9007199254740991,"component":9007199254740991}\n{"node":"9007199254740992","component":9007199254740991}\n',
  ],
  ['--output-format jsonl', '1 a\\b\n', '{"node":"1","component":"1"}\n{"node":"a\\\\b","component":"1"}\n'],
  ['--output-format csv', "-a\t-a+b\n'=x\t'y\n", "node,component\n''=x,''=x\n'y,''=x\n'-a,'-a\n'-a+b,'-a\n"],
])('writes %s', (flags, input, expected) => {
  save('g.txt', input);
  expect(output(`components g.txt ${flags}`)).toBe(expected);
});

test('labels may have gained a header, but a list of edges is no labels', () => {
  const update = (labels) => ['components', save('more.tsv', '10\t11\n'), '--labels', labels];
  expect(output(update(save('headed.tsv', 'node\tcomponent\n9\t9\n10\t9\n')))).toBe('9\t9\n10\t9\n11\t9\n');
  expect(failure(update(save('edges.tsv', 'source\ttarget\n9\t10\n')))).toMatch(/edges.tsv:1: is not a file of labels/);
  expect(output(update(save('part-0.txt', 'node\tcomponent\ncomponent\tcomponent\n')))).toMatch(/^node\tcomponent$/m);
});

test('a report replaces a page, and never data', () => {
  const data = save('data.tsv', '1\t2\n');
  expect(failure('stats --report data.tsv data.tsv', 2)).toMatch(/would replace data.tsv/);
  expect(load('data.tsv')).toBe('1\t2\n');
  for (const _ of ['first', 'again']) output(['components', data, '--report', 'page']);
});

test('the JSON summary has the notices about the output', () => {
  const formula = save('formula.csv', 'source,target\n=1+1,b\nb,c\n');
  expect(summary(['links', formula, '-o', 'escaped.csv']).notices).toEqual([expect.stringContaining('apostrophe')]);
  expect(summary(['components', formula, '-o', 'x.parquet.gz']).notices).toEqual([
    expect.stringContaining('inside a .gz'),
  ]);
});

test('earlier labels join components, and are no edges', () => {
  save('old.tsv', '0\t0\n8\t0\n');
  expect(output('components paper.txt --labels old.tsv --edges --min-size 4')).toMatch(/^1\t2\t1\n(.*\n){4}7\t8\t0\n$/);
  expect(summary('components paper.txt --labels old.tsv')).toMatchObject({ nodes: 9, edges: 6 });
});

test('files named like numbers or flags are read', () => {
  save('007', '1 2\n');
  save('--odd', '2 3\n');
  expect(output('components 007 -- --odd')).toBe('1\t1\n2\t1\n3\t1\n');
});

test.each(['tsv', 'csv', 'jsonl', 'parquet'])(
  'labels that the first release stored as %s still open whole',
  (format) => {
    const stored = `${process.cwd()}/test/stored/labels`;
    expect(output(['components', '-', '--labels', `${stored}.${format}`], { input: '' })).toBe(
      readFileSync(`${stored}.tsv`, 'utf8'),
    );
  },
);
