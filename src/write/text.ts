// Writes TSV, CSV or JSON Lines. The threads format and compress the pieces; this thread keeps their order.
import { styles, type TextFormat } from '../../workers/write/styles.js';
import { gzipped, type Writer } from './writer.js';

const PIECE_ROWS = 2 ** 16;

export const textWriter =
  (format: TextFormat): Writer =>
  async (job, table, { destination, gzip }) => {
    const { columns, ids } = table;
    const header = styles[format].header(columns);
    // Even a table without rows is a valid gzip file.
    if (header || (gzip && table.length === 0)) await destination.write(gzip ? await gzipped(header) : header);
    const written = { rows: 0, escapedFormula: false };
    const pieces = table.pieces(PIECE_ROWS);
    let done = 0;
    for await (const [, text] of job.inOrder(pieces, (piece) =>
      job.task('text.format', { piece, ids, columns, format, gzip }),
    )) {
      await destination.write(text.bytes);
      written.rows += text.rows;
      written.escapedFormula ||= text.escapedFormula;
      job.progress('write', ++done, pieces.length);
    }
    return written;
  };
