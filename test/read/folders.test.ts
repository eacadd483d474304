// Folders whose names are columns, and tables that keep a log.
import { describe, expect, test } from 'vitest';
import { readGraph } from '../../src/index.js';
import { pathOf, save } from '../support/files.js';
import { labelsIn, range } from '../support/graphs.js';
import { FORMATS } from '../support/tables.js';

const { parquet } = FORMATS;

let folders = 0;
async function read(files, options = {}, below = '') {
  const folder = `t${folders++}`;
  for (const [name, content] of Object.entries(files)) save(`${folder}/${name}`, content);
  const graph = await readGraph(pathOf(`${folder}/${below}`), options);
  return [(await labelsIn(graph)).map((pair) => pair.join(':')).join(' '), ...graph.notices];
}

describe.each(Object.entries(FORMATS))('partitions of %s', (_, table) => {
  test('give an id', async () => {
    const files = { 'src=1/a': table(['dst', 'count'], [[2, 7]]), 'src=3/a': table(['dst', 'count'], [[4, 7]]) };
    expect(await read(files)).toEqual(['1:1 2:1 3:3 4:3']);
    expect(await read({ 'src=a%2Fb/day=1/a': table(['dst'], [['c']]) })).toEqual(['a/b:a/b c:a/b']);
    const [labels] = await read({
      'src=0/a': table(
        ['dst'],
        range(9000).map((i) => [i + 1]),
      ),
    });
    expect(labels).toBe(
      range(9001)
        .map((i) => `${i}:0`)
        .join(' '),
    );
  });

  test('give a missing id', async () => {
    const files = { 'src=__HIVE_DEFAULT_PARTITION__/a': table(['dst', 'count'], [[2, 7]]) };
    await expect(read(files)).rejects.toThrow(/an id is empty.*--missing-ok/);
    expect(await read(files, { missingOk: true })).toEqual(['2:2']);
  });

  test('give a column that a flag names', async () => {
    const files = {
      'buyer=1/p=0.9/a': table(['seller', 'n'], [[2, 7]]),
      'buyer=3/p=0.1/a': table(['seller', 'n'], [[4, 7]]),
    };
    expect(await read(files, { source: 'buyer', target: 'seller', weight: 'p', minWeight: 0.5 })).toEqual([
      '1:1 2:1 3:3 4:4',
    ]);
    await expect(read(files)).rejects.toThrow(/folders give "buyer" too.*--source buyer/);
  });

  test('complete a known pair', async () => {
    const files = { 'source=7/a': table(['a', 'target'], [[1, 2]]) };
    expect(await read(files)).toEqual(['2:2 7:2']);
    expect(await read({ 'country=DE/a': table(['a', 'b'], [[1, 2]]) })).toEqual(['1:1 2:1']);
  });

  test('by time change nothing', async () => {
    const files = { 'day=7/a': table(['a', 'b', 'w'], [[1, 2, 1]]), 'day=8/a': table(['a', 'b', 'w'], [[2, 3, 0]]) };
    expect(await read(files, { minWeight: 1 })).toEqual(['1:1 2:1 3:3']);
  });
});

