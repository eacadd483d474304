// A table: what every result becomes before it is written. workers/graph/table.ts has its columns and rows.
import type { IdTable } from '../../workers/graph/ids/table.js';
import type { Column, DataType, RowBatch } from '../../workers/graph/table.js';
import { sumOf } from '../engine/index.js';

export interface Table {
  columns: Column[];
  /** The ids of the nodes that its columns hold. */
  ids: IdTable;
  /** There are no more rows than this. */
  length: number;
  /** Whether it has every node and its label, and nothing else. */
  hasAllLabels?: boolean;
  /** Rows that are still being found come as a stream, which can be taken once. */
  batches: RowBatch[] | AsyncIterable<RowBatch>;
}

/** The names of the columns of each table that has ids. By them, the reader knows a CSV file as our own. */
export const HEADERS = {
  labels: ['node', 'component'],
  edges: ['source', 'target', 'component'],
  summary: ['component', 'size', 'edges', 'density'],
  clusters: ['node', 'cluster'],
  clusterEdges: ['source', 'target', 'cluster'],
  weightedClusterEdges: ['source', 'target', 'cluster', 'weight'],
  clusterSummary: ['cluster', 'size', 'edges', 'density'],
  changes: ['from', 'to', 'records', 'change'],
  links: ['node1', 'node2', 'score'],
  linksPerNode: ['node', 'candidate', 'score'],
  chain: ['source', 'target'],
  weightedChain: ['source', 'target', 'weight'],
  keyedChain: ['source', 'target', 'key'],
};

/** With labels at several thresholds, each column is named by what it holds and its threshold: `component_0.9`. */
export const isThresholdColumn = (name: string): boolean => /^(component|cluster)_[-+.\d]/.test(name);

/** Columns with these names. The last have these types, and those before them hold ids. */
export const columnsNamed = (names: string[], ...lastTypes: DataType[]): Column[] =>
  names.map((name, i) => ({ name, type: lastTypes[i + lastTypes.length - names.length] ?? 'id' }));

export const tableOf = (ids: IdTable, columns: Column[], batches: RowBatch[]): Table => ({
  columns,
  ids,
  length: sumOf(batches.map(({ length }) => length)),
  batches,
});

/** A table without ids, from a few objects that have a value for each of the `types`. An absent value is a null. */
export function tableOfObjects<K extends string>(
  types: Record<K, Exclude<DataType, 'id'>>,
  rows: readonly Partial<Record<NoInfer<K>, string | number | boolean | null>>[],
): Table {
  const columns = (Object.keys(types) as K[]).map((name) => ({ name, type: types[name], isNullable: true }));
  const vectors = columns.map(({ name, type }) => {
    const cells = rows.map((row) => row[name] ?? null);
    const numbers = (): Float64Array => Float64Array.from(cells, (cell) => Number(cell ?? Number.NaN));
    return { values: type === 'text' ? (cells as (string | null)[]) : numbers() };
  });
  return tableOf({ kind: 'integer', values: new Int32Array() }, columns, [{ length: rows.length, vectors }]);
}
