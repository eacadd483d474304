// Compressed files and archives. test/outside/packed.test.ts has large ones, as Python writes them.
import { deflateSync, gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { readGraph } from '../../src/index.js';
import { failure, load, output, save } from '../support/files.js';
import { labelsIn, range, tsvOf } from '../support/graphs.js';

const CLEAN = '1:1 2:1 3:1 10:10 11:10';
const [FIRST, SECOND] = ['1 2\n2 3\n', '10 11\n'];
const decoded = (...members) => members.map((text) => Buffer.from(text, 'base64'));

/** FIRST and SECOND, as each format's own program packs them. */
const MEMBERS = {
  gzip: [gzipSync(FIRST), gzipSync(SECOND)],
  zstd: decoded('KLUv/QRYQQAAMSAyCjIgMwqOP8L2', 'KLUv/QRYMQAAMTAgMTEKJ69b5A=='),
  bzip2: decoded(
    'QlpoOTFBWSZTWTsX+fAAAAJYAAAQQAA4ACAAIh6NBmgVKhhdyRThQkDsX+fA',
    'QlpoOTFBWSZTWYDWCmEAAAJYAAAQQABgACAAIZpoM00UmeLuSKcKEhAawUwg',
  ),
  xz: decoded(
    '/Td6WFoAAATm1rRGAgAhARYAAAB0L+WjAQAHMSAyCjIgMwoAxKSRbd6JQz4AASAIuxnZux+2830BAAAAAARZWg==',
    '/Td6WFoAAATm1rRGAgAhARYAAAB0L+WjAQAFMTAgMTEKAAAAiyGwKhoVt94AAR4GwS+kHR+2830BAAAAAARZWg==',
  ),
};

const readerOn =
  (threads) =>
  async (...parts) =>
    (await labelsIn(await readGraph(save('g.bin', Buffer.concat(parts)), { threads })))
      .map((pair) => pair.join(':'))
      .join(' ');
const read = readerOn(undefined);
const zip = (members, level = 6) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(members).map(([name, bytes]) => [name, Buffer.from(bytes)])), { level }),
  );

describe.each(Object.keys(MEMBERS).flatMap((name) => [1, 3].map((threads) => [name, threads])))(
  '%s on %i threads',
  (name, threads) => {
    const [[first, second], read] = [MEMBERS[name], readerOn(threads)];

    test('every member is read', async () => expect(await read(first, second)).toBe(CLEAN));

    const allowsZeros = name !== 'bzip2';

    test.runIf(allowsZeros)('zeros may stand behind a member', async () => {
      for (const zeros of [4, 2 ** 18 - first.length, 600_000].map((length) => Buffer.alloc(length)))
        expect(await read(first, zeros, second, zeros)).toBe(CLEAN);
    });

    test.runIf(allowsZeros)('a member may lie across the borders of what is read at a time', async () => {
      for (const before of range(14).map((i) => 3 * i + 1))
        expect(await read(first, Buffer.alloc(2 ** 18 - first.length - before), second, first)).toBe(CLEAN);
    });

    test('other bytes behind the last member are an error', async () => {
      for (const rest of ['3 10\n', '\0\0\0\x003 10\n'])
        await expect(read(first, Buffer.from(rest))).rejects.toThrow(/g.bin: the \w+ data is damaged/);
    });

    test('a file that is cut anywhere in its last member is an error', async () => {
      for (const length of range(second.length).slice(1))
        await expect(read(first, second.subarray(0, length))).rejects.toThrow(/g.bin: .*(cut off|damaged)/);
    });

    test('a changed byte is an error, or changes nothing', async () => {
      expect(await read(first, second)).toBe(CLEAN);
      for (const at of range(second.length)) {
        const outcome = await read(first, Buffer.from(second).fill(second[at] ^ 0x10, at, at + 1)).catch(
          (error) => error.code,
        );
        expect([CLEAN, 'input']).toContain(outcome);
      }
    });

    test('it is read from a pipe, and by calls that overlap', async () => {
      expect(output('components -', { input: first })).toBe('1\t1\n2\t1\n3\t1\n');
      const graphs = await Promise.all([first, second, first].map((bytes, i) => readGraph(save(`g${i}`, bytes))));
      expect(graphs.map(({ nodes }) => nodes)).toEqual([3, 2, 3]);
    });
  },
);

