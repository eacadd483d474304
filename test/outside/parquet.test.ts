// Parquet against PyArrow. Needs python3 with pyarrow.
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { failure, folder, output, save } from '../support/files.js';

const python = (code) =>
  execFileSync('python3', ['-c', `import pyarrow as pa, pyarrow.parquet as pq\nfrom decimal import Decimal\n${code}`], {
    cwd: folder,
    encoding: 'utf8',
  });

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
  ['[Decimal("1.5")]', /holds exactly/],
  ['pa.array([1], pa.date32())', /neither a 64-bit integer/],
])('ids as %s are refused', (sources, message) => {
  write(`{'a': ${sources}, 'b': [2]}`);
  expect(failure('components g.parquet')).toMatch(message);
});

test('decimals with no fraction are exact integers', () => {
  write(`{'a': [Decimal("12345678901234567891"), Decimal(-3), None], 'b': [Decimal(-3), Decimal(7), Decimal(1)]}`);
  expect(output('components g.parquet --skip-invalid')).toBe('-3\t-3\n7\t-3\n12345678901234567891\t-3\n');
});

test.each(['float64', 'float32'])('weights as %s count from the threshold itself', (type) => {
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
