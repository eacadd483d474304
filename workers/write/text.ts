// Formats a piece of the output as TSV, CSV or JSON Lines.
import { VERBATIM } from '../assembly/constants.js';
import { bytesAt, heap, kernels, putText, putWords, take, withHeap } from '../engine/index.js';
import { isFormula } from '../graph/ids/formula.js';
import { type Cells, forCells } from '../graph/ids/gather.js';
import { type Column, idsIn, numbersIn, selectedRows, textsIn } from '../graph/table.js';
import { PieceBytes, type PieceTask, type WrittenPiece } from './output.js';
import { plainCsv, type Style, styles, type TextFormat } from './styles.js';

export interface FormatTask extends PieceTask {
  format: TextFormat;
  /** `false` leaves formulas in CSV as they are. */
  escapeFormulas?: boolean;
  /** Whether it is for a terminal, which gets fewer decimals. */
  isShown?: boolean;
}

export interface Formatted extends WrittenPiece {
  /** Whether an id got an apostrophe so that it is not run as a formula. */
  escapedFormula: boolean;
}

/** Room for a number, or for the quotes of an id. */
const CELL_BYTES = 32;

/** Puts the layout of a row on the heap, as assembly/format.ts describes it. `rowBytes` is room for a row but for its text. */
export function putLayout(columns: Column[], style: Style): { layout: number; rowBytes: number } {
  const glue = style.glue(columns.map(({ name }) => name));
  const steps = columns.flatMap(({ type }, i) => [putText(glue[i]), +(type === 'id')]);
  const layout = putWords([columns.length, putText(style.nullText), putText(glue[columns.length]), ...steps]);
  return { layout, rowBytes: Buffer.byteLength(glue.join('')) + CELL_BYTES * columns.length };
}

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

function numberSpeller({ type, shownDecimals }: Column, numbers: Float64Array, style: Style, isShown = false) {
  const decimals = isShown && !numbers.every(Number.isInteger) ? shownDecimals : undefined;
  return (value: number): string => {
    if (Number.isNaN(value)) return style.nullText;
    if (type === 'boolean') return String(value !== 0);
    if (style.quoting && !Number.isFinite(value)) return `${Math.sign(value)}e999`;
    return decimals === undefined ? String(value) : value.toFixed(decimals);
  };
}

/** Entries for the columns that hold no ids, row by row, with the bytes that their text takes. */
function spellValues({ columns, piece, isShown }: FormatTask, rows: Int32Array, style: Style) {
  const own = columns.flatMap((column, i) =>
    column.type === 'id' ? [] : [{ column, vector: piece.batch.vectors[i] }],
  );
  const spelled = { at: take(4 * own.length * rows.length), width: own.length, bytes: 0, hasFormula: false };
  for (const [i, { column, vector }] of own.entries()) {
    const at = spelled.at + 4 * i;
    if (column.type !== 'text') {
      const numbers = numbersIn(vector, rows);
      spellNumbers(numbers, at, own.length, numberSpeller(column, numbers, style, isShown));
      continue;
    }
    for (const [row, text] of textsIn(vector, rows).entries()) {
      const bytes = Buffer.from(text ?? '');
      const plain = text === null ? style.nullText : style.quoting ? `"${text}"` : text;
      const entry = putText(style.escapeText(bytes, 0, bytes.length) ?? plain);
      heap.words[(at >> 2) + own.length * row] = entry;
      spelled.bytes += heap.words[(entry >> 2) + 1];
      spelled.hasFormula ||= isFormula(bytes, 0, bytes.length);
    }
  }
  return spelled;
}

export async function format(task: FormatTask): Promise<Formatted> {
  const { piece, ids, columns } = task;
  const output = await PieceBytes.of(task);
  const style: Style = task.format === 'csv' && task.escapeFormulas === false ? plainCsv : styles[task.format];
  const rows = selectedRows(piece);
  const idVectors = piece.batch.vectors.filter((_, i) => columns[i].type === 'id');
  const width = idVectors.length;
  let hasFormula = false;
  withHeap(() => {
    const { layout, rowBytes } = putLayout(columns, style);
    const spelled = spellValues(task, rows, style);
    hasFormula = spelled.hasFormula;
    const formatBatch = (cells: Cells, first: number, count: number): void => {
      if (ids.kind === 'text' && escapeCells(cells, style)) hasFormula = true;
      const values = spelled.at + 4 * spelled.width * first;
      const text = take(cells.bytes + spelled.bytes + rowBytes * count);
      output.append(
        bytesAt(text, kernels.formatRows(layout, count, cells.at, !ids.words, values, style.quoting, text)),
      );
    };
    const visit = (cells: Cells, from: number): void => formatBatch(cells, from / width, cells.count / width);
    const mayHaveNulls = columns.some(({ isNullable }) => isNullable);
    if (width > 0) forCells(ids.words, idsIn(idVectors, rows, ids), visit, { width, mayHaveNulls });
    else formatBatch({ at: 0, count: 0, bytes: 0 }, 0, rows.length);
  });
  return { bytes: output.finish(), rows: rows.length, escapedFormula: hasFormula && style === styles.csv };
}
