// Rows without a partner, in every format, against the rule.
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { readGraph } from '../../src/index.js';
import { ccf, save, summary } from '../support/files.js';
import { labelsIn } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';

const WRITERS = {
  csv: (rows) => `source,target,weight\n${rows.map((row) => `${row.map((value) => value ?? '')}\n`).join('')}`,
  jsonl: (rows) => rows.map(([source, target, weight]) => `${JSON.stringify({ source, target, weight })}\n`).join(''),
  parquet(rows, isText) {
    const types = [isText ? 'STRING' : 'DOUBLE', isText ? 'STRING' : 'DOUBLE', 'DOUBLE'];
    const columnData = ['source', 'target', 'weight'].map((name, i) => ({
      name,
      type: types[i],
      data: rows.map((row) => row[i]),
    }));
    return Buffer.from(parquetWriteBuffer({ columnData }));
  },
};

const KINDS = [
  [(i) => i + 1, [null, 0, -1]],
  [(i) => 2 ** 40 + i, [null, 2 ** 41]],
  [(i) => `n${i}`, [null, '*', 'no partner', '0']],
];

test.each(Object.entries(WRITERS))('in %s, a row with one id gives that as a node', (_, write) => {
  const ends = fc.integer({ min: -12, max: 30 });
  const rows = fc.array(fc.tuple(ends, ends, fc.constantFrom(0.25, 0.75)), { minLength: 1, maxLength: 60 });
  const check = async (drawn, [idOf, marks], threads, chunkBytes) => {
    const spelled = (end) => (end < 0 ? marks[-end % marks.length] : idOf(end));
    const written = drawn.map(([a, b, weight]) => [spelled(a), spelled(b), a < 0 || b < 0 ? null : weight]);
    const path = save('g', write(written, typeof idOf(0) === 'string'));
    const missingMark = marks.slice(1).map(String);
    const graph = await readGraph(path, { threads, chunkBytes, missingOk: true, missingMark, minWeight: 0.5 });
    const edges = drawn.flatMap(([a, b, weight]) =>
      a >= 0 && b >= 0 && weight > 0.5 ? [[a, b]] : [a, b].filter((end) => end >= 0).map((end) => [end, end]),
    );
    expect(await labelsIn(graph)).toEqual(labelsOf(edges.map((edge) => edge.map(idOf))));
    expect(graph.notices).toEqual([]);
  };
  return fc.assert(
    fc.asyncProperty(rows, fc.constantFrom(...KINDS), fc.constantFrom(1, 3), fc.integer({ min: 20, max: 900 }), check),
  );
});

test('the flags that a notice names settle it, and the summary counts such rows', () => {
  save('hits.tsv', 'source\ttarget\nq1\tt1\nq2\t*\nq3\t*\nq4\t-\n');
  expect(ccf('components hits.tsv').stderr).toContain("--missing-mark '*' --missing-ok");
  const facts = summary('components hits.tsv --missing-mark * --missing-mark - --missing-ok');
  expect(facts).toMatchObject({ nodes: 5, edges: 1, rowsWithoutPartner: 3, components: 4, notices: [] });
});
