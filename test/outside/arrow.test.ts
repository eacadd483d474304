// Arrow as PyArrow and Polars write and read it: compressed, with views and dictionaries, and of every type.
import { expect, test } from 'vitest';
import { load, output } from '../support/files.js';
import { python } from '../support/python.js';

const SAVE = `
import datetime, random, uuid, polars as pl
def save(table, name, new=pa.ipc.new_file, rows=None, **options):
    with new(name, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer: writer.write_table(table, rows)
WRITERS = {
    'plain': lambda table, name: save(table, name),
    'lz4': lambda table, name: save(table, name, rows=17000, compression='lz4'),
    'zstd-stream': lambda table, name: save(table, name, pa.ipc.new_stream, 3, compression='zstd') if len(table) < 9 else save(table, name, pa.ipc.new_stream, compression='zstd'),
    'polars': lambda table, name: pl.from_arrow(table).write_ipc(name),
    'polars-lz4': lambda table, name: pl.from_arrow(table).lazy().sink_ipc(name, compression='lz4'),
    'polars-stream': lambda table, name: pl.from_arrow(table).write_ipc_stream(name, compression='zstd'),
}
`;
const WRITERS = ['plain', 'lz4', 'zstd-stream', 'polars', 'polars-lz4', 'polars-stream'];

test('edges and keys are read as from Parquet, whoever wrote them and however', () => {
  python(`${SAVE}
random.seed(1)
n = 40000
draw = lambda: [random.randrange(n) for _ in range(n)]
names = lambda: pa.array([f'{"x" * (i % 30)}n{i}' for i in draw()])
shuffled = pa.array([f'a name of more than twelve bytes {i}' for i in range(40 * n)], pa.string_view())
table = pa.table({
    'view': names().cast(pa.string_view()), 'category': names().dictionary_encode(), 'short': pa.array([i % 30000 for i in draw()], pa.int16()),
    'decimal': pa.array([Decimal(i) for i in draw()], pa.decimal128(9, 2)), 'score': pa.array([None if i % 9 == 0 else i / n for i in draw()], pa.float32()),
    'tags': pa.array([None if i % 7 == 0 else [f't{i}', None, f't{i // 2}'][: i % 4] for i in draw()]),
    'day': pa.array(draw(), pa.int32()).cast(pa.date32()), 'flag': pa.array([i % 2 == 0 for i in draw()]),
    'scattered': pl.from_arrow(shuffled).gather([40 * i for i in draw()]).to_arrow(compat_level=pl.CompatLevel.newest()),
})
pq.write_table(table, 'g.parquet')
for name, write in WRITERS.items(): write(table, name + '.arrow')`);
  for (const flags of [
    '--source view --target category --weight score --min-weight 0.5 --missing-ok',
    '--source short --target decimal --weight flag --min-weight 1',
    '--source scattered --keys tags,day',
  ]) {
    const expected = output(`components g.parquet ${flags}`);
    for (const name of WRITERS)
      expect(output(`components ${name}.arrow ${flags} --threads 2`) === expected, `${name} ${flags}`).toBe(true);
  }
});

test('a stream may add to its dictionary, or replace it', () => {
  python(`
def batch(values, ends): return pa.record_batch({name: pa.DictionaryArray.from_arrays([end], values) for name, end in zip(['source', 'target'], ends)})
batches = [batch(['a', 'b'], [0, 1]), batch(['a', 'b', 'c', None], [2, 3]), batch(['y', 'x'], [0, 1])]
with pa.ipc.new_stream('g.arrows', batches[0].schema, options=pa.ipc.IpcWriteOptions(emit_dictionary_deltas=True)) as writer:
    for one in batches: writer.write_batch(one)`);
  expect(output('components g.arrows --missing-ok')).toBe('a\ta\nb\ta\nc\tc\nx\tx\ny\tx\n');
});

test('a table of every type is annotated, loses its duplicates, and is reviewed', () => {
  python(`${SAVE}
table = pa.table({
    'id': [3, 4, 2, 1], 'seen': pa.array([1, None, 3, 4], pa.timestamp('s', 'Europe/Oslo')),
    'kind': pa.array(['a', 'b', None, 'a']).dictionary_encode(), 'name': ['a name of more than twelve bytes', 'b', None, 'ä'],
    'price': pa.array([Decimal('1.50'), None, Decimal('0'), Decimal('-7')], pa.decimal128(9, 2)), 'nothing': pa.nulls(4),
    'flag': [True, False, None, True], 'tags': pa.array([[{'k': 1}], [], None, [{'k': None}, {'k': 2}]]),
    'pairs': pa.array([[('x', 1)], [], None, [('y', 2)]], pa.map_(pa.string(), pa.int8())),
    'point': pa.array([[1, 2], [3, 4], None, [5, 6]], pa.list_(pa.float32(), 2)),
}, metadata={'owner': 'Zoë'})
for name, write in WRITERS.items(): write(table, name + '.arrow')
open('g.csv', 'w').write('from,to\\n4,1\\n')
open('chain.csv', 'w').write('from,to\\n4,1\\n3,4\\n')`);
  for (const name of WRITERS) {
    output(`cluster g.csv --nodes ${name}.arrow --annotate group -o all-${name}.arrow`);
    output(`cluster g.csv --nodes ${name}.arrow --annotate group --unique -o one-${name}.arrow`);
    output(`cluster chain.csv --nodes ${name}.arrow --review sheet.csv`);
    expect(load('sheet.csv')).toMatch(/\n1,1,1970-01-01T00:00:04.000Z,a,ä,-7,,true,"\[{""k"":null},{""k"":/);
  }
  const checked = python(`${SAVE}
for name in WRITERS:
    read = lambda path: (pa.ipc.open_stream if 'stream' in name else pa.ipc.open_file)(path + '.arrow').read_all()
    frame = lambda path: (pl.read_ipc_stream if 'stream' in name else pl.read_ipc)(path + '.arrow')
    before, whole, kept = read(name), read('all-' + name), read('one-' + name)
    for table in (whole, kept): table.validate(full=True)
    assert whole.drop_columns('group').equals(before, check_metadata=True) and kept.schema == whole.schema, name
    assert kept.to_pylist() == [row for row in whole.to_pylist() if row['id'] != 4], name
    assert frame('one-' + name).equals(frame('all-' + name).filter(pl.col('id') != 4)), name
    print(whole['group'].to_pylist())`);
  expect(checked).toBe('[3, 1, 2, 1]\n'.repeat(WRITERS.length));
});
