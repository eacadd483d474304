// The table of output formats.
import { Job } from '../engine/job.js';
import { Pool } from '../engine/pool.js';
import type { RunOptions } from '../run-options.js';
import type { Destination } from './destination.js';
import type { Table } from './tables.js';
import { textWriter } from './text.js';
import type { Writer, Written } from './writer.js';

const formats = {
  tsv: { extensions: ['tsv'], write: textWriter('tsv') },
  csv: { extensions: ['csv'], write: textWriter('csv') },
  jsonl: { extensions: ['jsonl', 'ndjson'], write: textWriter('jsonl') },
  parquet: {
    extensions: ['parquet', 'pq'],
    write: async (...args) => (await import('./parquet.js')).writeParquet(...args),
  },
} satisfies Record<string, { extensions: string[]; write: Writer }>;

export type OutputFormat = keyof typeof formats;
export const outputFormats = Object.keys(formats) as OutputFormat[];

/** With fewer rows than this, starting a pool takes longer than the writing. */
const SMALL_ROWS = 1_000_000;
/** With fewer than this, a pool that is running gains nothing either. */
const FEW_ROWS = 100_000;

export interface Encoding {
  format: OutputFormat;
  gzip: boolean;
}

/** What a file's name asks for. Any other extension means TSV. */
export function encodingOf(path = ''): Encoding {
  const [, extension = '', gz] = /(?:\.(\w+))??(\.gz)?$/.exec(path.toLowerCase()) ?? [];
  return {
    format: outputFormats.find((name) => formats[name].extensions.includes(extension)) ?? 'tsv',
    gzip: gz !== undefined,
  };
}

export function writeTable(
  table: Table,
  destination: Destination,
  { format, gzip }: Encoding,
  options: RunOptions,
): Promise<Written> {
  const isSmall = table.length < (Pool.isRunning() ? FEW_ROWS : SMALL_ROWS);
  return Job.run(options, isSmall, (job) => formats[format].write(job, table, { destination, gzip }));
}
