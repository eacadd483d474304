// Parquet as hyparquet-writer makes it. test/outside/parquet.test.ts has the files of PyArrow.
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { CcfError, readGraph } from '../../src/index.js';
import { kernels } from '../../workers/engine/kernels.js';
import { save } from '../support/files.js';
import { asId, awkwardIds, graphs, labelsIn, partsIn, range, readCombined } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';

afterEach(() => vi.restoreAllMocks());

const spread = (id) => BigInt(id) * 0x9e3779b97f4a7c15n;
const uuid = (id) =>
  spread(id + 1)
    .toString(16)
    .padStart(32, '0')
    .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
const INTEGERS = ['PLAIN', 'RLE_DICTIONARY', 'DELTA_BINARY_PACKED', 'BYTE_STREAM_SPLIT'];
const STRINGS = ['PLAIN', 'RLE_DICTIONARY', 'DELTA_LENGTH_BYTE_ARRAY', 'DELTA_BYTE_ARRAY'];
const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8' };
const DECIMAL = { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, converted_type: 'DECIMAL', precision: 38 };

/** A schema element, its encodings, the value stored for a node, and the id that this is. */
const ID_TYPES = [
  [{ type: 'INT32' }, INTEGERS, (id) => id - 100],
  [{ type: 'INT32', converted_type: 'UINT_32' }, ['PLAIN'], (id) => id * 9_000_001],
  [{ type: 'INT64' }, INTEGERS, BigInt, Number],
  [{ type: 'INT64' }, INTEGERS, (id) => BigInt.asIntN(64, spread(id)), asId],
  [{ type: 'INT64', converted_type: 'UINT_64' }, ['PLAIN'], (id) => BigInt.asUintN(64, spread(id)), asId],
  [{ type: 'DOUBLE' }, ['PLAIN', 'RLE_DICTIONARY', 'BYTE_STREAM_SPLIT'], (id) => (id - 9) * 2 ** 40],
  [{ ...DECIMAL, scale: 0 }, ['PLAIN'], (id) => BigInt.asIntN(64, spread(id)), asId],
  [{ ...DECIMAL, scale: 9 }, ['PLAIN'], (id) => BigInt(id - 50) * 10n ** 17n, (value) => Number(value / 10n ** 9n)],
  [TEXT, STRINGS, (id) => `https://example.org/${'é'.repeat(id % 40)}/${id}`],
  [TEXT, STRINGS, (id) => String(id * 7), Number],
  [{ type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, logical_type: { type: 'UUID' } }, ['PLAIN'], uuid],
];
const WEIGHT_TYPES = [
  [{ type: 'DOUBLE' }, (tenths) => tenths / 10],
  [{ type: 'FLOAT' }, (tenths) => tenths / 10],
  [{ type: 'INT32', converted_type: 'DECIMAL', precision: 9, scale: 4 }, (tenths) => tenths / 10],
  [TEXT, (tenths) => `0.${tenths}`],
];

const shapes = fc.record({
  pageSize: fc.integer({ min: 30, max: 2000 }),
  rowGroupSize: fc.integer({ min: 20, max: 900 }),
  codec: fc.constantFrom('UNCOMPRESSED', 'SNAPPY', 'GZIP'),
});

/** Columns are [name, schema element, values, encoding]. */
function fileOf(columns, shape = {}) {
  const schema = columns.map(([name, element, data]) => ({
    name,
    ...element,
    repetition_type: data.includes(null) || data.length % 2 ? 'OPTIONAL' : 'REQUIRED',
  }));
  const buffer = parquetWriteBuffer({
    ...shape,
    compressors: { GZIP: gzipSync },
    schema: [{ name: 'root', num_children: schema.length }, ...schema],
    columnData: columns.map(([name, , data, encoding]) => ({ name, data, encoding })),
  });
  return Buffer.from(buffer);
}

describe.each([1, 3])('on %i threads', (threads) => {
  const types = fc.tuple(fc.constantFrom(...ID_TYPES), fc.nat(), fc.nat(), fc.constantFrom(...WEIGHT_TYPES));

  test('every type and encoding gives the labels of a search, wherever pages, groups and tasks end', () => {
    const check = async (edges, [idType, first, second, [weightType, weightOf]], shape, chunkBytes, combines) => {
      const [element, encodings, stored, idOf = (value) => value] = idType;
      const rows = edges.map(([a, b], i) => [i % 23 === 22 ? null : stored(a), stored(b), (3 * i) % 10]);
      const columns = [
        ['weight', weightType, rows.map((row) => weightOf(row[2]))],
        ['dst', element, rows.map((row) => row[1]), encodings[second % encodings.length]],
        ['src', element, rows.map((row) => row[0]), encodings[first % encodings.length]],
      ];
      const options = { threads, chunkBytes, minWeight: 0.7, skipInvalid: true };
      const path = save('g.parquet', fileOf(columns, shape));
      const graph = await (combines ? readCombined : readGraph)(path, options);
      const valid = rows.filter(([a]) => a !== null).map(([a, b, tenths]) => [idOf(a), idOf(b), tenths]);
      const counting = valid.flatMap(([a, b, tenths]) => (tenths >= 7 ? [[a, b]] : [a, b].map((id) => [id, id])));
      expect(await labelsIn(graph, { threads })).toEqual(labelsOf(counting));
      expect([partsIn(graph).stats.edges, partsIn(graph).stats.skippedRows]).toEqual([
        valid.filter((row) => row[2] >= 7).length,
        rows.length - valid.length,
      ]);
    };
    const property = fc.asyncProperty(graphs, types, shapes, fc.integer({ min: 8, max: 3000 }), fc.boolean(), check);
    return fc.assert(property, runs(16, threads));
  });

  test.each(STRINGS)('pages and dictionaries of many batches are read whole, as %s', async (encoding) => {
    const edges = range(20_000).map((i) => [`id-${(i * 7919) % 9001}`, `id-${i % 3 ? (i * 7919) % 9001 : i}`]);
    const columns = ['src', 'dst'].map((name, end) => [name, TEXT, edges.map((edge) => edge[end]), encoding]);
    const path = save('g.parquet', fileOf(columns, { rowGroupSize: 15_000, pageSize: 70_000 }));
    expect(await labelsIn(await readGraph(path, { threads, chunkBytes: 50_000 }))).toEqual(labelsOf(edges));
  });
});

