// Arrow files, streams and tables, as apache-arrow writes and reads them.
import { readFileSync } from 'node:fs';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  CcfError,
  componentsFromFiles,
  findClusters,
  findPath,
  predictLinks,
  readGraph,
  writeResult,
} from '../../src/index.js';
import { output, pathOf, save } from '../support/files.js';
import { labelsIn, randomEdges, range, THREAD_COUNTS } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';
import { arrowRows, arrowTable } from '../support/tables.js';

const text = (id) => `ä${'x'.repeat(id % 20)}${id}`;
const TYPES = [
  [() => new arrow.Int8(), (id) => id - 9],
  [() => new arrow.Uint16(), (id) => 2 ** 15 + id],
  [() => new arrow.Int32(), (id) => id],
  [() => new arrow.Uint64(), (id) => 2n ** 63n + BigInt(id)],
  [() => new arrow.Float64(), (id) => id],
  [() => new arrow.Utf8(), text],
  [() => new arrow.LargeUtf8(), text],
  [() => new arrow.Utf8View(), text],
  [() => new arrow.Dictionary(new arrow.Utf8(), new arrow.Int16()), text],
];

const inBatches = (table, rows) =>
  new arrow.Table(range(Math.ceil(table.numRows / rows)).flatMap((i) => table.slice(i * rows, (i + 1) * rows).batches));

describe.each(THREAD_COUNTS)('on %i threads', (threads) => {
  test('ids of any type give the labels of the oracle, as a file, a stream or a table, and come back', async () => {
    const form = fc.constantFrom('file', 'stream', 'table');
    const property = fc.asyncProperty(
      randomEdges(40, 60),
      fc.constantFrom(...TYPES),
      form,
      fc.constantFrom(8, 99),
      async (some, [type, spell], form, rows) => {
        const edges = [[1, 2], ...some].map((edge) => edge.map(spell));
        const column = (end) =>
          arrow.vectorFromArray([...edges.map((edge) => edge[end]), end ? null : spell(1)], type());
        const whole = new arrow.Table({ source: column(0), target: column(1) });
        // apache-arrow does not write slices of views rightly.
        const table = arrow.DataType.isUtf8View(type()) ? whole : inBatches(whole, rows);
        const input = form === 'table' ? table : save('g.arrow', arrow.tableToIPC(table, form));
        const found = await componentsFromFiles(input, { missingOk: true, threads, chunkBytes: 200 });
        const expected = labelsOf(edges).map((row) => row.map(String));
        await writeResult(found, pathOf('labels.feather'), { threads });
        for (const labels of [await found.toArrow(), pathOf('labels.feather')])
          expect(arrowRows(labels).map((row) => Object.values(row).map(String))).toEqual(expected);
      },
    );
    await fc.assert(property, runs(8, threads));
  });
});

const PAIRS = arrowTable(
  ['id_l', 'id_r', 'score'],
  [
    ['a', 'b', 0.9],
    ['b', 'c', 0.5],
  ],
);

test.each(['file', 'stream'])(
  'a %s that is cut off anywhere is a clear error, and damage gives nothing worse',
  async (form) => {
    const bytes = arrow.tableToIPC(inBatches(PAIRS, 1), form);
    for (let length = 8; length < bytes.length; length += 24)
      await expect(readGraph(save('cut.arrow', bytes.subarray(0, length)))).rejects.toThrow(/not a whole Arrow file/);
    const damage = async (at, byte) => {
      const outcome = await readGraph(save('g.arrow', bytes.with(at, byte)), { memory: 2 ** 26 }).then(
        labelsIn,
        (error) => error,
      );
      expect(
        Array.isArray(outcome) || (outcome instanceof CcfError && outcome.code !== 'worker'),
        String(outcome),
      ).toBe(true);
    };
    await fc.assert(fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), damage), runs(60));
    // Each length and offset in turn becomes huge.
    for (let at = 3; at < bytes.length; at += 4) await damage(at, 0x7f);
  },
);

test('a second stream behind the first is not passed over', async () => {
  const bytes = arrow.tableToIPC(PAIRS);
  await expect(readGraph(save('two.arrows', Buffer.concat([bytes, bytes])))).rejects.toThrow(/behind its end mark/);
});

test('a pipe takes a file or a stream, and gives a stream', () => {
  for (const form of ['file', 'stream']) {
    const bytes = output('components - --min-weight 0.8 --output-format arrow', {
      input: arrow.tableToIPC(PAIRS, form),
      encoding: 'latin1',
    });
    expect(bytes.startsWith('\xff\xff\xff\xff')).toBe(true);
    expect(output('components - --source 2 --target 1', { input: Buffer.from(bytes, 'latin1') })).toBe(
      'a\ta\nb\ta\nc\tc\n',
    );
  }
});

test('a table in memory is annotated, with further tables beside it', async () => {
  const nodes = arrowTable(
    ['id', 'tags'],
    [
      ['c', [1, 2]],
      [null, []],
      ['b', null],
      ['a', [3]],
    ],
  );
  const previous = arrowTable(['node', 'cluster'], [['a', 'old']]);
  const found = await findClusters(PAIRS, { minWeight: 0.8, nodes, previous, annotate: 'person', unique: true });
  const plain = async (result) => JSON.parse(JSON.stringify(arrowRows(await result.toArrow()))).map(Object.values);
  expect(await plain(found.annotated)).toEqual([
    ['c', [1, 2], 'c'],
    [null, [], null],
    ['b', null, 'old'],
    ['a', [3], 'old'],
  ]);
  expect(await plain(found.unique)).toEqual([
    ['c', [1, 2], 'c'],
    [null, [], null],
    ['a', [3], 'old'],
  ]);
  expect(arrowRows(await found.changes.toArrow())[0]).toEqual({ from: null, to: 'c', records: 1n, change: 'added' });
  await writeResult(found.annotated, pathOf('people.arrow'));
  expect(arrow.tableFromIPC(readFileSync(pathOf('people.arrow'))).numRows).toBe(4);
});

test('links and chains are tables too, and a table of another format is not made one', async () => {
  const graph = await readGraph(PAIRS);
  const links = await predictLinks(graph);
  expect(arrowRows(await links.toArrow())).toEqual([...links]);
  const chain = await findPath(graph, 'a', 'c');
  expect(arrowRows(await chain.toArrow())).toEqual(chain.steps);
  const { annotated } = await findClusters(PAIRS, { nodes: save('t.csv', 'id\na\n'), annotate: 'x' });
  await expect(annotated.toArrow()).rejects.toThrow(/keeps the format/);
});
