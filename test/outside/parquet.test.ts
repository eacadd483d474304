// Parquet against PyArrow. Needs python3 with pyarrow.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ccf, failure, output, pathOf, save } from '../support/files.js';
import { python } from '../support/python.js';

const write = (columns, options = '') =>
  python(`pq.write_table(pa.table(${columns}), 'g.parquet', row_group_size=2, ${options})`);

test.each([
  ['int32', '[-1, 2, 10]', '[2, 3, 11]', 'snappy'],
  ['uint32', '[4294967295, 2, 10]', '[2, 3, 11]', 'gzip'],
  ['int64', '[-9223372036854775807, 2, 10]', '[2, 9007199254740993, 11]', 'zstd'],
  ['uint64', '[18446744073709551615, 2, 10]', '[2, 3, 11]', 'none'],
  ['float64', '[1, 2, 10]', '[2, 3, 11]', 'brotli'],
  ['string', '["Zoë", "b", "x"]', '["b", "c", "y"]', 'zstd'],
  ['large_string', '["1", "2", "10"]', '["2", "3", "11"]', 'lz4'],
])('theirs opens here: %s', (type, sources, targets, codec) => {
  const expected = output('components -', { input: python(`for a, b in zip(${sources}, ${targets}): print(a, b)`) });
  for (const options of ['', "data_page_version='2.0', use_dictionary=False"]) {
    write(
      `{'x': [0, 0, 0], 'dst': pa.array(${targets}, pa.${type}()), 'src': pa.array(${sources}, pa.${type}())}`,
      `compression='${codec}', ${options}`,
    );
    expect(output('components g.parquet --threads 2')).toBe(expected);
  }
});

test.each(['[1, 2, None]', '["1", "2", None]', '[1.0, 2.0, float("nan")]'])(
  'a null in %s is an invalid row',
  (sources) => {
    write(`{'a': ${sources}, 'b': [2, 3, 4]}`);
    expect(failure('components g.parquet')).toMatch(/g.parquet:3: an id is missing.*--skip-invalid/);
    expect(output('components g.parquet --skip-invalid')).toBe('1\t1\n2\t1\n3\t1\n');
  },
);

test.each([
  ['pa.array([1], pa.float32())', /32-bit floats/],
  ['[[1]]', /nested/],
  ['[2.0 ** 60]', /holds exactly/],
  ['[Decimal("9000000000000002.5")]', /9000000000000002.5 is not an integer/],
  ['pa.array([1], pa.date32())', /"a" holds dates/],
  ['[b"\\xff"]', /binary/],
])('ids as %s are refused', (sources, message) => {
  write(`{'a': ${sources}, 'b': [2]}`);
  expect(failure('components g.parquet')).toMatch(message);
});

test('a list gives each of its values as a key', () => {
  write(
    `{'id': [1, 2, 3, 4, 5], 'buckets': [[7, 8], [], None, [None, 9], [9, 8]], 'tags': [["x"], ["y", "z"], ["z"], [], None]}`,
  );
  expect(output('components g.parquet --source id --keys buckets,tags')).toBe('1\t1\n2\t2\n3\t2\n4\t1\n5\t1\n');
});

test('decimals with no fraction are exact integers', () => {
  write(`{'a': [Decimal("12345678901234567891"), Decimal(-3), None], 'b': [Decimal(-3), Decimal(7), Decimal(1)]}`);
  expect(output('components g.parquet --skip-invalid')).toBe('-3\t-3\n7\t-3\n12345678901234567891\t-3\n');
});

test.each(['float64', 'float32', 'float16'])('weights as %s count from the threshold itself', (type) => {
  write(`{'unique_id_l': [1, 2], 'unique_id_r': [2, 3], 'p': pa.array([0.9, 0.89], pa.${type}())}`);
  expect(output('components g.parquet --min-weight 0.9')).toBe('1\t1\n2\t1\n3\t3\n');
});

test.each([
  ['components', '-5 3\n', "int64 {'node': [-5, 3], 'component': [-5, -5]}"],
  ['components', '18446744073709551615 3\n', "uint64 {'node': [3, 18446744073709551615], 'component': [3, 3]}"],
  ['components', 'Zoë 李\n', "string {'node': ['Zoë', '李'], 'component': ['Zoë', 'Zoë']}"],
  ['components', '', "int64 {'node': [], 'component': []}"],
  ['links --metric resource-allocation', '1 2\n2 3\n', "int64 {'node1': [1], 'node2': [3], 'score': [0.5]}"],
])('ours opens in PyArrow: %s of %j', (command, edges, expected) => {
  save('g.txt', edges);
  output(`${command} g.txt -o out.parquet`);
  expect(python("table = pq.read_table('out.parquet')\nprint(table.schema[0].type, table.to_pydict())")).toBe(
    `${expected}\n`,
  );
});

