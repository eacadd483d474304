// Formats a piece of the output as TSV, CSV or JSON Lines.
import { CellKind, VERBATIM } from '../assembly/constants.js';
import { bytesAt, heap, kernels, putAscii, putText, putWords, sumOf, take, withHeap } from '../engine/index.js';
import { isFormula } from '../graph/ids/formula.js';
import { allCells, type Cells, forCells } from '../graph/ids/gather.js';
import type { IdTable } from '../graph/ids/table.js';
import { type Column, idsIn, numbersIn, selectedRows, textsIn, type Vector } from '../graph/table.js';
import { PieceBytes, type PieceTask, type TableTask, type WrittenPiece } from './output.js';
import { plainCsv, type Style, styleOf, type TextFormat } from './styles.js';

interface TextTask extends TableTask {
  /** Whether it is for a terminal, which gets fewer decimals. */
  isShown?: boolean;
}

export interface FormatTask extends TextTask, PieceTask {
  format: TextFormat;
  /** `false` leaves formulas in CSV as they are. */
  escapeFormulas?: boolean;
}

export interface Formatted extends WrittenPiece {
  /** Whether an id got an apostrophe so that it is not run as a formula. */
  escapedFormula: boolean;
}

/** Room for a number, or for the quotes of an id. */
const CELL_BYTES = 32;

/** The cells of one column on the heap: the first, and the words from one to the next. */
export interface ColumnCells {
  kind: CellKind;
  at: number;
  step: number;
}

/** Gives rows as text on the heap. Their ids and spelled values take at most `cellBytes`. */
export type RowFormatter = (columns: ColumnCells[], rows: number, cellBytes: number) => Buffer;

/** Puts the layout of a row on the heap, as assembly/format.ts describes it. */
export function rowFormatter(names: string[], style: Style): RowFormatter {
  const glue = style.glue(names);
  const steps = names.flatMap((_, i) => [putText(glue[i]), 0, 0, 0]);
  const layout = putWords([names.length, putText(style.nullText), putText(glue[names.length]), ...steps]);
  const rowBytes = Buffer.byteLength(glue.join('')) + CELL_BYTES * names.length;
  return (columns, rows, cellBytes) => {
    for (const [i, { kind, at, step }] of columns.entries())
      heap.words.set([kind, at, 4 * step], (layout >> 2) + 4 * (i + 1));
    const text = take(cellBytes + rowBytes * rows);
    return bytesAt(text, kernels.formatRows(layout, rows, style.quoting, text));
  };
}

/** Gives each cell of text that the style escapes a new entry. Returns whether one of them was a formula. */
function escapeCells(cells: Cells, { delimiter, escapeText }: Style): boolean {
  const { at, count } = cells;
  const nextFrom = (place: number): number => kernels.nextUnusual(at, place, count, delimiter);
  let hasFormula = false;
  for (let i = nextFrom(0); i < count; i = nextFrom(i + 1)) {
    const entry = heap.words[(at >> 2) + i];
    const start = entry + 8;
    const end = start + heap.words[(entry >> 2) + 1];
    const escaped = escapeText(heap.bytes, start, end);
    if (escaped === undefined) continue;
    hasFormula ||= isFormula(heap.bytes, start, end);
    const made = putText(escaped);
    heap.words[(at >> 2) + i] = made | VERBATIM;
    cells.bytes += heap.words[(made >> 2) + 1];
  }
  return hasFormula;
}

/** For each hash of a number: the last one that had it, and its entry. A `Map` would box each fraction. */
const SPELLED_BITS = 14;
const spelledNumbers = new Float64Array(2 ** SPELLED_BITS);
const spelledEntries = new Int32Array(2 ** SPELLED_BITS);

/** Puts the address of an entry for each number from `at` on. Most occur many times, and are spelled once. */
function spellNumbers(numbers: Float64Array, at: number, spell: (value: number) => string): void {
  const halves = new Int32Array(numbers.buffer, numbers.byteOffset, 2 * numbers.length);
  spelledEntries.fill(0);
  for (let i = 0; i < numbers.length; i++) {
    const cell = Math.imul(halves[2 * i] ^ halves[2 * i + 1], 0x9e3779b1 | 0) >>> (32 - SPELLED_BITS);
    if (spelledEntries[cell] === 0 || !Object.is(spelledNumbers[cell], numbers[i])) {
      spelledNumbers[cell] = numbers[i];
      spelledEntries[cell] = putAscii(spell(numbers[i]));
    }
    heap.words[(at >> 2) + i] = spelledEntries[cell];
  }
}

