import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readGraph } from '../../src/index.js';
import { save } from '../support/files.js';
import { awkwardIds, integerGraphs, labelsIn, THREAD_COUNTS, textGraphs } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';

const ENCODINGS = {
  utf8: (text) => Buffer.from(text),
  marked: (text) => Buffer.from(`\ufeff${text}`),
  utf16le: (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  utf16be: (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
};

const dialects = fc.record({
  delimiter: fc.constantFrom('\t', ',', ';', '|', ' '),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  header: fc.constantFrom(undefined, ['source', 'target'], ['Src', 'DST'], ['unique_id_l', 'unique_id_r']),
  quoteAll: fc.boolean(),
  padding: fc.constantFrom('', ' ', '  '),
  extras: fc.constantFrom('none', 'weight', 'note', 'index'),
  comment: fc.boolean(),
  blankRows: fc.boolean(),
  lastBreak: fc.boolean(),
  encoding: fc.constantFrom(...Object.keys(ENCODINGS)),
  gzip: fc.boolean(),
});

function write(
  edges,
  { delimiter, lineEnd, header, quoteAll, padding, extras, comment, blankRows, lastBreak, encoding, gzip },
) {
  const field = (value) =>
    quoteAll || /[^\w.-]|^(NULL|null|NaN|NA)$/.test(value) ? `"${String(value).replaceAll('"', '""')}"` : value;
  const hasIndex = extras === 'index' && header && delimiter !== ' ';
  const widen = (ids, index, weight, note) =>
    hasIndex ? [index, ...ids] : [...ids, ...({ weight: [weight], note: [note] }[extras] ?? [])];
  const rows = edges.map((edge, i) => widen(edge, i, 0.5, i % 3 ? 'plain' : 'say "two\nlines"'));
  const lines = [...(header ? [widen(header, '', 'weight', 'note')] : []), ...rows].map((row) =>
    row.map(field).join(delimiter + padding),
  );
  const text =
    [...(comment ? ['# made by a test'] : []), ...lines].join(blankRows ? lineEnd + lineEnd : lineEnd) +
    (lastBreak ? lineEnd : '');
  const bytes = ENCODINGS[encoding](text);
  return save('g.txt', gzip ? gzipSync(bytes) : bytes);
}

describe.each(THREAD_COUNTS)('on %i threads, the dialect does not change the labels', (threads) => {
  const chunkSizes = fc.integer({ min: 16, max: 500 });
  const check = async (edges, dialect, chunkBytes) => {
    const graph = await readGraph(write(edges, dialect), { threads, chunkBytes, missingMarks: false });
    expect(await labelsIn(graph, { threads })).toEqual(labelsOf(edges));
    expect(graph.edges).toBe(edges.length);
  };

  test('of integer ids', () =>
    fc.assert(fc.asyncProperty(integerGraphs, dialects, chunkSizes, check), runs(6, threads)));

  test('of awkward text ids, below a header', () => {
    const withHeader = dialects.map((dialect) => ({ ...dialect, header: ['from', 'to'] }));
    return fc.assert(fc.asyncProperty(textGraphs(awkwardIds), withHeader, chunkSizes, check), runs(6, threads));
  });
});
