// The rows of a table, as columns over arrays that exist already. Each task looks up the values of its own piece.
import { NULL_CELL } from '../assembly/constants.js';
import { fillSequence, inBatches, type Range, scratchInts } from '../engine/index.js';
import type { IdTable } from './ids/table.js';

export type DataType = 'id' | 'int32' | 'int64' | 'double' | 'boolean' | 'text';

export interface Column {
  name: string;
  type: DataType;
  /** Given if its ids are not those of the table, as the names of clusters need not be. */
  ids?: IdTable;
  /** Whether its ids are those of the targets, where the graph has two sides. */
  isTarget?: boolean;
  /** A null is the node -1 among ids, NaN among numbers and booleans, and `null` among text. */
  isNullable?: boolean;
  /** A terminal shows fractions with so many decimals. */
  shownDecimals?: number;
}

/** Ids are held as nodes, and booleans as 0 and 1. */
export type ColumnValues = Int32Array | Float64Array | (string | null)[];

/**
 * The values of one column. That of row r is `values[step * r]` or, given `at`, `values[step * at(r)]`. Without `values`
 * it is r itself. So `{}` lists the nodes, and `{ values: sizes, at: { values: labels } }` the size of each one's cluster.
 */
export interface Vector {
  values?: ColumnValues;
  step?: number;
  at?: Vector;
}

/** Keeps the rows whose integer in a vector is from `least` to `most`. */
export interface Selection {
  vector: Vector;
  least: number;
  most: number;
}

/** Consecutive rows of a table, with a vector for each column. */
export interface RowBatch {
  length: number;
  vectors: Vector[];
  selection?: Selection;
}

/** The range of a batch's rows that one task takes. */
export interface Piece extends Range {
  batch: RowBatch;
}

const rowsScratch = scratchInts();
const integersScratch = scratchInts();
const cellsScratch = scratchInts();

function lookUp(values: Int32Array, step: number, at: Int32Array, found: Int32Array, from: number, to: number): void {
  for (let i = from; i < to; i++) found[i] = values[Math.imul(step, at[i])];
}

/** The values of a vector of nodes or indices in these rows, which ascend. They are valid until this thread's next call. */
export function integersIn({ values, step = 1, at }: Vector, rows: Int32Array): Int32Array {
  const indices = at ? integersIn(at, rows) : rows;
  if (!values) return indices;
  const first = rows[0];
  const end = rows[rows.length - 1] + 1;
  if (indices === rows && step === 1 && end - first === rows.length) return (values as Int32Array).subarray(first, end);
  const found = integersScratch(rows.length).subarray(0, rows.length);
  inBatches(0, rows.length, (from, to) => lookUp(values as Int32Array, step, indices, found, from, to));
  return found;
}

/** The values of a vector of numbers or booleans in these rows. */
export function numbersIn({ values, step = 1, at = {} }: Vector, rows: Int32Array): Float64Array {
  const indices = integersIn(at, rows);
  const numbers = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) numbers[i] = (values as Float64Array)[step * indices[i]];
  return numbers;
}

export const textsIn = ({ values, step = 1, at = {} }: Vector, rows: Int32Array): (string | null)[] =>
  Array.from(integersIn(at, rows), (index) => (values as (string | null)[])[step * index]);

/** The selected rows of a piece. They are valid until this thread's next call. */
export function selectedRows({ batch: { selection }, from, to }: Piece): Int32Array {
  const rows = rowsScratch(to - from).subarray(0, to - from);
  fillSequence({ array: rows, first: from, from: 0, to: rows.length });
  if (!selection) return rows;
  const { vector, least, most } = selection;
  const values = integersIn(vector, rows);
  let count = 0;
  for (let i = 0; i < rows.length; i++) if (values[i] >= least && values[i] <= most) rows[count++] = rows[i];
  return rows.subarray(0, count);
}

function placeIds(ids: Int32Array, nodes: Int32Array, cells: Int32Array, step: number, from: number, to: number): void {
  for (let i = from; i < to; i++) cells[Math.imul(step, i)] = ids[nodes[i]] ?? NULL_CELL;
}

/** What the table of ids holds for the nodes of some vectors, row by row. Valid until this thread's next call. */
export function idsIn(vectors: Vector[], rows: Int32Array, { values }: IdTable): Int32Array {
  if (vectors.length === 1 && !vectors[0].values && !vectors[0].at) return integersIn({ values }, rows);
  const cells = cellsScratch(vectors.length * rows.length).subarray(0, vectors.length * rows.length);
  for (const [column, vector] of vectors.entries()) {
    const nodes = integersIn(vector, rows);
    const own = cells.subarray(column);
    inBatches(0, rows.length, (from, to) => placeIds(values, nodes, own, vectors.length, from, to));
  }
  return cells;
}

/** The cells of the ids of some nodes, none of which is a null. */
export function cellsOf({ values }: IdTable, nodes: Int32Array): Int32Array {
  const cells = cellsScratch(nodes.length).subarray(0, nodes.length);
  inBatches(0, nodes.length, (from, to) => lookUp(values, 1, nodes, cells, from, to));
  return cells;
}
