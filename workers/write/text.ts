// Formats a piece of the output as TSV, CSV or JSON Lines.
import { totalLength } from '../engine/arrays.js';
import { bytesAt, heap, putText, putWords, take, withHeap } from '../engine/heap.js';
import { kernels } from '../engine/kernels.js';
import { isFormula } from '../graph/ids/formula.js';
import type { Cells } from '../graph/ids/gather.js';
import { forCells } from '../graph/ids/gather.js';
import type { Extra } from '../graph/table.js';
import { rowsOf, valuesOf } from '../graph/table.js';
import type { PieceTask, WrittenPiece } from './output.js';
import { PieceBytes } from './output.js';
import type { Style, TextFormat } from './styles.js';
import { plainCsv, styles } from './styles.js';

export interface FormatTask extends PieceTask {
  columns: string[];
  format: TextFormat;
  /** `false` leaves formulas in CSV as they are. */
  escapeFormulas?: boolean;
  /** Scores are rounded to this many decimals. */
  decimals?: number;
}

export interface Formatted extends WrittenPiece {
  /** Whether an id got an apostrophe so that it is not run as a formula. */
  escapedFormula: boolean;
}

/** Room for a number, or for the quotes of an id. */
const CELL_BYTES = 32;
/** Marks a cell whose entry is written as it stands. */
const VERBATIM = 1;

/** Gives each cell of text that the style escapes a new entry. Returns whether one of them was a formula. */
function escapeCells(cells: Cells, style: Style): boolean {
  const { at, count } = cells;
  let hasFormula = false;
  for (let i = kernels.nextUnusual(at, 0, count); i < count; i = kernels.nextUnusual(at, i + 1, count)) {
    const entry = heap.words[(at >> 2) + i];
    const start = entry + 8;
    const end = start + heap.words[(entry >> 2) + 1];
    const escaped = style.escapeText(heap.bytes, start, end);
    if (escaped === undefined) continue;
    hasFormula ||= isFormula(heap.bytes, start, end);
    const made = putText(escaped);
    heap.words[(at >> 2) + i] = made | VERBATIM;
    cells.bytes += heap.words[(made >> 2) + 1];
  }
  return hasFormula;
}

/** Puts the address of an entry for each number at every `step`-th word from `at` on. Most occur many times, and are spelled once. */
function spellNumbers(numbers: Float64Array, at: number, step: number, spell: (value: number) => string): void {
  const entries = new Map<number, number>();
  let entry = 0;
  for (let i = 0; i < numbers.length; i++) {
    const value = numbers[i];
    if (i === 0 || value !== numbers[i - 1]) {
      entry = entries.get(value) ?? putText(spell(value));
      entries.set(value, entry);
    }
    heap.words[(at >> 2) + step * i] = entry;
  }
}

/** The entries of the further columns, row by row, with the bytes that their text takes. */
function spellExtras(
  extras: Extra[],
  style: Style,
  decimals?: number,
): { at: number; bytes: number; hasFormula: boolean } {
  const spelled = { at: take(4 * totalLength(extras)), bytes: 0, hasFormula: false };
  const spell = (value: number): string => {
    if (style.quoting && !Number.isFinite(value)) return `${Math.sign(value)}e999`;
    return decimals === undefined ? String(value) : value.toFixed(decimals);
  };
  for (const [column, values] of extras.entries()) {
    const at = spelled.at + 4 * column;
    if (!Array.isArray(values)) {
      spellNumbers(values, at, extras.length, spell);
      continue;
    }
    for (const [row, text] of values.entries()) {
      const bytes = Buffer.from(text);
      const entry = putText(style.escapeText(bytes, 0, bytes.length) ?? (style.quoting ? `"${text}"` : text));
      heap.words[(at >> 2) + extras.length * row] = entry;
      spelled.bytes += heap.words[(entry >> 2) + 1];
      spelled.hasFormula ||= isFormula(bytes, 0, bytes.length);
    }
  }
  return spelled;
}

export async function format(task: FormatTask): Promise<Formatted> {
  const { piece, ids, columns, decimals } = task;
  const output = await PieceBytes.of(task);
  const style: Style = task.format === 'csv' && task.escapeFormulas === false ? plainCsv : styles[task.format];
  const { nodes, width, extras } = rowsOf(piece);
  let hasFormula = false;
  withHeap(() => {
    const glue = putWords(style.glue(columns).map(putText));
    const rowBytes = totalLength(style.glue(columns)) + CELL_BYTES * columns.length;
    const spelled = spellExtras(extras, style, decimals);
    hasFormula = spelled.hasFormula;
    const formatBatch = (cells: Cells, from: number): void => {
      const rows = cells.count / width;
      if (ids.kind === 'text' && escapeCells(cells, style)) hasFormula = true;
      const entries = spelled.at + (4 * extras.length * from) / width;
      const text = take(cells.bytes + spelled.bytes + rowBytes * rows);
      const end = kernels.formatRows(
        cells.at,
        rows,
        width,
        !ids.words,
        entries,
        extras.length,
        glue,
        style.quoting,
        text,
      );
      output.append(bytesAt(text, end));
    };
    forCells(ids.words, valuesOf(nodes, ids.values, 0, 1), formatBatch, width);
  });
  return { bytes: output.finish(), rows: nodes.length / width, escapedFormula: hasFormula && style === styles.csv };
}
