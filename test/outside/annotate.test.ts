// Parquet that PyArrow, Polars and DuckDB have written is annotated, and read back by each of them.
import { expect, test } from 'vitest';
import { output, save } from '../support/files.js';
import { python } from '../support/python.js';

const tableWith = (ids) => `
import datetime, duckdb, polars as pl
table = pa.table({
    'id': ${ids},
    'seen': pa.array([1, None, 3, 4], pa.timestamp('ns', 'Europe/Oslo')),
    'kind': pa.array(['a', 'b', None, 'a']).dictionary_encode(),
    'price': pa.array([Decimal('1.50'), None, Decimal('0'), Decimal('-7')], pa.decimal128(9, 2)),
    'took': pa.array([5, 6, 7, None], pa.duration('ms')),
    'tags': pa.array([[{'k': 1}], [], None, [{'k': None}, {'k': 2}]]),
    'pairs': pa.array([[('x', 1)], [], None, [('y', 2)]], pa.map_(pa.string(), pa.int8())),
}, metadata={'owner': 'Zoë'})
`;

const WRITERS = {
  PyArrow:
    "pq.write_table(table, 't.parquet', row_group_size=3, compression='zstd', write_page_index=True, write_page_checksum=True)",
  Polars: "pl.from_arrow(table).write_parquet('t.parquet', row_group_size=2)",
  // It would store a duration as an interval, which Polars cannot read.
  DuckDB: "duckdb.from_arrow(table.drop_columns('took')).write_parquet('t.parquet')",
};

const READ_BACK = `
import duckdb, polars as pl
before, after = pq.read_table('t.parquet'), pq.read_table('out.parquet', page_checksum_verification=True)
assert after.drop_columns('group').equals(before, check_metadata=True), after.schema
frame = pl.read_parquet('out.parquet')
assert frame.drop('group').equals(pl.read_parquet('t.parquet')) and frame.drop('group').schema == pl.read_parquet('t.parquet').schema
old, new = duckdb.sql("from 't.parquet'"), duckdb.sql("from 'out.parquet'")
assert old.types == new.types[:-1] and old.to_arrow_table().equals(new.to_arrow_table().drop_columns('group'))
found = after['group'].to_pylist()
assert found == frame['group'].to_list() == [row[0] for row in new.select('"group"').fetchall()]
assert pq.read_table('out.parquet', filters=[('group', '=', pa.scalar(found[0], after['group'].type))]).num_rows == 2
assert pl.scan_parquet('out.parquet').filter(pl.col('group') == found[0]).collect().height == 2
print(after['group'].type, found)
`;

test.each(Object.entries(WRITERS))('a table from %s keeps its types and values', (_, writing) => {
  for (const [ids, edge, expected] of [
    ['[3, None, 2, 1]', '3,1', 'int64 [1, None, 2, 1]'],
    ["['c', None, 'b', 'ä']", 'c,ä', "string ['c', None, 'b', 'c']"],
    ['pa.array([2**64 - 1, None, 2, 1], pa.uint64())', '18446744073709551615,1', 'uint64 [1, None, 2, 1]'],
  ]) {
    python(tableWith(ids) + writing);
    save('g.csv', `from,to\n${edge}\n`);
    output('cluster g.csv --nodes t.parquet --annotate group -o out.parquet');
    expect(python(READ_BACK).trim()).toBe(expected);
  }
});

test.each(Object.entries(WRITERS))(
  'a table from %s loses its duplicates as if each reader had filtered it',
  (_, writing) => {
    python(tableWith('[3, 4, 2, 1]') + writing);
    save('g.csv', 'from,to\n4,1\n');
    output('cluster g.csv --nodes t.parquet --unique -o out.parquet');
    const rows = python(`
import duckdb, pandas as pd, polars as pl
whole, kept = pl.read_parquet('t.parquet'), pl.read_parquet('out.parquet')
assert kept.equals(whole.filter(pl.col('id') != 4)) and kept.schema == whole.schema
pd.testing.assert_frame_equal(pd.read_parquet('out.parquet'), pd.read_parquet('t.parquet').query('id != 4').reset_index(drop=True))
assert duckdb.sql("from 'out.parquet'").to_arrow_table().equals(duckdb.sql("from 't.parquet' where id != 4").to_arrow_table())
print(kept['id'].to_list())`);
    expect(rows).toBe('[3, 2, 1]\n');
  },
);

test('a table without rows gets the column too', () => {
  python("pq.write_table(pa.table({'id': pa.array([], pa.int64())}), 't.parquet')");
  save('g.csv', '1,2\n');
  output('cluster g.csv --nodes t.parquet --annotate group -o out.parquet');
  expect(python("table = pq.read_table('out.parquet'); print(table.column_names, len(table))")).toBe(
    "['id', 'group'] 0\n",
  );
});

test('the schemas of Spark, Avro and pandas get the column, and keep their numbers', () => {
  const notes = {
    'org.apache.spark.sql.parquet.row.metadata':
      '{"type":"struct","fields":[{"name":"id","metadata":{"n":9007199254740993}}]}',
    'parquet.avro.schema': '{"type":"record","fields":[]}',
    pandas: '{"index_columns": [], "columns": []}',
  };
  python(`pq.write_table(pa.table({'id': [1]}, metadata=${JSON.stringify(notes)}), 't.parquet')`);
  save('g.csv', '1,2\n');
  output('cluster g.csv --nodes t.parquet --annotate group -o out.parquet');
  const found = python(
    `for key in ${JSON.stringify(Object.keys(notes))}: print(pq.read_metadata('out.parquet').metadata[key.encode()].decode())`,
  );
  expect(found.trim().split('\n')).toEqual([
    expect.stringContaining('9007199254740993}},{"name":"group","type":"long","nullable":true'),
    expect.stringContaining('{"name":"group","type":["null","long"]'),
    expect.stringContaining('"field_name":"group","pandas_type":"int64","numpy_type":"Int64"'),
  ]);
});

test.each(['[0, 1]', "pd.MultiIndex.from_tuples([('a', 'id'), ('a', 'x')])"])(
  'pandas opens a frame whose labels were %s',
  (labels) => {
    python(
      `import pandas as pd; pq.write_table(pa.Table.from_pandas(pd.DataFrame([[1, 5], [2, 6]], columns=${labels})), 't.parquet')`,
    );
    save('g.csv', '1,2\n');
    output('cluster g.csv --nodes t.parquet --annotate group -o out.parquet');
    expect(python("import pandas as pd; print(pd.read_parquet('out.parquet').values.tolist())")).toBe(
      '[[1, 5, 1], [2, 6, 1]]\n',
    );
  },
);
