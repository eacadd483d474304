// The values that records have in some columns of their table, such as a year of birth.
import type { Id, Nodes } from './nodes.js';

export interface Attribute {
  /** For each node: 0 if it has no value, and else the place of its value among the distinct ones, from 1. */
  values: Int32Array;
  /** How many distinct values there are. They are in the order of their bytes. */
  count: number;
  textOf(value: number): string;
  /** Pairs of a node and a further value, which another of its rows has. */
  others: number[];
  /** The first node that has a value in several rows, if one has. */
  repeated?: number;
}

/** The attribute that a program gives as a map. Ids that are no nodes, and nulls, are passed over. */
export function attributeOf(nodes: Nodes, given: ReadonlyMap<Id, unknown>, values: Int32Array): Attribute {
  const spelled = (value: unknown): string =>
    value instanceof Date ? String(value.getTime()) : Number.isNaN(value) ? '' : String(value ?? '');
  const texts = [...new Set(Array.from(given.values(), spelled))].filter(Boolean);
  const sorted = texts
    .map((text) => Buffer.from(text))
    .sort(Buffer.compare)
    .map(String);
  const places = new Map(sorted.map((text, i) => [text, i + 1]));
  for (const [id, value] of given) {
    const node = nodes.nodeOf(id);
    if (node >= 0) values[node] = places.get(spelled(value)) ?? 0;
  }
  return { values, count: sorted.length, textOf: (value) => sorted[value - 1], others: [] };
}
