// The table of records, written back with its clusters.
import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { findClusters, writeResult } from '../../src/index.js';
import { pathOf, save } from '../support/files.js';
import { randomEdges, range, THREAD_COUNTS, tsvOf } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';
import { parquetRows } from '../support/tables.js';

async function annotated(name, table, { edges = 'from,to\n1,2\n', out = `out-${name}`, ...options } = {}) {
  const found = await findClusters(save('g.csv', edges), { nodes: save(name, table), annotate: 'group', ...options });
  await writeResult(found.annotated, pathOf(out), { threads: options.threads });
  return readFileSync(pathOf(out));
}

const IDS = 12;
const note = fc.string({ unit: fc.constantFrom(...'ab1 ,;|\t"\n\r}é#'), maxLength: 5 });
const records = fc.array(fc.tuple(fc.option(fc.nat(IDS - 1), { freq: 6 }), note), { maxLength: 40, size: 'max' });
const spelling = fc.constantFrom(
  (id) => id,
  (id) => `r;${id},`,
  (id) => 2 ** 40 + id,
);

/** The cluster of a record's id, and the options that give it. */
function linked(edges, spell) {
  const all = [...edges, ...range(IDS).map((id) => [id, id])].map((edge) => edge.map(spell));
  const labels = new Map(labelsOf(all));
  return [(id) => (id === null ? null : labels.get(spell(id))), { edges: `from\tto\n${tsvOf(all)}`, chunkBytes: 70 }];
}

describe.each(THREAD_COUNTS)('on %i threads', (threads) => {
  test('each row of delimited text gets its cluster, and keeps its bytes', async () => {
    const syntax = fc.record({
      delimiter: fc.constantFrom(...',;|\t'),
      end: fc.constantFrom('\n', '\r\n', '\r'),
      isClosed: fc.boolean(),
      agrees: fc.boolean(),
    });
    const property = fc.asyncProperty(
      records,
      randomEdges(IDS, 9),
      spelling,
      syntax,
      async (rows, edges, spell, { delimiter, end, isClosed, agrees }) => {
        const [clusterOf, options] = linked(edges, spell);
        const quoted = (value, pattern) =>
          pattern.test(value ?? '') ? `"${value.replaceAll('"', '""')}"` : (value ?? '');
        const cell = (value) => quoted(value, new RegExp(`[${delimiter}]`));
        const lines = [
          ['kind', 'id', 'note'],
          ...rows.map(([id, text]) => ['x', id === null ? '' : cell(spell(id)), quoted(text, /[^ab1]/)]),
        ];
        const text = (added) =>
          lines.map((line, i) => [...line, ...added(i)].join(delimiter)).join(end) + (isClosed ? end : '');
        const result = await annotated(
          't.txt',
          text(() => []),
          { ...options, threads, nodeColumn: 'id', quotes: true, agree: agrees ? 'kind' : [] },
        );
        expect(String(result)).toBe(text((i) => [i === 0 ? 'group' : cell(clusterOf(rows[i - 1][0]))]));
      },
    );
    await fc.assert(property, runs(4, threads));
  });

  test('each object of JSON Lines, and each row of Parquet, gets its cluster', async () => {
    const property = fc.asyncProperty(records, randomEdges(IDS, 9), spelling, async (some, edges, spell) => {
      const [rows, [clusterOf, more]] = [[[0, ''], ...some], linked(edges, spell)];
      const options = { ...more, threads, nodeColumn: 'id' };
      const objects = rows.map(([id, text]) => ({ id: id === null ? null : spell(id), note: { text } }));
      const expected = objects.map((object, i) => ({ ...object, group: clusterOf(rows[i][0]) }));
      const linesOf = (list) => list.map((object) => `${JSON.stringify(object)}\n`).join('');
      expect(String(await annotated('t.jsonl', linesOf(objects), options))).toBe(linesOf(expected));

      const isText = typeof spell(0) === 'string';
      const stored = (id) => (id === null || isText ? id : BigInt(id));
      const columnData = [
        { name: 'id', type: isText ? 'STRING' : 'INT64', data: objects.map(({ id }) => stored(id)) },
        { name: 'note', type: 'JSON', data: objects.map((object) => object.note) },
      ];
      await annotated('t.parquet', Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 7 })), options);
      expect(await parquetRows(pathOf('out-t.parquet'))).toEqual(
        expected.map((row) => ({ ...row, id: stored(row.id), group: stored(row.group) })),
      );
    });
    await fc.assert(property, runs(2, threads));
  });
});