function numberSpeller({ type, shownDecimals }: Column, numbers: Float64Array, style: Style, isShown: boolean) {
  const decimals = isShown && !numbers.every(Number.isInteger) ? shownDecimals : undefined;
  return (value: number): string => {
    if (Number.isNaN(value)) return style.nullText;
    if (type === 'boolean') return String(value !== 0);
    if (style.quoting && !Number.isFinite(value)) return `${Math.sign(value)}e999`;
    return decimals === undefined ? String(value) : value.toFixed(decimals);
  };
}

/** Entries for a column that holds no ids, with the bytes that its text takes. */
function spellValues(column: Column, vector: Vector, rows: Int32Array, style: Style, isShown = false) {
  const spelled = { at: take(4 * rows.length), bytes: 0, hasFormula: false };
  if (column.type !== 'text') {
    const numbers = numbersIn(vector, rows);
    spellNumbers(numbers, spelled.at, numberSpeller(column, numbers, style, isShown));
    return spelled;
  }
  for (const [row, text] of textsIn(vector, rows).entries()) {
    const bytes = Buffer.from(text ?? '');
    const plain = text === null ? style.nullText : style.quoting ? `"${text}"` : text;
    const entry = putText(style.escapeText(bytes, 0, bytes.length) ?? plain);
    heap.words[(spelled.at >> 2) + row] = entry;
    spelled.bytes += heap.words[(entry >> 2) + 1];
    spelled.hasFormula ||= isFormula(bytes, 0, bytes.length);
  }
  return spelled;
}

function kindOf({ words, kind, wereStrings }: IdTable, { quoting }: Style): CellKind {
  if (quoting && wereStrings && kind === 'integer') return words ? CellKind.quotedId : CellKind.quotedSmall;
  return words ? CellKind.id : CellKind.small;
}

/** Formats the selected rows of a piece, and hands each batch of them to `emit`. */
export function formatPiece(task: TextTask, style: Style, emit: (text: Buffer) => void): Omit<Formatted, 'bytes'> {
  const { piece, ids, columns, isShown } = task;
  const rows = selectedRows(piece);
  const { vectors } = piece.batch;
  const ownCells = columns.map((column, i) => column.ids && idsIn([vectors[i]], rows, column.ids).slice());
  const idVectors = vectors.filter((_, i) => columns[i].type === 'id' && !ownCells[i]);
  const width = idVectors.length;
  const mayHaveNulls = columns.some(({ isNullable }) => isNullable);
  return withHeap(() => {
    const formatRows = rowFormatter(
      columns.map(({ name }) => name),
      style,
    );
    const spelled = columns.map((column, i) =>
      column.type === 'id' ? undefined : spellValues(column, vectors[i], rows, style, isShown),
    );
    let hasFormula = spelled.some((values) => values?.hasFormula);
    const escapedBytes = (cells: Cells, { kind }: IdTable): number => {
      if (kind === 'text' && escapeCells(cells, style)) hasFormula = true;
      return cells.bytes;
    };
    const formatBatch = (cells: Cells, first: number, count: number): void => {
      let bytes = sumOf(spelled.map((values) => values?.bytes ?? 0)) + escapedBytes(cells, ids);
      let idColumns = 0;
      const placed = columns.map(({ ids: own }, i): ColumnCells => {
        const values = spelled[i];
        if (values) return { kind: CellKind.spelled, at: values.at + 4 * first, step: 1 };
        if (!own) return { kind: kindOf(ids, style), at: cells.at + 4 * idColumns++, step: width };
        const some = allCells(own, (ownCells[i] as Int32Array).subarray(first, first + count), mayHaveNulls);
        bytes += escapedBytes(some, own);
        return { kind: kindOf(own, style), at: some.at, step: 1 };
      });
      emit(formatRows(placed, count, bytes));
    };
    const visit = (cells: Cells, from: number): void => formatBatch(cells, from / width, cells.count / width);
    if (width > 0) forCells(ids, idsIn(idVectors, rows, ids), visit, { width, mayHaveNulls });
    else formatBatch({ at: 0, count: 0, bytes: 0 }, 0, rows.length);
    return { rows: rows.length, escapedFormula: hasFormula && style.escapesFormulas === true };
  });
}

export async function format(task: FormatTask): Promise<Formatted> {
  const output = await PieceBytes.of(task);
  const style: Style =
    task.format === 'csv' && task.escapeFormulas === false ? plainCsv : styleOf(task.format, task.columns);
  const formatted = formatPiece(task, style, (text) => output.append(text));
  return { ...formatted, bytes: output.finish() };
}
