// Writes TSV, CSV or JSON Lines.
import { styles, type TextFormat } from '../../workers/write/styles.js';
import { totalLength } from '../engine/index.js';
import { cutTable } from './pieces.js';
import { type Writer, writeBytes, writePieces } from './writer.js';

const PIECE_ROWS = 2 ** 16;

export const textWriter =
  (format: TextFormat): Writer =>
  async (job, table, target) => {
    const names = table.columns.map(({ name }) => name);
    const header = styles[format].header(names);
    if (header) await writeBytes(target, header);
    let isEmpty = !header;
    const written = { rows: 0, escapedFormula: false };
    const cut = await cutTable(job, table, PIECE_ROWS, totalLength(styles[format].glue(names)));
    const pieces = writePieces(job, table, target, cut, (task) =>
      job.task('text.format', { ...task, format, escapeFormulas: target.escapeFormulas }),
    );
    for await (const { rows, escapedFormula } of pieces) {
      written.rows += rows;
      written.escapedFormula ||= escapedFormula;
      isEmpty = false;
    }
    // Even a table without rows is a valid compressed file.
    if (isEmpty && target.compression) await writeBytes(target, '');
    return written;
  };
