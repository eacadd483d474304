// A few rows of Arrow as values that a person can read.
import { DataType, type Field, tableFromIPC, util } from 'apache-arrow';

/** apache-arrow gives times as milliseconds, and decimals without their point. */
function readable(value: unknown, { type }: Field): unknown {
  if (value === null) return value;
  if (DataType.isDate(type) || DataType.isTimestamp(type)) return new Date(Number(value));
  return DataType.isDecimal(type)
    ? util.bigNumToNumber(value as Parameters<typeof util.bigNumToNumber>[0], type.scale)
    : value;
}

export function cellsIn(bytes: Uint8Array): Record<string, unknown>[] {
  const table = tableFromIPC(bytes);
  return Array.from({ length: table.numRows }, (_, row) =>
    Object.fromEntries(
      table.schema.fields.map((field, i) => [field.name, readable(table.getChildAt(i)?.get(row), field)]),
    ),
  );
}
