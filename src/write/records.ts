// Writes a table of a few rows, whose cells are numbers and words that need no escaping.
import { styles } from '../../workers/write/styles.js';
import type { Destination } from './destination.js';
import type { Encoding } from './index.js';
import { writeBytes } from './writer.js';

export type Cell = string | number | boolean | null;

export interface Records {
  /** The name of each column, and its type in Parquet. */
  columns: Record<string, 'STRING' | 'BOOLEAN' | 'INT32' | 'INT64' | 'DOUBLE'>;
  rows: Cell[][];
}

async function parquetOf({ columns, rows }: Records): Promise<Uint8Array> {
  const { parquetWriteBuffer } = await import('hyparquet-writer');
  const columnData = Object.entries(columns).map(([name, type], i) => ({
    name,
    type,
    data: rows.map(({ [i]: cell }) => (type === 'INT64' && cell !== null ? BigInt(cell) : cell)),
  }));
  return new Uint8Array(parquetWriteBuffer({ columnData }));
}

export async function writeRecords(records: Records, destination: Destination, encoding: Encoding): Promise<void> {
  const { format, compression } = encoding;
  if (format === 'parquet') return writeBytes({ destination, compression }, await parquetOf(records));
  const { header, glue, quoting } = styles[format];
  const names = Object.keys(records.columns);
  const between = glue(names);
  const spell = (cell: Cell): string => (quoting ? JSON.stringify(cell) : String(cell ?? ''));
  const lines = records.rows.map((row) => row.map((cell, i) => between[i] + spell(cell)).join('') + between.at(-1));
  return writeBytes({ destination, compression }, header(names) + lines.join(''));
}
