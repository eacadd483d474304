// What only a late row of a large input reveals.
import { describe, expect, test } from 'vitest';
import { readGraph } from '../../src/index.js';
import { failure, save, summary } from '../support/files.js';
import { range } from '../support/graphs.js';

const ROWS = 400_000;
const body = range(ROWS)
  .map((i) => `${i},${i + 1}\n`)
  .join('');

describe.each([1, 8])('on %i threads', (threads) => {
  const read = (...parts) =>
    readGraph(save('g.csv', Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')))), { threads });

  test('a bad row in the last shard has its file and line', async () => {
    await expect(read('# note\n', body, '7\n1,2\n')).rejects.toMatchObject({
      code: 'input',
      file: expect.stringMatching(/g.csv$/),
      line: ROWS + 2,
    });
  });

  test('one text id makes all ids text, each as it was spelled', async () => {
    const graph = await read('5.0,9\n', body, '3,x7\n');
    expect([graph.idKind, graph.nodes, graph.idOf(2), graph.idOf(ROWS + 2)]).toEqual(['text', ROWS + 3, '10', 'x7']);
    expect(graph.nodeOf('5.0')).not.toBe(graph.nodeOf('5'));
    expect(graph.notices).toEqual([expect.stringContaining(`g.csv:${ROWS + 2}: most ids are integers, but "x7"`)]);
  });

  test.each([
    ['NA', '1,NA\n', 'NA'],
    ['a line that seemed a comment', 'from,to\n#go,1\n', '#go'],
    ['a row that seemed a header', 'ann,bob\n', 'ann'],
  ])('one text id turns %s into a name', async (_, start, id) => {
    const graph = await read(start, body, '3,x7\n');
    expect(graph.nodeOf(id)).toBeGreaterThanOrEqual(0);
    expect(graph.edges).toBe(ROWS + 2);
  });

  test('an id that is not UTF-8 stops the run, and stray bytes in other columns do not', async () => {
    await expect(read(body, '3,Zo\xeb\n')).rejects.toThrow(/g.csv:400001: .*--encoding windows-1252/);
    expect((await read('from,to,note\n', body, '3,4,Zo\xeb\n')).edges).toBe(ROWS + 1);
  });

  test.each([
    ['line', `1,${'7'.repeat(17 * 2 ** 20)}\n`],
    ['quoted field', `1,"${'some text\n'.repeat(2 ** 21)}"\n`],
  ])('a %s over 16 MiB is refused', async (_, row) => {
    await expect(read(body, row, body)).rejects.toThrow(
      `g.csv:${ROWS + 1}: a line or quoted field is longer than 16 MiB`,
    );
  });
});

describe('on a pipe', () => {
  test('a late text id that changes no earlier row is read', () => {
    expect(summary('components -', { input: `${body}3,x7\n` })).toMatchObject({ idKind: 'text', nodes: ROWS + 2 });
  });

  test('one that does stops the run, and its flag settles it', () => {
    const input = `1,NA\n${body}3,x7\n`;
    expect(failure('components -', 1, { input })).toMatch(/stdin:400002: "x7" .* --ids text/);
    expect(summary('components - --ids text', { input }).nodes).toBe(ROWS + 3);
  });

  test('a late byte that is not UTF-8 names --encoding', () => {
    expect(failure('components -', 1, { input: Buffer.from(`${body}3,\xeb\n`, 'latin1') })).toMatch(
      /stdin:400001: .*--encoding/,
    );
  });

  test('a short one is read again like a file', () => {
    expect(summary('components -', { input: `1,NA\n${'1,2\n'.repeat(200)}3,x7\n` }).nodes).toBe(5);
  });

  test.each([
    ['at the start', '', 1],
    ['later', body, ROWS + 1],
  ])('a line over 16 MiB %s is refused', (_, before, line) => {
    expect(failure('components -', 1, { input: before + 'x'.repeat(20 * 2 ** 20) })).toContain(
      `stdin:${line}: a line or quoted field`,
    );
  });
});
