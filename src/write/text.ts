// Writes TSV, CSV or JSON Lines.

import type { TextFormat } from '../../workers/write/styles.js';
import { styles } from '../../workers/write/styles.js';
import type { Writer } from './writer.js';
import { writeBytes, writePieces } from './writer.js';

const PIECE_ROWS = 2 ** 16;

export const textWriter =
  (format: TextFormat): Writer =>
  async (job, table, target) => {
    const { columns } = table;
    const header = styles[format].header(columns);
    if (header) await writeBytes(target, header);
    let isEmpty = !header;
    const written = { rows: 0, escapedFormula: false };
    const pieces = writePieces(job, table, target, PIECE_ROWS, (task) =>
      job.task('text.format', { ...task, columns, format, escapeFormulas: target.escapeFormulas }),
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
