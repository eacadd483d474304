// The output formats, and the writing of a table in one of them.
import type { Compression } from '../../workers/write/compression.js';
import { CcfError, Job, type RunOptions, workOfWriting } from '../engine/index.js';
import type { IdTable, Table } from '../graph/index.js';
import { ClosedPipe, openDestination } from './destination.js';
import { textWriter } from './text.js';
import type { Target, Writer, Written } from './writer.js';

export const outputFormats = ['tsv', 'csv', 'jsonl', 'parquet'] as const;
export type OutputFormat = (typeof outputFormats)[number];

export interface FormatOptions {
  /** By default, that of the path's extension. */
  outputFormat?: OutputFormat;
  /** `false` leaves ids in CSV as they are, even if a spreadsheet would run them. */
  escapeFormulas?: boolean;
}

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

export interface WritePlan extends RunOptions {
  path: string;
  format: OutputFormat;
  /** Given if the file's name or an option says the format. */
  askedFormat?: OutputFormat;
  compression?: Compression;
  escapeFormulas: boolean;
}

/** What a file's name and the options ask for. Any other extension means TSV. */
export function planWriting(path = '', options: FormatOptions & RunOptions = {}): WritePlan {
  const { outputFormat, escapeFormulas = true } = options;
  const [, extension = '', compression] = /(?:\.(\w+))??(?:\.(gz|zst))?$/.exec(path.toLowerCase()) ?? [];
  const askedFormat = outputFormat ?? outputFormats.find((name) => formats[name].extensions.includes(extension));
  return {
    ...options,
    path,
    format: askedFormat ?? 'tsv',
    askedFormat,
    compression: compression as Compression | undefined,
    escapeFormulas,
  };
}

export const STRINGS_AS_INTEGERS =
  'the ids were strings in Parquet, and are written as integers because all are. To keep them as strings, say --ids text.';

function noticesOn({ ids }: Writable, { escapedFormula }: Written, { format, compression, path }: WritePlan): string[] {
  const formula =
    'ids that a spreadsheet would run as a formula got a leading apostrophe, which ccf drops when it reads this file. For another program, say --no-escape-formulas.';
  const nested = `${path} is Parquet inside a .${compression} file, which most programs cannot open. Parquet is compressed already.`;
  return [
    ...(OTHER_FORMATS.test(path) ? [`${path} holds plain ${format}, whatever its name says.`] : []),
    ...(format === 'parquet' && compression ? [nested] : []),
    ...(ids.wereStrings && (format === 'parquet' || format === 'jsonl') ? [STRINGS_AS_INTEGERS] : []),
    ...(escapedFormula ? [formula] : []),
  ];
}

/** Rows that keep the format which they came in. `ids` are those that are added to them. */
export interface OwnFormat {
  format: OutputFormat;
  ids: IdTable;
  write(destination: Target['destination'], plan: WritePlan): Promise<Written>;
}

export type Writable = Table | OwnFormat;

type WriteOutcome = { rows: number; notices: string[] };

export async function writeTable(
  table: Writable,
  destination: Target['destination'],
  plan: WritePlan,
): Promise<WriteOutcome> {
  if ('write' in table) {
    const written = await table.write(destination, plan);
    return { rows: written.rows, notices: noticesOn(table, written, { ...plan, format: table.format }) };
  }
  const work = workOfWriting(table.length, table.columns.length);
  const written = await Job.run({ ...plan, held: [table, plan.held] }, work, (job) =>
    formats[plan.format].write(job, table, { ...plan, destination }),
  );
  return { rows: written.rows, notices: noticesOn(table, written, plan) };
}

/** The file appears whole or not at all. */
export async function writeToFile(table: Writable, plan: WritePlan): Promise<WriteOutcome> {
  const destination = openDestination(plan.path);
  try {
    const written = await writeTable(table, destination, plan);
    destination.commit();
    return written;
  } catch (error) {
    destination.discard();
    if (error instanceof ClosedPipe)
      throw new CcfError('output', 'the reader of the pipe has gone.', { file: plan.path });
    throw error;
  }
}