test.each([
  ['short rows', 't.csv', 'id,a,b\n2\n3,x\n', 'id,a,b,group\n2,,,1\n3,x,,3\n'],
  ['empty fields beyond the header', 't.csv', 'id,a\n2,x,,\n', 'id,a,group\n2,x,1,,\n'],
  ['a header that ends in a comma', 't.csv', 'id,a,\n2,x,\n', 'id,a,,group\n2,x,,1\n'],
  [
    'comments, blank lines and empty rows',
    't.csv',
    '# made in May\nid,a\n\n2,x\n# end\n,\n',
    '# made in May\nid,a,group\n\n2,x,1\n# end\n,,\n',
  ],
  ['a repeated header', 't.csv', 'id,a\n2,x\nid,a\n3,y\n', 'id,a,group\n2,x,1\nid,a,group\n3,y,3\n'],
  ["Excel's marks", 't.csv', '\ufeffsep=;\r\nid;a\r\n2;x\r\n', '\ufeffsep=;\r\nid;a;group\r\n2;x;1\r\n'],
  ['the row names of R', 't.tsv', '"id"\t"a"\n"1"\t2\t"x"\n', '"id"\t"a"\tgroup\n"1"\t2\t"x"\t1\n'],
  ['no header', 't.tsv', '2\tx\n3\t\n', '2\tx\t1\n3\t\t3\n'],
  ['one column', 't.csv', 'id\n2\n', 'id,group\n2,1\n'],
  ['no rows', 't.csv', 'id,a', 'id,a,group'],
  ['spaces', 't.txt', 'id  a\n2   x\nNULL y\n', 'id  a group\n2   x 1\nNULL y ""\n'],
  [
    'spaces and empty objects',
    't.jsonl',
    '{ "id": 2.0 } \r\n\r\n{ }\r\n',
    '{ "id": 2.0 ,"group":1} \r\n\r\n{ "group":null}\r\n',
  ],
])('a table with %s keeps them', async (_, name, table, expected) => {
  expect(String(await annotated(name, table))).toBe(expected);
});

test('a name is quoted as the table quotes', async () => {
  const options = { edges: 'from,to\n1,2\n', previous: new Map([[1, 'a"\\']]), annotate: 'a,b' };
  expect(String(await annotated('t.csv', 'id,x\n2,y\n', options))).toBe('id,x,"a,b"\n2,y,"a""\\"\n');
  expect(String(await annotated('t.csv', 'id,x\n2,y\n', { ...options, escape: '\\' }))).toBe(
    'id,x,"a,b"\n2,y,"a\\"\\\\"\n',
  );
});

test.each([
  ['Windows-1252', (text) => Buffer.from(text.replace('€', '\x80'), 'latin1'), 'windows-1252'],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16 with the high byte first', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
])('a table in %s stays so', async (_, encode, ...[encoding]) => {
  const result = await annotated('t.csv', encode('id,price\nëve,5 €\n'), {
    edges: encode('from,to\nëve,élan\n'),
    encoding,
  });
  expect(result).toEqual(encode('id,price,group\nëve,5 €,élan\n'));
});

test('a name that the encoding lacks is an error', async () => {
  const writing = annotated('t.csv', 'id,x\na,b\n', {
    previous: new Map([['a', '李']]),
    edges: 'from,to\na,a\n',
    encoding: 'windows-1252',
  });
  await expect(writing).rejects.toThrow(/"李" cannot be written in windows-1252/);
});

test('a large compressed table is written in pieces, and compressed as its new name says', async () => {
  const rows = range(150_000).map((i) => `${(i * 7919) % 150_000},"some\nnote ${i}"`);
  const result = await annotated('t.csv.gz', gzipSync(`id,note\n${rows.join('\n')}\n`), { threads: 3 });
  const expected = rows.map((row) => `${row},${Number.parseInt(row, 10) === 2 ? 1 : Number.parseInt(row, 10)}\n`);
  expect(String(gunzipSync(result)) === `id,note,group\n${expected.join('')}`).toBe(true);
});

test('a row group of many pieces gets one chunk', async () => {
  const data = range(300_000).map((i) => (i % 1000 === 999 ? null : i + 1));
  const table = parquetWriteBuffer({ columnData: [{ name: 'id', type: 'INT32', data }], rowGroupSize: 290_000 });
  await annotated('t.parquet', Buffer.from(table), { threads: 3 });
  const rows = await parquetRows(pathOf('out-t.parquet'));
  expect(rows.map(({ group }) => group).join()).toBe(data.with(1, 1).join());
});

test('a table that has changed since it was read is an error', async () => {
  const found = await findClusters(save('g.csv', '1,2\n'), { nodes: save('t.csv', 'id\n1\n2\n'), annotate: 'group' });
  save('t.csv', 'id\n2\n1\n3\n');
  await expect(writeResult(found.annotated, pathOf('out.csv'))).rejects.toThrow(/changed or replaced/);
});

test.each([
  ['another format', 't.csv', 'id,a\n1,x\n', { out: 'out.parquet' }, /keeps the format.*csv and not parquet/],
  ['another delimiter', 't.csv', 'id,a\n1,x\n', { out: 'out.tsv' }, /csv and not tsv/],
  ['a name in another case', 't.csv', 'id,Group\n1,x\n', {}, /has it already/],
  [
    'a name that only a late line has',
    't.jsonl',
    `${'{"id":1}\n'.repeat(20_000)}{"id":2,"group":1}\n`,
    {},
    /has it already/,
  ],
  ['a frame', 't.md', '| id | a |\n|--|--|\n| 1 | x |\n', {}, /Save them as such a file/],
  ['an encoding of several bytes', 't.csv', 'id,a\n1,x\n', { encoding: 'shift_jis' }, /cannot write shift_jis/],
])('%s is wrong usage', async (_, name, table, options, message) => {
  await expect(annotated(name, table, options)).rejects.toMatchObject({
    code: 'usage',
    message: expect.stringMatching(message),
  });
});

test('a row that is skipped for its length keeps its text, and gets an empty cluster behind it', async () => {
  expect(String(await annotated('t.csv', 'id,n\n1,a,b\n2,b\n', { skipInvalid: true }))).toBe(
    'id,n,group\n1,a,b,\n2,b,1\n',
  );
});
