// A table with named columns, in each format that has them.
import { readFileSync } from 'node:fs';
import { Field, Int32, List, Table, tableFromIPC, tableToIPC, Utf8, vectorFromArray } from 'apache-arrow';
import { parquetReadObjects } from 'hyparquet';
import { parquetWriteBuffer } from 'hyparquet-writer';

const field = (value) => (/[,"\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);

function arrowVector(values) {
  const value = values.find((one) => one !== null);
  const listed = Array.isArray(value) ? new List(new Field('item', new Int32())) : undefined;
  return vectorFromArray(values, typeof value === 'string' ? new Utf8() : listed);
}

export const arrowTable = (names, rows) =>
  new Table(Object.fromEntries(names.map((name, i) => [name, arrowVector(rows.map((row) => row[i]))])));

export const arrowRows = (table) =>
  (table instanceof Table ? table : tableFromIPC(readFileSync(table))).toArray().map((row) => row.toJSON());

export const FORMATS = {
  arrow: (names, rows) => Buffer.from(tableToIPC(arrowTable(names, rows), 'file')),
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
