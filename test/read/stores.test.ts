// Tables of many files and lines, whose columns are those of the whole, and inputs that change under the reader.
import { renameSync, utimesSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { readGraph } from '../../src/index.js';
import { output, pathOf, save } from '../support/files.js';
import { labelsIn, randomEdges, range, tsvOf } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';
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
      runs(10),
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

  test('in a folder NULL are not joined by it', async () => {
    const { folder } = saveAll({ 'src=NULL/a': table(['dst'], [['b'], ['c']]) });
    await expect(readGraph(folder)).rejects.toThrow(/"NULL" stands in 2 rows/);
  });
});

test('files of one folder that each have a column of their own share their ids, in any order', async () => {
  save('own/1.csv', 'a,b,n,p\n1,2,50,1\n');
  save('own/2.csv', 'n,b,a,q\n50,4,3,1\n');
  expect(await labels(pathOf('own'))).toBe('1:1 2:1 3:3 4:3');
});

test('those with their ids in front keep their own weights', async () => {
  save('scored/1.csv', 'a,b,score\n1,2,0.9\n');
  save('scored/2.csv', 'a,b,sim\n3,4,0.9\n');
  expect(await labels(pathOf('scored'), { minWeight: 0.5 })).toBe('1:1 2:1 3:3 4:3');
});

test('verdicts in the names of folders stop the run as those of a column do', async () => {
  for (const verdict of [0, 1]) save(`judged/is_match=${verdict}/a.csv`, `src,dst\n1,${2 + verdict}\n`);
  await expect(readGraph(pathOf('judged'))).rejects.toThrow(/--weight is_match --min-weight 1/);
});

