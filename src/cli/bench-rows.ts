// The table of `ccf bench`, printed row by row. Its widths are fixed before the first is known.
import type { BenchInput } from '../bench/inputs.js';
import { type BenchOptions, nameOf } from '../bench/runs.js';
import { type BenchColumn, type BenchRow, COLUMNS } from '../bench/table.js';
import { formatCount, sumOf } from '../engine/index.js';

const GAP = '  ';
/** The columns that a narrow terminal goes without, in the order in which they are dropped. */
const DISPENSABLE: BenchColumn[] = ['efficiency', 'rounds', 'edges/s'];

/** The header, and the way to make a line of a row, within `width` if that can be done. */
export function tableLines(
  inputs: BenchInput[],
  options: BenchOptions,
  width: number,
): [string, (row: BenchRow) => string] {
  const widest: Partial<Record<BenchColumn, string[]>> = {
    algorithm: [...options.variants.map(nameOf), options.wholeJob ? '- components' : ''],
    edges: inputs.map(({ edges }) => formatCount(edges)),
    median: ['10.0 s? '],
  };
  const widthOf = (column: BenchColumn): number =>
    Math.max(column.length, ...(widest[column] ?? []).map(({ length }) => length));
  let columns = [...COLUMNS];
  for (const spare of DISPENSABLE)
    if (sumOf(columns.map(widthOf)) + GAP.length * (columns.length - 1) > width)
      columns = columns.filter((column) => column !== spare);
  const lineOf = (cellOf: (column: BenchColumn) => string): string =>
    columns
      .map((column, i) => (i === 0 ? cellOf(column).padEnd(widthOf(column)) : cellOf(column).padStart(widthOf(column))))
      .join(GAP)
      .trimEnd();
  return [lineOf((column) => column), (row) => lineOf((column) => row[column] ?? '')];
}
