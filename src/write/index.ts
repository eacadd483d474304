// The table of output formats.
import type { Compression } from '../../workers/write/compression.js';
import { Job } from '../engine/job.js';
import type { RunOptions } from '../engine/options.js';
import { Pool } from '../engine/pool.js';
import type { Table } from '../graph/table.js';
import type { Destination } from './destination.js';
import type { OutputFormat, WriteOptions } from './options.js';
import { outputFormats } from './options.js';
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
} satisfies Record<OutputFormat, { extensions: string[]; write: Writer }>;

/** With fewer rows than this, starting a pool takes longer than the writing. */
const SMALL_ROWS = 1_000_000;
/** With fewer than this, a pool that is running gains nothing either. */
const FEW_ROWS = 100_000;

const OTHER_FORMATS = /\.(json|xlsx?|zip|bz2|xz)$/i;

export interface Encoding {
  format: OutputFormat;
  compression?: Compression;
  escapeFormulas: boolean;
}

/** What a file's name and the options ask for. Any other extension means TSV. */
export function encodingOf(path = '', { outputFormat, escapeFormulas = true }: WriteOptions = {}): Encoding {
  const [, extension = '', compression] = /(?:\.(\w+))??(?:\.(gz|zst))?$/.exec(path.toLowerCase()) ?? [];
  return {
    format: outputFormat ?? outputFormats.find((name) => formats[name].extensions.includes(extension)) ?? 'tsv',
    compression: compression as Compression | undefined,
    escapeFormulas,
  };
}

export function noticesOn({ escapedFormula }: Written, { format, compression }: Encoding, path = ''): string[] {
  const formula =
    'ids that a spreadsheet would run as a formula got a leading apostrophe, which ccf drops when it reads this file. For another program, say --no-escape-formulas.';
  return [
    ...(OTHER_FORMATS.test(path) ? [`${path} holds plain ${format}, whatever its name says.`] : []),
    ...(format === 'parquet' && compression
      ? [
          `${path} is Parquet inside a .${compression} file, which most programs cannot open. Parquet is compressed already.`,
        ]
      : []),
    ...(escapedFormula ? [formula] : []),
  ];
}

export function writeTable(
  table: Table,
  destination: Pick<Destination, 'write'>,
  { format, ...style }: Encoding,
  options: RunOptions,
): Promise<Written> {
  const isSmall = table.length * Math.ceil(table.columns.length / 3) < (Pool.isRunning() ? FEW_ROWS : SMALL_ROWS);
  return Job.run(options, isSmall, (job) => formats[format].write(job, table, { destination, ...style }));
}
