import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { entriesOf, laidOut, newMemory } from '../../src/graph/ids/volume.js';
import { kernels } from '../../workers/engine/kernels.js';
import { EntryCursor, entryWords } from '../../workers/graph/ids/table.js';
import { scanChunk } from '../../workers/read/chunk.js';
import { plainIds } from '../../workers/read/layout.js';
import { runs } from '../support/runs.js';

const scanners = { scan: kernels.scan, scanJson: kernels.scanJson };

/** What a parser finds, with ids for codes, and how many bytes it left to the fast path. */
function parse(isFast, chunk, layout, { codeLimit, ...policy }) {
  let fastBytes = 0;
  for (const [name, scan] of Object.entries(scanners))
    vi.spyOn(kernels, name).mockImplementation((from, end, line) => {
      const next = scan(from, isFast ? end : from, line);
      fastBytes += next - from;
      return next;
    });
  const sizes = { firstId: 0, entryBytes: 0, slotCount: 1024, nameBytes: 0, threads: 1 };
  const volumes = [layout, ...layout.fields].map(() => laidOut(newMemory(0), sizes));
  const codings = volumes.map((volume) => ({ codeLimit, dictionary: [volume] }));
  const scanned = scanChunk({ chunk, layout, policy, codings });
  const fields = scanned.fields.map((field, i) => decoded(field, volumes[i + 1]));
  return { fastBytes, found: { ...decoded(scanned, volumes[0]), fields } };
}

function decoded({ pairs, singles, lowestCode, highestCode, ...rest }, volume) {
  expect([...pairs, ...singles].filter((code) => code < lowestCode || code > highestCode)).toEqual([]);
  const { entries } = entriesOf(volume);
  const cursor = new EntryCursor(entries.slice());
  const names = new Map();
  for (let at = 0; at < entries.length; at += entryWords(entries[at + 1])) names.set(entries[at], cursor.idAt(at));
  const idOf = (code) => (code >= 0 ? code : names.get(code));
  return { ...rest, pairs: Array.from(pairs, idOf), singles: Array.from(singles, idOf) };
}

