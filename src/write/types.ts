// The types in which the columnar formats store a table's columns, under Parquet's names.
import { type Column, type DataType, type Id, type IdTable, Nodes, type Table } from '../graph/index.js';

interface StoredType {
  type: 'BOOLEAN' | 'INT32' | 'INT64' | 'DOUBLE' | 'BYTE_ARRAY';
  converted_type?: 'UTF8' | 'UINT_64';
  /** The value that the statistics give for a node or a number, if it can stand there. */
  bound?(number: number): Id;
}

const STRINGS = { type: 'BYTE_ARRAY', converted_type: 'UTF8' } as const;
const storedTypes: Record<Exclude<DataType, 'id'>, StoredType> = {
  int32: { type: 'INT32', bound: Number },
  int64: { type: 'INT64', bound: BigInt },
  double: { type: 'DOUBLE', bound: Number },
  boolean: { type: 'BOOLEAN' },
  text: STRINGS,
};

/** Integers are 64-bit: signed where that holds them all, else unsigned, else strings. */
export function idType(ids: IdTable): StoredType {
  const nodes = new Nodes(ids);
  if (ids.kind === 'text') return { ...STRINGS, bound: (node) => nodes.idOf(node) };
  // As strings, integers have another order than their nodes, and so get no bounds.
  if (ids.wereStrings) return STRINGS;
  const bound = (node: number): bigint => BigInt(nodes.idOf(node));
  if (nodes.count === 0 || bound(nodes.count - 1) < 2n ** 63n) return { type: 'INT64', bound };
  return bound(0) >= 0n ? { type: 'INT64', converted_type: 'UINT_64', bound } : STRINGS;
}

export type StoredColumn = Column & { stored: StoredType };

export const storedColumns = ({ columns, ids }: Table): StoredColumn[] =>
  columns.map((column) => ({
    ...column,
    stored: column.type === 'id' ? idType(column.ids ?? ids) : storedTypes[column.type],
  }));
