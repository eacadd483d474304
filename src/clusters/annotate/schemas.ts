// Many writers put a schema of their own among the notes of a Parquet footer. Their readers go by that, and would pass
// over a column that it lacks.
import { RecordBatchStreamWriter } from 'apache-arrow/ipc/writer';
import { Schema } from 'apache-arrow/schema';
import { framedHeaderIn } from '../../read/scan/arrow/headers.js';
import { arrowField } from '../../write/arrow.js';
import type { StoredColumn } from '../../write/types.js';

const isText = ({ stored }: StoredColumn): boolean => stored.type === 'BYTE_ARRAY';
const isUnsigned = ({ stored }: StoredColumn): boolean => stored.converted_type === 'UINT_64';

/** Adds an item to a list in a schema of JSON. */
const withItem =
  (list: string, itemOf: (column: StoredColumn) => object) =>
  (text: string, column: StoredColumn): string => {
    // Numbers keep their digits, which a double may not hold.
    const marked = text.replace(/"(?:[^"\\]|\\.)*"|(-?\d[\d.eE+-]*|NaN|-?Infinity)/g, (token, number) =>
      number ? `"\\u0000${number}"` : token,
    );
    const schema = JSON.parse(marked) as Record<string, object[]>;
    // pandas would convert the new name to the type of the others, if those are numbers or tuples.
    const levels = schema.column_indexes as { pandas_type?: string }[] | undefined;
    if (levels && (levels.length > 1 || !/unicode|object|str/.test(levels[0]?.pandas_type ?? 'str')))
      schema.column_indexes = [];
    return JSON.stringify({ ...schema, [list]: [...schema[list], itemOf(column)] }).replace(/"\\u0000([^"]*)"/g, '$1');
  };

export function withArrowField({ fields, metadata }: Schema, column: StoredColumn): Schema {
  const notes = new Map([...metadata].map(([key, text]) => [key, schemaNotes.get(key)?.(text, column) ?? text]));
  return new Schema([...fields, arrowField(column)], notes);
}

/** It throws for a type that apache-arrow lacks, such as a list view. */
function withEncodedField(base64: string, column: StoredColumn): string {
  const schema = withArrowField(framedHeaderIn(Buffer.from(base64, 'base64')).header as Schema, column);
  return Buffer.from(new RecordBatchStreamWriter().reset(undefined, schema).toUint8Array(true)).toString('base64');
}

/** By the key of the note: what adds a column to its value. */
export const schemaNotes = new Map<string, (text: string, column: StoredColumn) => string>([
  ['ARROW:schema', withEncodedField],
  [
    'org.apache.spark.sql.parquet.row.metadata',
    withItem('fields', (column) => {
      const type = isText(column) ? 'string' : isUnsigned(column) ? 'decimal(20,0)' : 'long';
      return { name: column.name, type, nullable: true, metadata: {} };
    }),
  ],
  [
    'parquet.avro.schema',
    withItem('fields', (column) => ({
      name: column.name,
      type: ['null', isText(column) ? 'string' : 'long'],
      default: null,
    })),
  ],
  [
    'pandas',
    // With a plain integer type, pandas would turn a column that has nulls into floats, which round long ids.
    withItem('columns', (column) => {
      const [pandas, numpy] = isText(column)
        ? ['unicode', 'object']
        : isUnsigned(column)
          ? ['uint64', 'UInt64']
          : ['int64', 'Int64'];
      return { name: column.name, field_name: column.name, pandas_type: pandas, numpy_type: numpy, metadata: null };
    }),
  ],
]);