const ODD = [
  ...['', '0', '00', '-0', '-', '+1', '2.0', '1e+05', '1.5E+15', '18446744073709551615', '18446744073709551616'],
  ...['-9223372036854775808', '-9223372036854775809', 'NA', 'NULL', 'nan', '#N/A', '<NA>', '\\N', 'n1'],
  ...['from', 'fromage', 'to', 'x', ' 1', '1 ', 'a\tb', 'a b', '#', "'=1", '\x01', 'a\0', 'a', 'e', 'ae'],
  ...['"q"', '""', '"7"', '"NA"', '"from"', '"a""b"', '"a,b; c"', '"a\nb"', '"a"b', '"a" ', 'a"b', '" a"', '"0.5"'],
  ...['0.5', '.5', '5.', '0,5', '1,500', '-0.5', '5e-1', '5E+0', '1e', 'inf', '0.50000000000000001', '1e-400'],
  ...['0.49999999999999999999999', '0.00000000000000000000005e22', '0.499999999999999'],
  ...[
    '97%',
    '0.5%',
    '%',
    'true',
    'False',
    'truly',
    '1e2%',
    'undefined',
    '[]',
    '{a}',
    '--',
    '(4',
    'rows)',
    '(4 rows)',
    '|',
  ],
  ...[
    '"a\\"b"',
    '"a\\"',
    '"a\\\\"',
    '"\\x"',
    "{'weight': 0.6}",
    "{'a': {'weight': 1}}",
    "{'weight': np.f(0.7), 'b': 1}",
  ],
  // As bytes: é, a byte-order mark, an emoji, then Latin-1, an overlong form, a surrogate and a cut-off character.
  ...['\xc3\xa9', '\xef\xbb\xbf1', '\xf0\x9f\x98\x80', '\xe9', '\xc0\x80', '\xed\xa0\x80', `${'a'.repeat(40)}\xc3`],
];
const fields = fc.oneof(
  { weight: 10, arbitrary: fc.stringMatching(/^[1-9]\d{0,9}$/) },
  { weight: 2, arbitrary: fc.stringMatching(/^-?\d{1,21}$/) },
  { weight: 2, arbitrary: fc.stringMatching(/^[a-f0-9-]{1,70}$/, { size: 'max' }) },
  { weight: 3, arbitrary: fc.stringMatching(/^0\.\d{1,20}(e-?\d)?$/) },
  { weight: 5, arbitrary: fc.constantFrom(...ODD) },
);
const rows = fc.array(fc.tuple(fc.array(fields, { minLength: 1, maxLength: 4 }), fc.constantFrom('\n', '\r\n', '\r')), {
  maxLength: 60,
  size: 'max',
});
const layouts = fc.record({
  delimiter: fc.constantFrom(...Buffer.from('\t, ;')),
  columns: fc.constantFrom([0, 1], [0, 1], [1, 0], [1, 2], [0, 1, 2], [0, 1, 2], [1, 2, 0], [0]),
  shape: fc.constantFrom('plain', 'plain', 'plain', 'twoSided', 'joined', 'keyed', 'pooled'),
  width: fc.constantFrom(2, 3),
  names: fc.constantFrom(undefined, undefined, ['from', 'to', 'x'], ['', 'from', 'to'], ['0', '1', 'x']),
  comments: fc.constantFrom('#%', ''),
  tags: fc.constantFrom(undefined, undefined, undefined, undefined, 'ae'),
  plainQuotes: fc.constantFrom(false, false, true),
  escapedFormulas: fc.constantFrom(undefined, 'all', 'quoted'),
  escape: fc.constantFrom(undefined, undefined, 92),
  decoration: fc.constantFrom(undefined, 'count', 'rules'),
  attribute: fc.constantFrom(undefined, undefined, undefined, 'weight'),
});
const policies = fc.record({
  ids: fc.constantFrom('integer', 'text', 'likely-integer', 'likely-text'),
  isExact: fc.boolean(),
  codeLimit: fc.constantFrom(500, 2 ** 31),
  declaredIds: fc.constantFrom(undefined, undefined, undefined, 1e9),
  skipInvalid: fc.constantFrom(true, true, true, false),
  missingOk: fc.boolean(),
});
const limits = fc.record(
  { minWeight: fc.constant(0.5), maxWeight: fc.constant(0.75), keepsWeights: fc.constant(true) },
  { requiredKeys: [] },
);

function projectionsOf(...both) {
  const columns = both.filter((column) => column !== undefined);
  const record = (...fields) => ({ ...plainIds(columns[0]), fields });
  return {
    plain: plainIds(...columns),
    twoSided: { ids: columns.map((column) => ({ columns: [column], prefix: `side${column}` })), fields: [] },
    joined: { ids: columns.map((column) => ({ columns: [2, column] })), fields: [] },
    keyed: record({ name: 'a', type: 'key', pool: [[1]] }, { name: 'b', type: 'attribute', pool: [[2]] }),
    pooled: record({
      name: 'a',
      type: 'key',
      pool: [
        [1, 2],
        [2, 1],
      ],
    }),
  };
}

const hasWeight = ({ ids }, limit) => ids.length === 2 && Object.keys(limit).length > 0;

test('the fast and the general parser agree on ids, weights, counts and sightings', () => {
  let fastBytes = 0;
  const property = fc.property(
    rows,
    layouts,
    policies,
    limits,
    (lines, { columns, names, shape, ...others }, how, limit) => {
      const [source, target] = columns;
      const projection = projectionsOf(source, target)[shape];
      const weight = hasWeight(projection, limit) ? columns[2] : undefined;
      const tags = source === 1 ? others.tags : undefined;
      const layout = {
        ...others,
        parser: 'delimited',
        ...projection,
        weight,
        tags,
        header: names?.slice(0, others.width),
      };
      const text = lines.map(([row, end]) => row.join(String.fromCharCode(layout.delimiter)) + end).join('');
      const [fast, general] = [true, false].map((isFast) =>
        parse(isFast, Buffer.from(text, 'latin1'), layout, {
          ...how,
          declaredIds: shape === 'plain' ? how.declaredIds : undefined,
          ...(weight !== undefined && { ...limit, weight: 'used' }),
        }),
      );
      expect(fast.found).toEqual(general.found);
      fastBytes += fast.fastBytes;
    },
  );
  fc.assert(property, runs(400));
  expect(fastBytes).toBeGreaterThan(10_000);
});