test('decimals with a scale are exact, as ids and as weights', () => {
  const decimals = (values, scale) => `pa.array([Decimal(text) for text in ${values}], pa.decimal128(38, ${scale}))`;
  write(
    `{'src': ${decimals('["9000000000000002", "9000000000000003"]', 9)}, 'dst': ${decimals('["1", "-2"]', 2)},
      'weight': ${decimals('["0.1", "0.0999"]', 30)}}`,
  );
  expect(output('components g.parquet --min-weight 0.1')).toBe(
    '-2\t-2\n1\t1\n9000000000000002\t1\n9000000000000003\t9000000000000003\n',
  );
});

test('a page that fails its checksum is an error', () => {
  write("{'a': [123456789], 'b': [2]}", "write_page_checksum=True, compression='none'");
  expect(output('components g.parquet')).toBe('2\t2\n123456789\t2\n');
  const bytes = readFileSync(pathOf('g.parquet'));
  bytes[bytes.indexOf(Buffer.from('15cd5b07', 'hex'))]++;
  save('g.parquet', bytes);
  expect(failure('components g.parquet')).toMatch(/g.parquet.*checksum/);
});

test.each(['float32', 'float16'])('a weight of 0 as %s is below a limit that is too small for it', (type) => {
  write(`{'a': [1], 'b': [2], 'p': pa.array([0.0], pa.${type}())}`);
  expect(output('components g.parquet --min-weight 1e-60')).toBe('1\t1\n2\t2\n');
});

test.each([
  ['a known name', 'source', "{'x': [7, 7, 7], 'target': [1, 1, 2]}", '', true],
  ['a lack of other ids', 'id', "{'parent': [1, 1, 2], 'weight': [7, 7, 7]}", '', true],
  ['--source', 'id', "{'parent': [1, 1, 2], 'x': [7, 7, 7]}", '--source id', true],
  [
    'nothing, beside known names',
    'source',
    "{'node_1': [1, 1, 2], 'node_2': [30, 20, 10], 'target': [7, 7, 7]}",
    '',
    true,
  ],
  ['nothing', 'id', "{'a': [1, 1, 2], 'b': [30, 20, 10]}", '', false],
])('a pandas index that is only in the footer, chosen by %s', (_, name, columns, flags, isSure) => {
  const note = JSON.stringify({ index_columns: [{ kind: 'range', name, start: 30, stop: 0, step: -10 }] });
  python(`pq.write_table(pa.table(${columns}, metadata={'pandas': '${note}'}), 'g.parquet', row_group_size=2)`);
  const { stdout, stderr } = ccf(`components g.parquet ${flags}`);
  expect(stdout).toBe('1\t1\n2\t2\n10\t2\n20\t1\n30\t1\n');
  expect(stderr.includes('passed over the pandas index')).toBe(!isSure);
});

test.each(['dense', 'wide', 'text'])('many row groups of %s ids open in PyArrow, with true statistics', (ids) => {
  output(`generate web 300000 --ids ${ids} -o g.tsv`);
  output('components g.tsv --min-size 2 -o out.parquet');
  const rows = python(`
import pyarrow.compute as pc, pyarrow.csv as csv
file = pq.ParquetFile('out.parquet')
assert file.num_row_groups > 1
for group in range(file.num_row_groups):
    for place, column in enumerate(file.read_row_group(group).columns):
        statistics = file.metadata.row_group(group).column(place).statistics
        least, most = pc.min_max(column).as_py().values()
        assert statistics.min <= least and most <= statistics.max
        # Long text is cut short there.
        assert (str(statistics.min)[:15], str(statistics.max)[:15]) == (str(least)[:15], str(most)[:15])
csv.write_csv(file.read(), 'out.tsv', csv.WriteOptions(include_header=False, delimiter='\\t', quoting_style='none'))
print(file.metadata.num_rows)`);
  expect(Number(rows)).toBeGreaterThan(290_000);
  expect(readFileSync(pathOf('out.tsv'), 'utf8') === output('components g.tsv --min-size 2')).toBe(true);
});