test('bgzip needs its end block', async () => {
  const block = (text) => {
    const member = gzipSync(text);
    const header = Buffer.from('1f8b08040000000000ff0600424302000000', 'hex');
    header.writeUInt16LE(member.length + 7, 16);
    return Buffer.concat([header, member.subarray(10)]);
  };
  expect(await read(block(FIRST), block(SECOND), block(''))).toBe(CLEAN);
  expect(await read(block(FIRST), block(''), gzipSync(SECOND))).toBe(CLEAN);
  await expect(read(block(FIRST), block(SECOND))).rejects.toThrow(/cut off.*bgzip/);
  await expect(read(block(FIRST), block(''), block(SECOND))).rejects.toThrow(/cut off.*bgzip/);
});

describe('zip', () => {
  const table = FIRST + SECOND;

  test('the one table is read, whatever comes with it', async () => {
    const beside = { 'd/README.txt': 'Read me', LICENSE: 'Free', '__MACOSX/d/._g.txt': 'x', '.DS_Store': 'x' };
    expect(await read(zip({ ...beside, 'd/g.txt': table }))).toBe(CLEAN);
    expect(await read(zip({ '../g.txt': table }))).toBe(CLEAN);
    const prose = 'Please cite us.\nA. Lee, On graphs, and on their parts, 2020.\n';
    expect(await read(zip({ 'citations.txt': table, 'CITATION.txt': prose }))).toBe(CLEAN);
    expect(
      await read(zip({ 'g.txt': table, 'citation.txt': 'If you use this data\nplease do cite our paper\n' })),
    ).toBe(CLEAN);
    expect(await read(zip({ 'g.txt.gz': gzipSync(table) }, 0))).toBe(CLEAN);
    expect(await read(zip({ 'g.adjlist': '1 2 3\n10 11\n' }))).toBe(CLEAN);
    expect(output('components -', { input: zip({ 'g.txt': SECOND }) })).toBe('10\t10\n11\t10\n');
  });

  test.each([
    ['two tables', zip({ 'a.csv': table, 'b.csv': table }), /2 tables, not one: a.csv, b.csv/],
    ['a table named like a licence', zip({ 'citations.csv': table, 'b.csv': table }), /citations.csv, b.csv/],
    ['no table', zip({ 'readme.md': 'x' }), /0 tables, not one: readme.md/],
    ['a workbook', zip({ '[Content_Types].xml': '<a/>', 'xl/sheet.xml': '<a/>' }), /Excel/],
    ['a cut', zip({ 'g.txt': table }).subarray(0, -9), /g.bin: .*cut off/],
    [
      'a changed row',
      Buffer.from(zip({ 'g.txt': table }, 0).toString('latin1').replace('2 3', '2 4'), 'latin1'),
      /checksum/,
    ],
  ])('refuses %s', (_, bytes, message) => expect(read(bytes)).rejects.toThrow(message));
});

test('-o compresses to .zst in any format, and that reads back', () => {
  save('g.tsv', tsvOf(range(150_000).map((i) => [i, i - (i % 7)])));
  const expected = output('components g.tsv');
  for (const name of ['l.zst', 'l.csv.zst', 'l.parquet.zst']) {
    output(`components g.tsv -o ${name} --threads 2`);
    expect(load(name)).toMatch(/^\(/);
    expect(output(`components ${name}`) === expected).toBe(true);
  }
  expect(failure('components l.zst --memory 4M')).toMatch(/needs .* of memory/);
});

test("Hadoop's .deflate parts are read", async () => {
  expect((await readGraph(save('part-0.txt.deflate', deflateSync('1\t2\n2\t3\n')))).edges).toBe(2);
});

test('damage that garbles the rows of a gzip file is reported as damage', async () => {
  const packed = gzipSync('1 2\n'.repeat(99), { level: 0 });
  await expect(readGraph(save('g.gz', packed.fill('\n', 100, 102)))).rejects.toThrow(/damaged/);
});