describe('a key of JSON Lines', () => {
  const lines = (count, last) => `${'{"src":1,"ts":7}\n'.repeat(count)}${last}\n`;

  test('that the first lines lack is a column', async () => {
    expect(await labels(save('g.jsonl', lines(100, '{"src":2,"dst":3,"ts":7}')), { missingOk: true })).toBe(
      '1:1 2:2 3:2',
    );
  });

  test.each([(id) => id, (id) => `"n${id}"`])('that is the first id, and is null at first, stays an id', async (id) => {
    const rows = [`{"seller":${id(2)},"store":${id(5)}}\n`, `{"buyer":${id(3)},"seller":${id(4)},"store":${id(5)}}\n`];
    for (const text of [rows.join(''), rows.toReversed().join('')])
      expect((await labels(save('g.jsonl', text), { missingOk: true })).replaceAll('n', '')).toBe('2:2 3:3 4:3');
  });

  test.each([1, 3])('that comes too late to be chosen stops the run (%i)', async (threads) => {
    const reading = readGraph(save('g.jsonl', lines(5000, '{"src":2,"dst":3,"ts":7}')), { threads, chunkBytes: 9000 });
    await expect(reading).rejects.toThrow(/g.jsonl:5001: the key "dst".*--source src --target dst/);
  });

  test('that comes late in front of a lone id stops the run', async () => {
    const text = `${'{"payee":1,"channel":"web"}\n'.repeat(5000)}{"payer":2,"payee":3,"channel":"web"}\n`;
    await expect(readGraph(save('g.jsonl', text))).rejects.toThrow(/5001: the key "payer"/);
  });

  test('that comes late and could be an id raises the doubt that it would have raised early', async () => {
    const path = save('g.jsonl', `${'{"user":1,"ts":7}\n'.repeat(5000)}{"user":2,"ts":7,"pal":3}\n`);
    await expect(readGraph(path)).rejects.toThrow(/--source user --target pal/);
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

describe.each([...Object.entries(FORMATS), ['tsv', (_, rows) => tsvOf(rows)]])(
  'many small files of %s',
  (format, table) => {
    const partsOf = (lists, names = () => ['src', 'dst']) =>
      saveAll(Object.fromEntries(lists.map((rows, i) => [`part-${100 + i}.${format}`, table(names(i), rows)]))).folder;

    test('give the graph of all their rows', () => {
      const lists = fc.array(
        randomEdges(60, 4).filter((rows) => rows.length > 0),
        { minLength: 20, maxLength: 40 },
      );
      const spellings = fc.constantFrom(
        (id) => id,
        (id) => `n${id}`,
        (id) => -id,
      );
      const property = fc.asyncProperty(
        lists,
        spellings,
        fc.constantFrom(1, 3),
        fc.constantFrom(100, 9000),
        async (plain, spell, threads, chunkBytes) => {
          const spelled = plain.map((rows) => rows.map((row) => row.map(spell)));
          const graph = await readGraph(partsOf(spelled), {
            threads,
            chunkBytes,
            header: format === 'tsv' ? false : undefined,
          });
          expect([await labelsIn(graph), graph.parts.stats.files.length]).toEqual([
            labelsOf(spelled.flat()),
            plain.length,
          ]);
        },
      );
      return fc.assert(property, runs(8));
    });

    const chain = range(40).map((i) => [
      [i, i + 1],
      [i, i + 2],
    ]);

    test('name the file and the row of a fault', async () => {
      const reading = readGraph(
        partsOf(
          chain.with(27, [
            ['1', '2'],
            ['3', ''],
          ]),
        ),
      );
      await expect(reading).rejects.toThrow(new RegExp(`part-127.${format}:${format === 'csv' ? 3 : 2}: `));
    });

    test.skipIf(format === 'tsv')('may have one among them with other columns, or with text ids', async () => {
      const folder = partsOf(chain.with(27, [[9, 100, 101]]).with(33, [['x', 'y']]), (i) =>
        i === 27 ? ['ts', 'dst', 'src'] : ['src', 'dst'],
      );
      const graph = await readGraph(folder);
      const rows = chain
        .with(27, [[100, 101]])
        .with(33, [['x', 'y']])
        .flat();
      expect(await labelsIn(graph)).toEqual(labelsOf(rows.map((row) => row.map(String))));
      expect(graph.parts.stats.files.map(({ name }) => name)).toEqual(
        range(40).map((i) => `${folder}/part-${100 + i}.${format}`),
      );
      expect(graph.notices).toEqual([expect.stringMatching(/part-133.*most ids are integers/)]);
    });
  },
);

test('a quote that one small file leaves open is not closed by the next', async () => {
  const files = range(30).map((i) => [`${100 + i}.csv`, `src,dst\n${['a,"b', 'c",d'][i - 20] ?? 'a,b'}\n`]);
  await expect(readGraph(saveAll(Object.fromEntries(files)).folder)).rejects.toThrow(
    /120.csv:2: a quote in this row is never closed/,
  );
});

describe('many Parquet files that are too large to be read in one call', () => {
  const lists = range(24).map((i) => range(40).map((j) => [7 * i + j, 1000 + ((i * j) % 500)]));
  const contents = lists.map((rows) => {
    const columnData = [
      { name: 'note', type: 'STRING', data: rows.map((_, i) => `${i}`.padEnd(2000, 'x')) },
      ...['src', 'dst'].map((name, end) => ({ name, type: 'INT32', data: rows.map((row) => row[end]) })),
    ];
    return Buffer.from(parquetWriteBuffer({ columnData, codec: 'UNCOMPRESSED', rowGroupSize: 15 }));
  });
  const folderOf = (files) => saveAll(Object.fromEntries(files.map((file, i) => [`${100 + i}.parquet`, file]))).folder;

  test.each([1, 3])('give the graph of all their rows on %i threads', async (threads) => {
    expect(contents[0].length).toBeGreaterThan(2 ** 16);
    expect(await labelsIn(await readGraph(folderOf(contents), { threads }))).toEqual(labelsOf(lists.flat()));
  });

  test.each([
    ['is cut off', (file) => file.subarray(0, -100)],
    ['states too long a footer', (file) => Buffer.from(file).fill(0x7f, file.length - 8, file.length - 4)],
  ])('name the one that %s', async (_, damage) => {
    const folder = folderOf(contents.with(19, damage(contents[19])));
    await expect(readGraph(folder)).rejects.toThrow(/119.parquet.*not a whole Parquet file/);
  });
});

test('a fault among many small row groups has the number of its row', async () => {
  const columnData = ['src', 'dst'].map((name) => ({
    name,
    type: 'INT32',
    data: range(3000).map((i) => (i === 2345 ? null : i)),
  }));
  const path = save('g.parquet', Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 2 })));
  await expect(readGraph(path, { threads: 3 })).rejects.toThrow(/g.parquet:2346: an id is missing/);
});
