// Tables of many files and lines, whose columns are those of the whole, and inputs that change under the reader.
import { renameSync, utimesSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readGraph } from '../../src/index.js';
import { output, pathOf, save } from '../support/files.js';
import { labelsIn, range, tsvOf } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';
import { FORMATS } from '../support/tables.js';

let folders = 0;
const saveAll = (files) => {
  const folder = `t${folders++}`;
  const paths = Object.entries(files).map(([name, content]) => save(`${folder}/${name}`, content));
  return { folder: pathOf(folder), paths };
};
const labels = async (paths, options) =>
  (await labelsIn(await readGraph(paths, options))).map((pair) => pair.join(':')).join(' ');

describe.each(Object.entries(FORMATS))('files of %s', (_, table) => {
  const tables = (...list) =>
    saveAll(Object.fromEntries(list.map(([header, row], i) => [i, table(header.split(','), [row])])));

  test('may order their columns in any way, and lack those that are null', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom(['src', 'dst'], ['payer', 'payee']),
        fc.array(fc.tuple(fc.nat(9), fc.option(fc.nat(9)), fc.shuffledSubarray([0, 1, 2], { minLength: 3 })), {
          maxLength: 4,
        }),
        async (ids, others) => {
          const rows = [[20, 21, [0, 1, 2]], ...others];
          const files = rows.map(([source, target, order]) => {
            const present = order.filter((column) => column !== 1 || target !== null);
            return table(
              present.map((i) => [...ids, 'ts'][i]),
              [present.map((i) => [source, target, 77][i])],
            );
          });
          const { folder, paths } = saveAll({ ...files });
          const expected = labelsOf(rows.map(([source, target]) => [source, target ?? source]));
          for (const given of [folder, paths])
            expect(await labelsIn(await readGraph(given, { missingOk: true }))).toEqual(expected);
        },
      ),
      { numRuns: 10 },
    ));

  test.each([
    ['src,ts', 'src,ts,dst', [3, 9, 4]],
    ['user,ts', 'user,friend,ts', [3, 4, 9]],
    ['src,label', 'src,dst', [3, 4]],
  ])('%s lacks an id of the later %s', async (first, second, row) => {
    const { folder } = tables([first, [1, 9]], [second, row]);
    expect(await labels(folder, { missingOk: true })).toBe('1:1 3:3 4:3');
    await expect(labels(folder)).rejects.toThrow(/Other files of this table have "(dst|friend)".*--missing-ok/);
  });

  test('may lack a column that a flag names, or the weight', async () => {
    const { folder } = tables(['src,dst,ts', [1, 2, 9]], ['src,dst,ts,weight', [3, 4, 9, 1]]);
    for (const weight of [undefined, 'weight'])
      expect(await labels(folder, { minWeight: 1, weight, missingOk: true })).toBe('1:1 2:2 3:3 4:3');
  });

  test('with other columns altogether keep their own', async () => {
    expect(await labels(tables(['src,dst,weight', [1, 2, 9]], ['from,to,weight', [2, 3, 9]]).folder)).toBe(
      '1:1 2:1 3:1',
    );
    expect(await labels(tables(['src,dst', [1, 2]], ['src,target', [2, 3]]).folder)).toBe('1:1 2:1 3:1');
    expect(await labels(tables(['user,friend', [1, 2]], ['user,follower', [2, 3]]).folder)).toBe('1:1 2:1 3:1');
  });

  test('have the columns of their path, however they are named', async () => {
    for (const [partition, stored] of [
      ['src', 'dst'],
      ['user', 'friend'],
    ]) {
      const part = (id) => table([stored, 'weight'], [[id, 5]]);
      const { folder, paths } = saveAll({ [`${partition}=1/a`]: part(2), [`${partition}=3/a`]: part(4) });
      for (const given of [folder, paths, paths.map((path) => path.slice(0, -2))])
        expect(await labels(given)).toBe('1:1 2:1 3:3 4:3');
      expect(await labels(paths[0])).toBe('1:1 2:1');
    }
  });

  test('take no column from a folder above them all, if they have two ids', async () => {
    const graph = await readGraph(saveAll({ 'source=web/seed=1/a': table(['user', 'target'], [[1, 2]]) }).paths);
    expect([await labelsIn(graph), graph.notices]).toEqual([labelsOf([[1, 2]]), []]);
  });

  test.each([
    ['run=1', ['paper_id', 'arxiv_id'], [1, 1203.5], '1:1 1203.5:1'],
    ['lr=0.1', ['row', 'col'], [1, 2], '1:1 2:1'],
  ])('take no id from the folder %s above them all', async (above, names, row, expected) => {
    const { paths } = saveAll({ [`${above}/a`]: table(names, [row.map(String)]) });
    expect(await labels(paths)).toBe(expected);
  });

  test('have their ids behind a weight that one of them has first', async () => {
    expect(await labels(tables(['weight,u,v', [9, 1, 2]], ['u,v,weight', [2, 3, 9]]).folder)).toBe('1:1 2:1 3:1');
  });

  test('keep their ids beside a note that one of them has between those', async () => {
    expect(await labels(tables(['u,v', [1, 2]], ['u,note,v', [2, 'x', 3]]).folder)).toBe('1:1 2:1 3:1');
  });

  test('in a folder NULL have that name', async () => {
    const graph = await readGraph(saveAll({ 'src=NULL/a': table(['dst'], [['b']]) }).folder);
    expect([await labelsIn(graph), graph.notices]).toEqual([
      labelsOf([['NULL', 'b']]),
      [expect.stringMatching(/src=NULL/)],
    ]);
  });
});

