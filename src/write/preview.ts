// The first rows of a table, for a terminal.

import type { TextFormat } from '../../workers/write/styles.js';
import { styles } from '../../workers/write/styles.js';
import { Job } from '../engine/job.js';
import type { Table } from '../graph/table.js';

const PIECE_ROWS = 2 ** 14;
const DECIMALS = 5;

export interface Preview {
  text: string;
  /** Whether rows were left out. */
  more: boolean;
}

export function previewOf(table: Table, format: TextFormat, lines: number, escapeFormulas: boolean): Promise<Preview> {
  const { columns, ids } = table;
  return Job.run({}, true, async (job) => {
    const rows: string[] = [];
    for await (const piece of table.pieces(PIECE_ROWS)) {
      const decimals = 'links' in piece && !piece.links.scores.every(Number.isInteger) ? DECIMALS : undefined;
      const { bytes } = await job.task('text.format', { piece, ids, columns, format, decimals, escapeFormulas });
      rows.push(
        ...Buffer.from(bytes)
          .toString()
          .split('\n')
          .slice(0, -1)
          .slice(0, lines + 1),
      );
      if (rows.length > lines) break;
    }
    const shown = rows.slice(0, lines).map((row) => `${row}\n`);
    // TSV has no header in a file, but people need one.
    const header = format === 'tsv' ? `${columns.join('\t')}\n` : styles[format].header(columns);
    return { text: header + shown.join(''), more: rows.length > lines };
  });
}
