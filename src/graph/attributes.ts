// The values that records have in some columns of their table, such as a year of birth.
import { EntryCursor, type IdTable } from '../../workers/graph/ids/table.js';
import { packIds } from './ids/convert.js';
import type { Id, Nodes } from './nodes.js';

export interface Attribute {
  /** For each node: 0 if it has no value, and else the place of its value among the distinct ones, from 1. */
  values: Int32Array;
  /** The distinct values as text, in the order of their bytes. Each stands behind a prefix of so many bytes. */
  texts: IdTable;
  prefixLength: number;
  /** Pairs of a node and a further value, which another of its rows has. */
  others: number[];
}

export const textOfValue = (
  { texts: { values, words = new Int32Array() }, prefixLength }: Attribute,
  value: number,
): string => String(new EntryCursor(words).idAt(values[value - 1])).slice(prefixLength);

/** The attribute that a program gives as a map. Ids that are no nodes, and nulls, are passed over. */
export function attributeOf(nodes: Nodes, given: ReadonlyMap<Id, unknown>, values: Int32Array): Attribute {
  const spelled = (value: unknown): string =>
    value instanceof Date
      ? String(value.getTime())
      : Number.isNaN(value)
        ? ''
        : typeof value === 'object' && value
          ? JSON.stringify(value)
          : String(value ?? '');
  const distinct = [...new Set(Array.from(given.values(), spelled))].filter(Boolean);
  const { ids: texts, nodes: places } = packIds('text', distinct);
  const numbers = new Map(distinct.map((text, i) => [text, places[i] + 1]));
  for (const [id, value] of given) {
    const node = nodes.nodeOf(id);
    if (node >= 0) values[node] = numbers.get(spelled(value)) ?? 0;
  }
  return { values, texts, prefixLength: 0, others: [] };
}
