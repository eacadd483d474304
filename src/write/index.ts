// The output formats, and the writing of a table in one of them.
import { existsSync } from 'node:fs';
import type { Compression } from '../../workers/write/compression.js';
import { CcfError, Job, type RunOptions, usageError, workOfWriting } from '../engine/index.js';
import type { ReadFile, Table } from '../graph/index.js';
import { ClosedPipe, isSameFile, openDestination } from './destination.js';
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
  /** The files that the result was read from. */
  inputs?: ReadFile[];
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

function noticesOn({ escapedFormula }: Written, { format, compression, path }: WritePlan): string[] {
  const formula =
    'ids that a spreadsheet would run as a formula got a leading apostrophe, which ccf drops when it reads this file. For another program, say --no-escape-formulas.';
  const nested = `${path} is Parquet inside a .${compression} file, which most programs cannot open. Parquet is compressed already.`;
  return [
    ...(OTHER_FORMATS.test(path) ? [`${path} holds plain ${format}, whatever its name says.`] : []),
    ...(format === 'parquet' && compression ? [nested] : []),
    ...(escapedFormula ? [formula] : []),
  ];
}

/** Rows that keep the format which they came in. */
export interface OwnFormat {
  format: OutputFormat;
  /** The file that they come from. */
  source: string;
  write(destination: Target['destination'], plan: WritePlan): Promise<Written>;
}

export type Writable = Table | OwnFormat;

/** Refuses to write over an input, unless the output is the same kind of file. Gives the stamp of one that it replaces. */
export function checkReplacement(rows: Writable, path: string, inputs: ReadFile[] = []): string | undefined {
  const file = existsSync(path) ? inputs.find(({ name }) => name !== 'stdin' && isSameFile(name, path)) : undefined;
  if (!file) return undefined;
  const isSameKind =
    'write' in rows ? file.isEarlier || isSameFile(rows.source, path) : rows.hasAllLabels && file.mayBeReplaced;
  if (isSameKind) return file.stamp;
  throw usageError(
    `Writing ${path} would replace an input with another kind of file. Give the output a name of its own, outside any folder that is read.`,
  );
}

type WriteOutcome = { rows: number; notices: string[] };

export async function writeTable(
  table: Writable,
  destination: Target['destination'],
  plan: WritePlan,
): Promise<WriteOutcome> {
  if ('write' in table) {
    const written = await table.write(destination, plan);
    return { rows: written.rows, notices: noticesOn(written, { ...plan, format: table.format }) };
  }
  const work = workOfWriting(table.length, table.columns.length);
  const written = await Job.run({ ...plan, held: [table, plan.held] }, work, (job) =>
    formats[plan.format].write(job, table, { ...plan, destination }),
  );
  return { rows: written.rows, notices: noticesOn(written, plan) };
}

/** The file appears whole or not at all. */
export async function writeToFile(table: Writable, plan: WritePlan): Promise<WriteOutcome> {
  const stamp = checkReplacement(table, plan.path, plan.inputs);
  const destination = openDestination(plan.path);
  try {
    const written = await writeTable(table, destination, plan);
    destination.commit(stamp);
    return written;
  } catch (error) {
    destination.discard();
    if (error instanceof ClosedPipe)
      throw new CcfError('output', 'the reader of the pipe has gone.', { file: plan.path });
    throw error;
  }
}