test('they agree on long runs of wide rows, with fields at any distance from the borders of a window', () => {
  const text = fc.stringMatching(/^[a-z][a-z .;]{0,70}[a-z]$/, { size: 'max' });
  const field = fc.oneof(
    { weight: 60, arbitrary: text },
    { weight: 40, arbitrary: text.map((inner) => `"${inner}"`) },
    { weight: 4, arbitrary: fc.tuple(text, fc.constantFrom(',', '""', '\\"', '\t')).map(([a, b]) => `"${a}${b}x"`) },
    { weight: 4, arbitrary: text.map((inner) => `  ${inner}"x `) },
    { weight: 1, arbitrary: fc.constantFrom(...ODD) },
  );
  const wide = fc.array(fc.array(field, { minLength: 4, maxLength: 4 }), { minLength: 150, maxLength: 300 });
  const layout = { parser: 'delimited', delimiter: 44, comments: '#', ...plainIds(1, 3), width: 4 };
  const property = fc.property(wide, (lines) => {
    const chunk = Buffer.from(lines.map((row) => `${row}\n`).join(''), 'latin1');
    const how = { ids: 'likely-text', codeLimit: 500, skipInvalid: true };
    const [fast, general] = [true, false].map((isFast) => parse(isFast, chunk, layout, how));
    expect(fast.found).toEqual(general.found);
  });
  fc.assert(property, runs(6));
});

const ODD_JSON = [
  ...[
    'null',
    'true',
    'false',
    'nul',
    'truly',
    'NaN',
    '-Infinity',
    '-0',
    '-',
    '01',
    '2.0',
    '1e3',
    '1.',
    '.5',
    '1e',
    '+1',
    '1e999',
    '',
  ],
  ...[
    '[]',
    '{}',
    '[1,"a"]',
    '[1,]',
    '{"a":{"b":[null, {}]}}',
    '{"a" 1}',
    '{"a":1,}',
    '{a:1}',
    '[1}',
    `${'['.repeat(40)}${']'.repeat(40)}`,
  ],
  ...[
    '"\\u00e9"',
    '"\\u20AC\\n\\/\\"\\\\"',
    '"\\ud83d\\ude00"',
    '"\\ud83d"',
    '"\\ude00\\ud83dx"',
    '"\\u0000"',
    '"\\u0031"',
    '"\\u12"',
    '"\\x"',
    '"a',
    '"\t"',
  ],
];
const jsonValues = fc.oneof(
  { weight: 6, arbitrary: fields.map((field) => `"${field}"`) },
  { weight: 8, arbitrary: fc.stringMatching(/^(-?[1-9]\d{0,20}|0\.\d{1,20}(e-?\d)?|\d{1,3})$/) },
  { weight: 2, arbitrary: fc.constantFrom(...ODD_JSON) },
);
const jsonLines = fc
  .record({
    keys: fc.oneof(
      fc.constant(['a', 'b', 'c']),
      fc.array(fc.constantFrom('a', 'b', 'c', 'ab', 'd', '\\u0061'), { maxLength: 5 }),
    ),
    values: fc.array(jsonValues, { minLength: 5, maxLength: 5 }),
    space: fc.constantFrom('', '', ' ', '\t '),
    end: fc.constantFrom('}\n', '}\n', '}\n', '}\r\n', '} \r', '}\n\n', '},\n', '\n'),
  })
  .map(
    ({ keys, values, space, end }) =>
      `${space}{${keys.map((key, i) => `${space}"${key}"${space}:${space}${values[i]}`)}${space}${end}`,
  );

