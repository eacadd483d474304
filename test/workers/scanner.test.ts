import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { sharedInts } from '../../workers/arrays.js';
import { EntryCursor } from '../../workers/ids/table.js';
import { parseChunk } from '../../workers/read/chunk.js';

const fast = vi.hoisted(() => ({ on: true, bytes: 0 }));

vi.mock('../../workers/read/scanner.js', async (original) => {
  const real = await original();
  const scan = (from, end) => {
    const next = fast.on ? real.scanner.scan(from, end) : from;
    fast.bytes += next - from;
    return next;
  };
  return { ...real, scanner: { ...real.scanner, scan } };
});

function parse(on, text, layout, rules) {
  fast.on = on;
  const dictionary = { slots: sharedInts(4096), words: sharedInts(16384), used: Int32Array.of(0, 1) };
  const { edges, ...rest } = parseChunk({ chunk: Buffer.from(text), layout, rules, dictionary });
  const cursor = new EntryCursor(dictionary.words);
  const idOf = (key) => {
    if (key >= 0) return key;
    cursor.seek(~key);
    return cursor.bytes.toString('utf8', cursor.start, cursor.end);
  };
  return { ...rest, ids: edges.flatMap((block) => Array.from(block, idOf)) };
}

const ODD = [
  '',
  '0',
  '00',
  '-0',
  '-',
  '+1',
  '2.0',
  '1e+05',
  '1.5E+15',
  'NA',
  'NULL',
  'nan',
  '#N/A',
  '<NA>',
  '\\N',
  'from',
  'fromage',
  'to',
  '"q"',
  ' 1',
  '1 ',
  'a\tb',
  '#',
  "'=1",
  'é',
  '\ufeff1',
  '\x01',
  '18446744073709551615',
  '18446744073709551616',
  '-9223372036854775808',
  '-9223372036854775809',
];
const fields = fc.oneof(
  { weight: 8, arbitrary: fc.stringMatching(/^[1-9]\d{0,9}$/) },
  { weight: 2, arbitrary: fc.stringMatching(/^-?\d{1,21}$/) },
  { weight: 2, arbitrary: fc.stringMatching(/^[a-f0-9]{1,40}$/) },
  { weight: 3, arbitrary: fc.constantFrom(...ODD) },
);
const rows = fc.array(fc.tuple(fc.array(fields, { minLength: 1, maxLength: 4 }), fc.constantFrom('\n', '\r\n', '\r')), {
  maxLength: 60,
  size: 'max',
});
const layouts = fc.record({
  delimiter: fc.constantFrom(...Buffer.from('\t, ;')),
  columns: fc.constantFrom([0, 1], [0, 1], [1, 0], [1, 2]),
  width: fc.constantFrom(2, 3),
  hasHeader: fc.boolean(),
  comments: fc.constantFrom('#%', ''),
  escapedFormulas: fc.boolean(),
});
const rules = fc.record({
  ids: fc.constantFrom('integer', 'text', 'likely-integer', 'likely-text'),
  exact: fc.boolean(),
  keyLimit: fc.constantFrom(500, 2 ** 31),
  declared: fc.constantFrom(false, false, false, true),
  skipInvalid: fc.constantFrom(true, true, false),
});

test('the fast and the general parser agree on ids, counts and remarks', () => {
  const property = fc.property(
    rows,
    layouts,
    rules,
    (lines, { columns: [source, target], hasHeader, ...others }, how) => {
      const header = hasHeader ? ['from', 'to', 'x'].slice(0, others.width) : undefined;
      const layout = { ...others, parser: 'delimited', source, target, header };
      const text = lines.map(([row, end]) => row.join(String.fromCharCode(layout.delimiter)) + end).join('');
      expect(parse(true, text, layout, how)).toEqual(parse(false, text, layout, how));
    },
  );
  fc.assert(property, { numRuns: 15 * fc.readConfigureGlobal().numRuns });
  expect(fast.bytes).toBeGreaterThan(10_000);
});