test('two of many columns in many row groups are read in little memory', () => {
  python(`
rows = list(range(400))
others = {f'c{i}': rows for i in range(1000)}
pq.write_table(pa.table({**others, 'source': rows, 'target': [i // 2 for i in rows]}), 'g.parquet', row_group_size=2)`);
  const env = { ...process.env, NODE_OPTIONS: '--max-old-space-size=48' };
  expect(JSON.parse(output('components g.parquet --json', { env }))).toMatchObject({ edges: 400, components: 1 });
});

test('PyArrow reads the nulls of a table', () => {
  save('g.tsv', '1\t2\n2\t3\n1\t3\n');
  output('links g.tsv --holdout 0.3 --metric jaccard -o out.parquet');
  expect(python("print(pq.read_table('out.parquet').to_pylist())")).toBe(
    "[{'metric': 'jaccard', 'hits': 1, 'precision': 1.0, 'recall': 1.0, 'auc': None}]\n",
  );
});

test.each(['', "data_page_version='2.0'"])('booleans are weights, and times of day are not: %s', (options) => {
  write(
    "{'src': [1, 3, 5], 'dst': [2, 4, 6], 'same': [True, False, None], 'at': pa.array([1, 2, 3], pa.time32('ms'))}",
    options,
  );
  expect(output('components g.parquet --weight same --min-weight 1 --missing-ok')).toBe(
    '1\t1\n2\t1\n3\t3\n4\t4\n5\t5\n6\t6\n',
  );
  expect(failure('components g.parquet --weight at --min-weight 1')).toMatch(/"at" holds dates or times/);
});

test('lists may be pooled with other keys, and a value counts once for its row', () => {
  write("{'id': [1, 2, 3, 4], 'main': ['a', 'b', 'c', None], 'others': [['a', 'b', 'a'], [], ['c'], None]}");
  expect(output('components g.parquet --source id --keys main=others --max-key-size 2')).toBe(
    '1\t1\n2\t1\n3\t3\n4\t4\n',
  );
});

test.each(['True', 'False'])('encryption is named, with a plain footer or not: %s', (isPlain) => {
  python(`
import base64, pyarrow.parquet.encryption as pe
class Keys(pe.KmsClient):
    def __init__(self, _): pe.KmsClient.__init__(self)
    def wrap_key(self, key, _): return base64.b64encode(key)
settings = pe.EncryptionConfiguration(footer_key='f', column_keys={'k': ['src']}, plaintext_footer=${isPlain}, double_wrapping=False)
properties = pe.CryptoFactory(Keys).file_encryption_properties(pe.KmsConnectionConfig(), settings)
pq.write_table(pa.table({'src': [1], 'dst': [2]}), 'g.parquet', encryption_properties=properties)`);
  expect(failure('components g.parquet')).toMatch(/is encrypted Parquet/);
});

test.each([
  ['one file', "save('checkpoint.parquet', protocol, add(1), add(3))"],
  [
    'two parts',
    "save('checkpoint.0000000001.0000000002.parquet', add(1)); save('checkpoint.0000000002.0000000002.parquet', protocol, add(3))",
  ],
  [
    'a sidecar',
    "save('checkpoint.80a083e8.parquet', protocol, add(1), {'sidecar': {'path': 's.parquet'}}); write('_sidecars/s.parquet', add(3))",
  ],
])('a Delta checkpoint in %s gives the live files and their partitions', (name, code) => {
  for (const file of [1, 3, 5]) save(`${name}/${file}.csv`, `dst\n${file + 1}\n`);
  save(`${name}/_delta_log/_sidecars/.keep`, '');
  python(`
path = pa.field('path', pa.string())
schema = pa.schema({'add': pa.struct([path, ('partitionValues', pa.map_(pa.string(), pa.string()))]), 'remove': pa.struct([path]),
    'sidecar': pa.struct([path]), 'protocol': pa.struct([('minReaderVersion', pa.int32())])})
protocol = {'protocol': {'minReaderVersion': 1}}
add = lambda file: {'add': {'path': f'{file}.csv', 'partitionValues': [('src', str(file))]}}
write = lambda file, *rows: pq.write_table(pa.Table.from_pylist([*rows, {'remove': {'path': '5.csv'}}], schema), '${name}/_delta_log/' + file, compression='zstd')
save = lambda ending, *rows: write(f'{9:020}.{ending}', *rows)
${code}`);
  expect(output(['components', name])).toBe('1\t1\n2\t1\n3\t3\n4\t3\n');
});
