// Arrow's types: how their arrays are stored, and the Parquet types that they are read as.
import { DateUnit, Precision, UnionMode } from 'apache-arrow/enum';
import type { RecordBatch } from 'apache-arrow/ipc/metadata/message';
import type { Field } from 'apache-arrow/schema';
import { DataType } from 'apache-arrow/type';
import type { SchemaElement, SchemaTree } from 'hyparquet';
import type { ArrowArray } from '../../../../workers/read/arrow/arrays.js';
import type { BatchMessage } from './messages.js';

const UNITS = ['SECONDS', 'MILLIS', 'MICROS', 'NANOS'];
const BUFFERS = { null: 0, bits: 2, fixed: 2, binary: 3, views: 2, list: 2, fixedList: 1, struct: 1 };

type TypeFacts = [ArrowArray['layout'], width: number, element?: object];

const fixed = (width: number, type: SchemaElement['type'], logical?: object): TypeFacts => [
  'fixed',
  width,
  { type, type_length: width, logical_type: logical },
];

function described(type: DataType, extension?: string): TypeFacts {
  const whole = (bits: number): SchemaElement['type'] => (bits === 64 ? 'INT64' : 'INT32');
  const bytes = { type: 'BYTE_ARRAY', converted_type: extension === 'arrow.json' ? 'JSON' : undefined };
  if (DataType.isInt(type))
    return fixed(type.bitWidth / 8, whole(type.bitWidth), { type: 'INTEGER', isSigned: type.isSigned });
  if (DataType.isFloat(type) && type.precision === Precision.HALF)
    return fixed(2, 'FIXED_LEN_BYTE_ARRAY', { type: 'FLOAT16' });
  if (DataType.isFloat(type)) return type.precision === Precision.SINGLE ? fixed(4, 'FLOAT') : fixed(8, 'DOUBLE');
  if (DataType.isDecimal(type))
    return fixed(type.bitWidth / 8, 'FIXED_LEN_BYTE_ARRAY', { type: 'DECIMAL', scale: type.scale });
  if (DataType.isDate(type) && type.unit === DateUnit.DAY) return fixed(4, 'INT32', { type: 'DATE' });
  if (DataType.isDate(type) || DataType.isTimestamp(type))
    return fixed(8, 'INT64', { type: 'TIMESTAMP', unit: UNITS[type.unit] });
  if (DataType.isTime(type))
    return fixed(type.bitWidth / 8, whole(type.bitWidth), { type: 'TIME', unit: UNITS[type.unit] });
  if (DataType.isDuration(type)) return fixed(8, 'INT64');
  if (DataType.isInterval(type)) return fixed(4 << type.unit, 'FIXED_LEN_BYTE_ARRAY', { type: 'INTERVAL' });
  if (DataType.isFixedSizeBinary(type))
    return fixed(type.byteWidth, 'FIXED_LEN_BYTE_ARRAY', extension === 'arrow.uuid' ? { type: 'UUID' } : undefined);
  if (DataType.isBool(type)) return ['bits', 0, { type: 'BOOLEAN' }];
  if (DataType.isNull(type)) return ['null', 0, bytes];
  if (DataType.isUtf8(type) || DataType.isBinary(type)) return ['binary', 4, bytes];
  if (DataType.isLargeUtf8(type) || DataType.isLargeBinary(type)) return ['binary', 8, bytes];
  if (DataType.isUtf8View(type) || DataType.isBinaryView(type)) return ['views', 0, bytes];
  if (DataType.isList(type) || DataType.isMap(type)) return ['list', 4];
  if (DataType.isLargeList(type)) return ['list', 8];
  if (DataType.isFixedSizeList(type)) return ['fixedList', type.listSize];
  return DataType.isUnion(type) ? ['union', type.mode === UnionMode.Dense ? 2 : 1] : ['struct', 0];
}

/** Only values and plain lists get a type. */
export function treeOf({ name, type: given, metadata }: Field, isItem = false): SchemaTree {
  const type: DataType = DataType.isDictionary(given) ? given.dictionary : given;
  const [layout, , element] = described(type, metadata.get('ARROW:extension:name'));
  const children = /list/i.test(layout) && type === given ? [treeOf(type.children[0], true)] : [];
  return {
    element: { name, repetition_type: isItem ? 'REPEATED' : 'OPTIONAL', ...element },
    children,
    count: 0,
    path: [],
  };
}

/** The arrays of these types, which a message has in this order. */
export function arraysIn({ header, file, body }: BatchMessage, types: DataType[]): ArrowArray[] {
  const {
    nodes,
    buffers,
    compression,
    variadicBufferCounts,
    length: rows,
  }: RecordBatch = 'data' in header ? header.data : header;
  const next = { node: 0, buffer: 0, variadic: 0 };
  const arrayOf = (given: DataType): ArrowArray => {
    const type: DataType = DataType.isDictionary(given) ? given.indices : given;
    const [layout, width] = described(type);
    const { length, nullCount: nulls } = nodes[next.node++] ?? { length: -1 };
    const count =
      layout === 'union' ? width : BUFFERS[layout] + (layout === 'views' ? variadicBufferCounts[next.variadic++] : 0);
    const own = buffers
      .slice(next.buffer, next.buffer + count)
      .map(({ offset, length }) => ({ from: body.from + offset, to: body.from + offset + length }));
    next.buffer += count;
    if (length < 0 || own.length !== count || own.some(({ from, to }) => from < body.from || to < from || to > body.to))
      throw new Error('a batch does not fit the schema');
    return {
      ...{ layout, width, length, nulls, file, buffers: own },
      isSigned: DataType.isInt(type) && type.isSigned,
      dictionary: DataType.isDictionary(given) ? given.id : undefined,
      codec: compression ? (['lz4', 'zstd'] as const)[compression.type] : undefined,
      children: (type.children ?? []).map((child) => arrayOf(child.type)),
    };
  };
  const arrays = types.map(arrayOf);
  if (arrays.some(({ length }) => length !== rows)) throw new Error('the columns of a batch differ in length');
  return arrays;
}
