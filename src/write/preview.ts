// The first rows of a table, for a terminal.
import { styles, type TextFormat } from '../../workers/write/styles.js';
import { Job } from '../engine/index.js';
import type { Table } from '../graph/index.js';
import { ClosedPipe } from './destination.js';
import { planWriting } from './index.js';
import { cutTable } from './pieces.js';
import type { OwnFormat } from './stage.js';

const PIECE_ROWS = 2 ** 14;

/** `more` says whether rows were left out. */
type Preview = { text: string; more: boolean };

export function previewOf(table: Table, format: TextFormat, lines: number, escapeFormulas: boolean): Promise<Preview> {
  const { columns, ids } = table;
  return Job.run({}, 0, async (job) => {
    const rows: string[] = [];
    for await (const piece of (await cutTable(job, table, PIECE_ROWS)).pieces) {
      const { bytes } = await job.task('text.format', { piece, ids, columns, format, isShown: true, escapeFormulas });
      const own = Buffer.from(bytes).toString().split('\n');
      rows.push(...own.slice(0, Math.min(own.length - 1, lines + 1)));
      if (rows.length > lines) break;
    }
    const shown = rows.slice(0, lines).map((row) => `${row}\n`);
    // TSV has no header in a file, but people need one.
    const names = columns.map(({ name }) => name);
    const header = format === 'tsv' ? `${names.join('\t')}\n` : styles[format].header(names);
    return { text: header + shown.join(''), more: rows.length > lines };
  });
}

/** The first lines of a table that writes itself, which is stopped once there are enough. */
export async function previewOfOwn(rows: OwnFormat, lines: number): Promise<Preview> {
  let text = '';
  const write = async (data: Uint8Array | string): Promise<void> => {
    text += Buffer.from(data);
    if (text.split('\n', lines + 3).length > lines + 2) throw new ClosedPipe();
  };
  await rows
    .write(planWriting(), (_, writeTo) => writeTo({ destination: { write } }))
    .catch((error) => (error instanceof ClosedPipe ? undefined : Promise.reject(error)));
  const all = text.split(/\r?\n/, lines + 3).filter(Boolean);
  return { text: `${all.slice(0, lines + 1).join('\n')}\n`, more: all.length > lines + 1 };
}
