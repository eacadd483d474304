// The table of output formats.
import type { Compression } from '../../workers/write/compression.js';
import { CcfError, checkChoice } from '../engine/errors.js';
import { Job } from '../engine/job.js';
import type { RunOptions } from '../engine/options.js';
import { workOfWriting } from '../engine/work.js';
import type { Table } from '../graph/table.js';
import { ClosedPipe, type Destination, openDestination } from './destination.js';
import { type FormatOptions, type OutputFormat, outputFormats } from './options.js';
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

const OTHER_FORMATS = /\.(json|xlsx?|zip|bz2|xz)$/i;

export interface WritePlan {
  format: OutputFormat;
  compression?: Compression;
  escapeFormulas: boolean;
}

/** What a file's name and the options ask for. Any other extension means TSV. */
export function planWriting(path = '', { outputFormat, escapeFormulas = true }: FormatOptions = {}): WritePlan {
  checkChoice('--output-format', outputFormat, outputFormats);
  const [, extension = '', compression] = /(?:\.(\w+))??(?:\.(gz|zst))?$/.exec(path.toLowerCase()) ?? [];
  return {
    format: outputFormat ?? outputFormats.find((name) => formats[name].extensions.includes(extension)) ?? 'tsv',
    compression: compression as Compression | undefined,
    escapeFormulas,
  };
}

export function noticesOn({ escapedFormula }: Written, { format, compression }: WritePlan, path = ''): string[] {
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
  { format, ...style }: WritePlan,
  options: RunOptions,
): Promise<Written> {
  const work = workOfWriting(table.length, table.columns.length);
  return Job.run({ ...options, held: [table, options.held] }, work, (job) =>
    formats[format].write(job, table, { destination, ...style }),
  );
}

/** The file appears whole or not at all. */
export async function writeToFile(
  table: Table,
  path: string,
  options: RunOptions & FormatOptions,
): Promise<{ rows: number; notices: string[] }> {
  const plan = planWriting(path, options);
  const destination = openDestination(path);
  try {
    const written = await writeTable(table, destination, plan, options);
    destination.commit();
    return { rows: written.rows, notices: noticesOn(written, plan, path) };
  } catch (error) {
    destination.discard();
    throw error instanceof ClosedPipe
      ? new CcfError('output', 'the reader of the pipe has gone.', { file: path })
      : error;
  }
}