describe('a key of JSON Lines', () => {
  const lines = (count, last) => `${'{"src":1,"ts":7}\n'.repeat(count)}${last}\n`;

  test('that the first lines lack is a column', async () => {
    expect(await labels(save('g.jsonl', lines(100, '{"src":2,"dst":3,"ts":7}')), { missingOk: true })).toBe(
      '1:1 2:2 3:2',
    );
  });

  test.each([1, 3])('that comes too late to be chosen stops the run (%i)', async (threads) => {
    const reading = readGraph(save('g.jsonl', lines(5000, '{"src":2,"dst":3,"ts":7}')), { threads, chunkBytes: 9000 });
    await expect(reading).rejects.toThrow(/g.jsonl:5001: the key "dst".*--source src --target dst/);
  });

  test('that comes late in front of a lone id stops the run', async () => {
    const text = `${'{"payee":1,"channel":"web"}\n'.repeat(5000)}{"payer":2,"payee":3,"channel":"web"}\n`;
    await expect(readGraph(save('g.jsonl', text))).rejects.toThrow(/5001: the key "payer"/);
  });

  test('that comes late and could be an id gets the notice that it would have got early', async () => {
    const { notices } = await readGraph(
      save('g.jsonl', `${'{"user":1,"ts":7}\n'.repeat(5000)}{"user":2,"ts":7,"pal":3}\n`),
    );
    expect(notices).toContainEqual(expect.stringMatching(/took "user", "ts" as the ids/));
  });

  test('that comes late and changes nothing is passed over, also in a pipe', () => {
    const input = `${'{"u":1,"v":2}\n'.repeat(5000)}{"note":"x","u":2,"v":3,"more":1}\n`;
    expect(output('components -', { input })).toBe('1\t1\n2\t1\n3\t1\n');
  });
});

describe.each([
  ['text', (rows) => tsvOf(rows)],
  ['gzip', (rows) => gzipSync(tsvOf(rows), { level: 0 })],
  ['Parquet', (rows) => FORMATS.parquet(['src', 'dst'], rows)],
])('%s that changes during the run', (_, contentOf) => {
  const [before, after] = [100_000, 300_000].map((first) =>
    contentOf(range(40_000).map((i) => [first + i, first + i + 1])),
  );

  test.each([
    ['by a rename', (path) => renameSync(save('new', after), path)],
    ['in place', (path) => [writeFileSync(path, after, { flag: 'r+' }), utimesSync(path, 1, 1)]],
  ])('%s is an error', async (_, change) => {
    const path = save('changing', before);
    utimesSync(path, 1, 1);
    let calls = 0;
    const onProgress = () => calls++ === 0 && change(path);
    await expect(readGraph(path, { onProgress, chunkBytes: 9000 })).rejects.toThrow(/changing.*changed or replaced/);
  });
});
