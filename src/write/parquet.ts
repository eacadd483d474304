// Writes Parquet with Snappy, one row group for each piece.
import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { EntryCursor, type IdTable } from '../../workers/ids/table.js';
import { gzipped, type Writer } from './writer.js';

const GROUP_ROWS = 2 ** 17;

interface IdColumn {
  type: Omit<SchemaElement, 'name'>;
  valuesOf(nodes: Int32Array): BigInt64Array | BigUint64Array | string[];
}

/** Integers are 64-bit: signed where that holds them all, else unsigned, else strings. */
function idColumn({ kind, values, words }: IdTable): IdColumn {
  const cursor = words && new EntryCursor(words);
  const textOf = (node: number): string => {
    cursor?.seek(values[node]);
    return cursor ? cursor.bytes.toString('utf8', cursor.start, cursor.end) : String(values[node]);
  };
  const integerOf = (node: number): bigint => BigInt(cursor ? textOf(node) : values[node]);
  const fill = <T extends BigInt64Array | BigUint64Array>(column: T, nodes: Int32Array): T => {
    for (let i = 0; i < nodes.length; i++) column[i] = integerOf(nodes[i]);
    return column;
  };
  if (kind === 'integer' && (values.length === 0 || integerOf(values.length - 1) < 2n ** 63n)) {
    return { type: { type: 'INT64' }, valuesOf: (nodes) => fill(new BigInt64Array(nodes.length), nodes) };
  }
  if (kind === 'integer' && integerOf(0) >= 0n) {
    return {
      type: { type: 'INT64', converted_type: 'UINT_64' },
      valuesOf: (nodes) => fill(new BigUint64Array(nodes.length), nodes),
    };
  }
  return { type: { type: 'BYTE_ARRAY', converted_type: 'UTF8' }, valuesOf: (nodes) => Array.from(nodes, textOf) };
}

export const writeParquet: Writer = async (job, table, { destination, gzip }) => {
  const { columns } = table;
  const { type, valuesOf } = idColumn(table.ids);
  const fields = columns.map(
    (name): SchemaElement => ({ name, repetition_type: 'REQUIRED', ...(name === 'score' ? { type: 'DOUBLE' } : type) }),
  );
  const bytes = new ByteWriter();
  const parquet = new ParquetWriter({
    writer: bytes,
    schema: [{ name: 'root', num_children: fields.length }, ...fields],
  });
  const flush = async (): Promise<void> => {
    const data = new Uint8Array(bytes.buffer, 0, bytes.index);
    await destination.write(gzip ? await gzipped(data) : data);
    // The writer's `offset` goes on counting the whole file.
    bytes.index = 0;
  };

  const pieces = table.pieces(GROUP_ROWS);
  let rows = 0;
  let done = 0;
  for await (const [, { nodes, scores }] of job.inOrder(pieces, (piece) => job.task('rows.rowsOf', piece))) {
    const data = [...nodes.map(valuesOf), ...(scores ? [Array.from(scores)] : [])];
    await parquet.write({ columnData: columns.map((name, i) => ({ name, data: data[i] })), rowGroupSize: GROUP_ROWS });
    await flush();
    rows += nodes[0].length;
    job.progress('write', ++done, pieces.length);
  }
  await parquet.finish();
  await flush();
  return { rows, escapedFormula: false };
};
