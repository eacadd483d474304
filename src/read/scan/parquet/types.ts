// What a column of a Parquet schema holds.
import type { SchemaElement, SchemaTree } from 'hyparquet';
import { ValueKind } from '../../../../workers/assembly/constants.js';
import type { Use } from '../../../../workers/read/layout.js';
import type { ColumnType } from '../../../../workers/read/parquet/layout.js';
import type { ColumnKind } from '../../schema/schema.js';

const SIZES: Record<string, number> = { BOOLEAN: 4, INT32: 4, INT64: 8, INT96: 12, FLOAT: 4, DOUBLE: 8, BYTE_ARRAY: 0 };

/** Only Arrow has seconds. */
const TIME_SCALES: Record<string, number> = { SECONDS: -6, MILLIS: -3, NANOS: 3 };

const isDate = ({ type, converted_type: converted, logical_type: logical }: Omit<SchemaElement, 'name'>): boolean =>
  type === 'INT32' && (converted === 'DATE' || logical?.type === 'DATE');

function kindOf({ type, converted_type: converted, logical_type: logical }: SchemaElement): ValueKind {
  const isUnsigned = converted?.startsWith('UINT_') || (logical?.type === 'INTEGER' && !logical.isSigned);
  if (isDate({ type, converted_type: converted, logical_type: logical })) return ValueKind.date;
  if (type === 'BOOLEAN') return ValueKind.uint32;
  if (type === 'INT32') return isUnsigned ? ValueKind.uint32 : ValueKind.int32;
  if (type === 'INT64') return isUnsigned ? ValueKind.uint64 : ValueKind.int64;
  if (type === 'INT96') return ValueKind.int96;
  if (type === 'FLOAT') return ValueKind.float;
  if (type === 'DOUBLE') return ValueKind.double;
  if (converted === 'DECIMAL' || logical?.type === 'DECIMAL') return ValueKind.bigEndian;
  if (logical?.type === 'FLOAT16') return ValueKind.half;
  return converted === 'JSON' ? ValueKind.json : ValueKind.text;
}

/** What a column holds, in words, if that is neither numbers nor text. */
function otherContents(element: SchemaElement, use: Use): string | undefined {
  const { type, converted_type: converted, logical_type: logical } = element;
  const marks = `${converted} ${logical?.type}`;
  if (use === 'attribute' && !/INTERVAL|BSON|GEO/.test(marks)) return undefined;
  if (type === 'BOOLEAN' && use !== 'weight') return 'true or false';
  if ((use === 'key' || use === 'part') && (isDate(element) || /TIME(?!STAMP)/.test(marks))) return undefined;
  if (type === 'INT96' || /DATE|TIME|INTERVAL/.test(marks)) return 'dates or times';
  return /BSON|GEO/.test(marks) ? 'binary data' : undefined;
}

/** The steps from a column down to its values, as long as there is only one way. */
const stepsOf = ({ element, children }: SchemaTree): SchemaElement[] =>
  children.length === 1 ? [element, ...stepsOf(children[0])] : [element];

/** The type of a column that can serve this use, or else what it holds, in words. Keys may be lists. */
export function typeOf(column: SchemaTree, use: Use): ColumnType | string {
  const steps = stepsOf(column);
  const element = steps[steps.length - 1];
  const { type, type_length: length = 0, logical_type: logical } = element;
  const lists = steps.filter(({ repetition_type: repetition }) => repetition === 'REPEATED').length;
  const isList = use === 'key' && lists === 1;
  if (!type || element.num_children || (!isList && (lists > 0 || steps.length > 1))) return 'nested values';
  const other = otherContents(element, use);
  if (other) return other;
  const kind = kindOf(element);
  if (use !== 'weight' && use !== 'attribute' && (kind === ValueKind.float || kind === ValueKind.half))
    return `${kind === ValueKind.half ? 16 : 32}-bit floats, which round large integers`;
  const size = SIZES[type] ?? length;
  const isUuid = logical?.type === 'UUID';
  const isDecimal = element.converted_type === 'DECIMAL';
  const scale = logical?.type === 'DECIMAL' ? logical.scale : isDecimal ? (element.scale ?? 0) : 0;
  const unit = logical && 'unit' in logical ? logical.unit : /MILLIS/.exec(element.converted_type ?? '')?.[0];
  const fits = type in SIZES ? !isUuid && kind !== ValueKind.half : size > 0 && (isUuid ? size === 16 : true);
  if (!fits || !(scale >= 0 && scale < 1000)) return 'values of a type that Parquet does not have';
  const depth = steps.filter(
    ({ repetition_type: repetition }) => repetition === 'OPTIONAL' || repetition === 'REPEATED',
  ).length;
  return {
    kind,
    size,
    scale: (type === 'INT96' ? undefined : TIME_SCALES[unit ?? '']) ?? scale,
    isUuid,
    isBoolean: type === 'BOOLEAN',
    depth,
    isList,
  };
}

export function contentsOf(column: SchemaTree): ColumnKind {
  const type = typeOf(column, 'weight');
  if (typeof type === 'string' || type.isBoolean) return 'other';
  if (type.kind === ValueKind.text || type.kind === ValueKind.json) return 'text';
  return type.kind <= ValueKind.bigEndian && type.scale === 0 ? 'integer' : 'fraction';
}
