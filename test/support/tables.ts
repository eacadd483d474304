// A table with named columns, in each format that has them.
import { readFileSync } from 'node:fs';
import { parquetReadObjects } from 'hyparquet';
import { parquetWriteBuffer } from 'hyparquet-writer';

const field = (value) => (/[,"\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);

export const FORMATS = {
  parquet: (names, rows) =>
    Buffer.from(
      parquetWriteBuffer({ columnData: names.map((name, i) => ({ name, data: rows.map((row) => row[i]) })) }),
    ),
  csv: (names, rows) => [names, ...rows].map((row) => `${row.map(field)}\n`).join(''),
  jsonl: (names, rows) =>
    rows.map((row) => `${JSON.stringify(Object.fromEntries(names.map((name, i) => [name, row[i]])))}\n`).join(''),
};

/** The library's own decoder would drop a byte-order mark that starts a string. */
const parsers = { stringFromBytes: (bytes) => bytes && Buffer.from(bytes).toString() };

export const parquetRows = (path) => parquetReadObjects({ file: new Uint8Array(readFileSync(path)).buffer, parsers });