test('so do the two parsers of JSON Lines', () => {
  let fastBytes = 0;
  const lines = fc.array(jsonLines, { maxLength: 40, size: 'max' });
  const property = fc.property(
    lines,
    layouts,
    policies,
    limits,
    fc.boolean(),
    (lines, { columns, shape }, how, limit, watchesKeys) => {
      const projection = projectionsOf(columns[0], columns[1])[shape];
      const weight = hasWeight(projection, limit) ? columns[2] : undefined;
      const layout = {
        parser: 'jsonl',
        ...projection,
        weight,
        header: ['a', 'b', 'c'],
        watchesKeys,
      };
      const settings = { ...how, declaredIds: undefined, ...(weight !== undefined && { ...limit, weight: 'used' }) };
      const [fast, general] = [true, false].map((isFast) =>
        parse(isFast, Buffer.from(lines.join(''), 'latin1'), layout, settings),
      );
      expect(fast.found.seen.fatal?.line ?? fast.found).toEqual(general.found.seen.fatal?.line ?? general.found);
      fastBytes += fast.fastBytes;
    },
  );
  const settings = runs(160);
  fc.assert(property, settings);
  expect(fastBytes / settings.numRuns).toBeGreaterThan(62.5);
});

test.each([
  ["Python's spaces and escapes", '{"a": "Zo\\u00eb \\ud83d\\ude00", "b": "x\\/y", "c": 1e-05}\n'],
  ['nested and further fields', '{"m":{"t":[1,2.5,{"a":"}"}],"n":null},"b":-7,"a":18446744073709551615,"c":true}\r\n'],
])('JSON Lines with %s stay on the fast path, after the first', (_, line) => {
  const layout = { parser: 'jsonl', ...plainIds(0, 1), weight: 2, header: ['a', 'b', 'c'], watchesKeys: true };
  const { fastBytes, found } = parse(true, Buffer.from(line.repeat(10)), layout, {
    ids: 'likely-integer',
    codeLimit: 500,
  });
  expect([found.pairs.length, fastBytes >= 9 * line.length]).toEqual([20, true]);
});

test.each([
  ['a weight', '12,34,0.125\n'],
  ['a long weight, and CRLF', '12,34,9.999999999999991e-05\r\n'],
  ['a weight on the limit', '12,34,0.5\n'],
  ['64-bit ids', '-9223372036854775807,18446744073709551615,1\n'],
  ['UUIDs that start like a number', '1e4f0c52-93b1-4c6e-8d2a-77f0e1b5a9c3,00000000-0000-4000-8000-000000000001,1\n'],
  ['quotes', '"ann","bob","0.7"\n'],
  ['padding', '  12 , 34  , 1 \n'],
  ['a percentage', '12,34,97.5%\n'],
  ['a verdict', '12,34,True\n'],
  ['long text and accents', `https://example.org/${'page/'.repeat(60)},Zoë,1\n`],
  ['free text in a further column', '12,34,1,"said ""hello"", and left"\n'],
])('rows with %s stay on the fast path, after the first', (_, row) => {
  const layout = { parser: 'delimited', delimiter: 44, comments: '#', ...plainIds(0, 1), weight: 2 };
  const how = { ids: 'likely-integer', codeLimit: 500, weight: 'used', minWeight: 0.5 };
  const { fastBytes, found } = parse(true, Buffer.from(row.repeat(10)), layout, how);
  expect(found.pairs.length + found.singles.length).toBe(20);
  expect(fastBytes).toBeGreaterThanOrEqual(9 * Buffer.byteLength(row));
});

test.each([0.5, 0.123456785, 0.9000000001])('long weights within a hair of %d fall on the right side', (minWeight) => {
  const weights = [-3e-8, -1e-8, -1e-9, -1e-15, 0, 1e-15, 1e-9, 1e-8, 3e-8].flatMap((step) =>
    [9, 12, 17, 29, 30].map((places) => (minWeight + step).toFixed(places)),
  );
  const text = weights.map((weight, i) => `${i},${i},${weight}\n`).join('');
  const layout = { parser: 'delimited', delimiter: 44, comments: '#', ...plainIds(0, 1), weight: 2 };
  const { found } = parse(true, Buffer.from(text), layout, {
    ids: 'likely-integer',
    codeLimit: 500,
    weight: 'used',
    minWeight,
  });
  expect(found.pairs).toEqual(weights.flatMap((weight, i) => (Number(weight) >= minWeight ? [i, i] : [])));
});
