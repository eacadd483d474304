// Reads one row group of a Parquet file. hyparquet is loaded only then.
import type { ColumnData, FileMetaData } from 'hyparquet';
import type { Dictionary } from '../ids/dictionary.js';
import { Collector } from './collector.js';
import { parseColumns } from './columns.js';
import type { Parsed, Rules } from './layout.js';
import { asyncBufferOf, type ParquetFile } from './parquet-file.js';

export interface RowGroupTask {
  file: ParquetFile;
  /** The file's metadata, cut down to one row group. */
  metadata: FileMetaData;
  columns: { source: string; target?: string; weight?: string };
  rules: Rules;
  dictionary: Dictionary;
}

/** A decimal's bytes are a big-endian integer in two's complement. */
function integerOf(value: unknown): unknown {
  if (!(value instanceof Uint8Array)) return value;
  return BigInt.asIntN(
    8 * value.length,
    value.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n),
  );
}

async function readColumn({ file, metadata }: RowGroupTask, name: string): Promise<ArrayLike<unknown>> {
  // Databases and Spark store large ids as decimals with no fraction, which hyparquet would round to doubles.
  const decimal = metadata.schema.find(
    (element) => element.name === name && element.converted_type === 'DECIMAL' && !element.scale,
  );
  const schema = metadata.schema.map((element) =>
    element === decimal ? { ...element, converted_type: undefined, logical_type: undefined } : element,
  );
  const { flatten, parquetRead } = await import('hyparquet');
  const { compressors } = await import('hyparquet-compressors');
  const chunks: ColumnData[] = [];
  await parquetRead({
    file: asyncBufferOf(file),
    metadata: { ...metadata, schema },
    columns: [name],
    compressors,
    // Text stays bytes: ids need no string, and decoding would hide invalid UTF-8.
    utf8: false,
    parsers: { stringFromBytes: (bytes) => bytes },
    onChunk: (chunk) => chunks.push(chunk),
  });
  const values = flatten(chunks.sort((a, b) => a.rowStart - b.rowStart).map((chunk) => chunk.columnData));
  if (values.length !== Number(metadata.num_rows))
    throw new Error(`column ${name} has ${values.length} of ${metadata.num_rows} rows`);
  return decimal ? Array.from(values, integerOf) : values;
}

export async function parseRowGroup(task: RowGroupTask): Promise<Parsed> {
  const { columns, rules, dictionary } = task;
  let values: (ArrayLike<unknown> | undefined)[];
  try {
    const names = [columns.source, columns.target, columns.weight];
    values = await Promise.all(names.map((name) => (name === undefined ? undefined : readColumn(task, name))));
  } catch (error) {
    const collector = new Collector(rules, dictionary, 0);
    collector.stop('fatal', `the Parquet data cannot be read (${(error as Error).message})`);
    return collector.parsed;
  }
  const [sources = [], targets, weights] = values;
  // As a 32-bit float, 0.9 is a little less than 0.9, and must still reach that threshold.
  const isFloat = task.metadata.schema.some(({ name, type }) => name === columns.weight && type === 'FLOAT');
  const minWeight = isFloat ? Math.fround(rules.minWeight ?? 0) : rules.minWeight;
  return parseColumns({ sources, targets, weights }, { ...rules, minWeight }, dictionary);
}