/** All that a reading shows, or the message of a clear error. */
async function outcome(path, options) {
  try {
    const graph = await readGraph(path, options);
    const { skippedRows, belowWeight, notices } = graph.parts.stats;
    const edges = graph.parts.edges.blocks.flatMap((block) => Array.from(block, (node) => graph.idOf(node)));
    return { labels: await labelsIn(graph), edges, skippedRows, belowWeight, notices };
  } catch (error) {
    expect(error).toBeInstanceOf(CcfError);
    expect(error.code, error.message).toMatch(/input|memory/);
    expect(error.message).toContain('g.parquet');
    return error.message;
  }
}

test('the fast and the general path agree on awkward ids and weights', async () => {
  const ids = fc.oneof(fc.nat(9).map(String), awkwardIds, fc.constantFrom(null, '', '2.0', '+3', '1.2E+15', 'a\0'));
  const weights = fc.constantFrom('0.5', '0.4', '0,6', '5e-1', ' 1', 'inf', 'x', '', null, '0.49999999999999999');
  const rows = fc.array(fc.tuple(ids, ids, weights), { minLength: 1, maxLength: 40, size: 'max' });
  const flags = fc.record({
    skipInvalid: fc.constantFrom(true, true, false),
    ids: fc.constantFrom(undefined, 'text', 'integer'),
  });
  const check = async (values, shape, encoding, options) => {
    const columns = ['src', 'dst', 'weight'].map((name, i) => [name, TEXT, values.map((row) => row[i]), encoding]);
    const path = save('g.parquet', fileOf(columns, shape));
    const fast = await outcome(path, { ...options, minWeight: 0.5 });
    const takeNone = vi.spyOn(kernels, 'addColumns').mockImplementation((_sources, _targets, _weights, from) => from);
    const general = await outcome(path, { ...options, minWeight: 0.5 });
    expect(takeNone).toHaveBeenCalled();
    takeNone.mockRestore();
    expect(fast).toEqual(general);
  };
  await fc.assert(fc.asyncProperty(rows, shapes, fc.constantFrom(...STRINGS), flags, check));
});

test('damaged bytes end in all the rows or in an error that names the file', () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 127, 128, 255))), {
    minLength: 1,
    maxLength: 3,
  });
  const check = async ([element, encodings, stored], pick, shape, changes) => {
    const data = range(60).map((i) => (i === 30 ? null : stored(i % 17)));
    const columns = ['src', 'dst'].map((name) => [name, element, data, encodings[pick % encodings.length]]);
    const bytes = fileOf(columns, shape);
    const options = { inputFormat: 'parquet', skipInvalid: true, source: 1, target: 2, memory: 2 ** 28 };
    expect(await outcome(save('g.parquet', bytes), options)).toMatchObject({ skippedRows: 1 });
    for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
    const result = await outcome(save('g.parquet', bytes), options);
    if (typeof result === 'string') expect(result).not.toMatch(/out of bounds|unreachable/);
    else expect(result.edges.length / 2 + result.skippedRows).toBe(60);
  };
  const property = fc.asyncProperty(fc.constantFrom(...ID_TYPES), fc.nat(), shapes, edits, check);
  return fc.assert(property, runs(160));
});

test('large pages are decoded by as many threads as the budget allows, or refused with the amount', async () => {
  const data = range(4000).map((i) => String(i % 100).padEnd(10_000, 'x'));
  const columns = ['src', 'dst'].map((name) => [name, TEXT, data, 'PLAIN']);
  const path = save('g.parquet', fileOf(columns, { pageSize: 2 ** 26, rowGroupSize: 2000, codec: 'GZIP' }));
  expect(await readGraph(path, { threads: 8, memory: 100 * 2 ** 20 })).toMatchObject({ nodes: 100, edges: 4000 });
  expect(await outcome(path, { memory: 2 ** 25 })).toMatch(/Decoding the pages of .* needs \d+(\.\d)?M/);
});