describe('a Delta table', () => {
  const commit = (version, ...actions) => ({
    [`_delta_log/${String(version).padStart(20, '0')}.json`]: actions
      .map((action) => JSON.stringify(action))
      .join('\n'),
  });
  const add = (path, more = {}) => ({ add: { path, partitionValues: {}, ...more } });
  const FILES = {
    'old.parquet': parquet(
      ['src', 'dst'],
      [
        [1, 2],
        [2, 3],
      ],
    ),
    'new 1.parquet': parquet(['src', 'dst'], [[1, 2]]),
  };
  const FIRST = commit(0, { protocol: { minReaderVersion: 1 } }, add('old.parquet'));
  const DELETED = { ...FILES, ...FIRST, ...commit(1, add('new%201.parquet'), { remove: { path: 'old.parquet' } }) };

  test('is its live files', async () => {
    expect(await read(DELETED)).toEqual(['1:1 2:1']);
    expect(
      await read({ ...FILES, ...FIRST, ...commit(1, add('old.parquet'), { remove: { path: 'old.parquet' } }) }),
    ).toEqual(['1:1 2:1 3:1']);
    expect(await read({ ...FILES, ...FIRST, ...commit(1, { remove: { path: 'old.parquet' } }) })).toEqual(['']);
  });

  test('has its partitions in its log, and one may be read alone', async () => {
    const part = (dst) => parquet(['dst'], [[dst]]);
    const log = commit(
      0,
      add('src=1/a', { partitionValues: { src: '1' } }),
      add('src=3/a', { partitionValues: { src: '3' } }),
    );
    const files = { ...log, 'src=1/a': part(2), 'src=1/dead': part(3), 'src=3/a': part(4) };
    expect(await read(files)).toEqual(['1:1 2:1 3:3 4:3']);
    expect(await read(files, {}, 'src=1')).toEqual(['1:1 2:1']);
  });

  test('is followed from its last whole checkpoint', async () => {
    const checkpoint = (version, ...actions) =>
      Object.fromEntries(
        Object.entries(commit(version, ...actions)).map(([name, text]) => [
          name.replace('.json', '.checkpoint.3a0d.json'),
          text,
        ]),
      );
    const protocol = { protocol: { minReaderVersion: 3, readerFeatures: ['v2Checkpoint'] } };
    const log = { ...checkpoint(7, protocol, add('old.parquet')), ...commit(7, add('gone.parquet')) };
    expect(await read({ ...FILES, ...log })).toEqual(['1:1 2:1 3:1']);
    const later = commit(8, add('new%201.parquet'), { remove: { path: 'old.parquet' } });
    expect(await read({ ...FILES, ...log, ...later, ...checkpoint(8, add('gone.parquet')) })).toEqual(['1:1 2:1']);
  });

  test('has the columns that its log declares', async () => {
    const schemaString = JSON.stringify({ fields: ['src', 'ts', 'dst'].map((name) => ({ name })) });
    const files = { ...commit(0, { metaData: { schemaString } }, add('a')), a: parquet(['src', 'ts'], [[1, 9]]) };
    expect(await read(files, { missingOk: true })).toEqual(['1:1']);
  });

  test('gives one of its files only by a flag', async () => {
    await expect(read(DELETED, {}, 'old.parquet')).rejects.toThrow(/deleted rows/);
    expect(await read(DELETED, { inputFormat: 'parquet' }, 'old.parquet')).toEqual(['1:1 2:1 3:1']);
  });

  test.each([
    ['a log that starts late', commit(10, add('old.parquet')), /lacks a version.*Export/],
    ['a gap', { ...FIRST, ...commit(2, add('old.parquet')) }, /lacks a version/],
    [
      'a later checkpoint that is damaged',
      { ...FIRST, [`_delta_log/${'1'.padStart(20, '0')}.checkpoint.parquet`]: '' },
      /checkpoint.parquet: .*damaged/,
    ],
    ['deletion vectors', commit(0, add('old.parquet', { deletionVector: { cardinality: 1 } })), /deletion vectors/],
    [
      'column mapping',
      commit(0, { metaData: { configuration: { 'delta.columnMapping.mode': 'name' } } }),
      /column mapping/,
    ],
    [
      'a new feature',
      commit(0, { protocol: { minReaderVersion: 3, readerFeatures: ['catalogManaged'] } }),
      /catalogManaged/,
    ],
    ['a clone', commit(0, add('s3://bucket/old.parquet')), /elsewhere/],
    ['a lost file', commit(0, add('gone.parquet')), /gone.parquet: cannot be read/],
    ['a cut log', { [Object.keys(FIRST)[0]]: '{"add":{"pa' }, /json:1: .*cut off/],
    ['Iceberg', { 'metadata/00001-a.metadata.json': '{}' }, /Iceberg.*Export/],
    ['Hudi', { '.hoodie/hoodie.properties': '' }, /Hudi.*Export/],
  ])('or its like is refused for %s', (_, log, message) => expect(read({ ...FILES, ...log })).rejects.toThrow(message));
});
