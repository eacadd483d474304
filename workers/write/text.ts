// Formats a piece of the output as TSV, CSV or JSON Lines.
import { bytesAt, heap, putText, putWords, take, withHeap } from '../engine/heap.js';
import { kernels } from '../engine/kernels.js';
import { isFormula } from '../ids/formula.js';
import { type Cells, forCells } from '../ids/gather.js';
import { Output, type PieceTask, type WrittenPiece } from './output.js';
import { rowsOf, valuesOf } from './rows.js';
import { plainCsv, type Style, styles, type TextFormat } from './styles.js';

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

/** Room for any row, less the entries of its ids. */
const ROW_BYTES = 160;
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

/** The address of an entry's address for each score. Most scores occur many times, and are spelled once. */
function spellScores(scores: Float64Array, decimals?: number): number {
  const entries = new Map<number, number>();
  const at = take(4 * scores.length);
  let entry = 0;
  for (let i = 0; i < scores.length; i++) {
    const score = scores[i];
    if (i === 0 || score !== scores[i - 1]) {
      entry = entries.get(score) ?? 0;
      if (entry === 0) {
        entry = putText(decimals === undefined ? String(score) : score.toFixed(decimals));
        entries.set(score, entry);
      }
    }
    heap.words[(at >> 2) + i] = entry;
  }
  return at;
}

export async function format(task: FormatTask): Promise<Formatted> {
  const { piece, ids, columns, decimals } = task;
  const output = await Output.of(task);
  const style: Style = task.format === 'csv' && task.escapeFormulas === false ? plainCsv : styles[task.format];
  const { nodes, width, scores } = rowsOf(piece);
  let hasFormula = false;
  withHeap(() => {
    const glue = putWords(style.glue(columns).map(putText));
    const spelled = scores && spellScores(scores, decimals);
    const formatBatch = (cells: Cells, from: number): void => {
      const rows = cells.count / width;
      if (ids.kind === 'text' && escapeCells(cells, style)) hasFormula = true;
      const entries = spelled ? spelled + (4 * from) / width : 0;
      const text = take(cells.bytes + ROW_BYTES * rows);
      const end = kernels.formatRows(cells.at, rows, width, !ids.words, entries, glue, style.quoting, text);
      output.append(bytesAt(text, end));
    };
    forCells(ids.words, valuesOf(nodes, ids.values, 0, 1), formatBatch, width);
  });
  return { bytes: output.finish(), rows: nodes.length / width, escapedFormula: hasFormula && style === styles.csv };
}
