// Measures the rows of a table, so that long ids make short pieces.
import type { Range } from '../engine/index.js';
import { type IdTable, idBytes } from '../graph/ids/table.js';
import { integersIn, selectedRows, textsIn } from '../graph/table.js';
import type { TableTask } from './output.js';

export function longestId({ ids, from, to }: Range & { ids: IdTable }): number {
  let longest = 0;
  for (let node = from; node < to; node++) longest = Math.max(longest, idBytes(ids, node));
  return longest;
}

export interface MeasureTask extends TableTask {
  /** What each row takes beside its ids and text. */
  fixedBytes: number;
  mostBytes: number;
}

/** Cuts a piece into the fewest ranges of about equal bytes, each of which passes `mostBytes` by less than a row. */
export function cut({ piece, columns, ids, fixedBytes, mostBytes }: MeasureTask): Range[] {
  const rows = selectedRows(piece);
  const bytes = new Float64Array(rows.length).fill(fixedBytes);
  for (const [column, vector] of piece.batch.vectors.entries()) {
    const own = columns[column].ids ?? ids;
    if (columns[column].type === 'text') {
      for (const [i, text] of textsIn(vector, rows).entries()) bytes[i] += Buffer.byteLength(text ?? '');
    } else if (columns[column].type === 'id' && own.words) {
      const nodes = integersIn(vector, rows);
      for (let i = 0; i < nodes.length; i++) if (nodes[i] >= 0) bytes[i] += idBytes(own, nodes[i]);
    }
  }
  const total = bytes.reduce((sum, own) => sum + own, 0);
  const share = total / Math.ceil(total / mostBytes);
  const starts = [piece.from];
  for (let i = 0, filled = 0; i < rows.length; filled += bytes[i++]) {
    if (filled < share) continue;
    starts.push(rows[i]);
    filled = 0;
  }
  return starts.map((from, i) => ({ from, to: starts[i + 1] ?? piece.to }));
}
