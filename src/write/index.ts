import type { Compression } from '../../workers/write/compression.js';
import type { RunOptions } from '../engine/index.js';
import type { ReadFile } from '../graph/index.js';
import { isStandardOutput } from './destination.js';
import { textWriter } from './text.js';
import type { Writer, Written } from './writer.js';

export const outputFormats = ['tsv', 'csv', 'jsonl', 'parquet', 'arrow'] as const;
export type OutputFormat = (typeof outputFormats)[number];

export interface FormatOptions {
  /** By default, that of the path's extension. */
  outputFormat?: OutputFormat;
  /** `false` leaves ids in CSV as they are, even if a spreadsheet would run them. */
  escapeFormulas?: boolean;
}

export const formats = {
  tsv: { extensions: ['tsv'], write: textWriter('tsv') },
  csv: { extensions: ['csv'], write: textWriter('csv') },
  jsonl: { extensions: ['jsonl', 'ndjson'], write: textWriter('jsonl') },
  parquet: {
    extensions: ['parquet', 'pq'],
    write: async (...args) => (await import('./parquet.js')).writeParquet(...args),
  },
  arrow: {
    extensions: ['arrow', 'arrows', 'feather', 'ipc'],
    write: async (...args) => (await import('./arrow.js')).writeArrow(...args),
  },
} satisfies Record<OutputFormat, { extensions: string[]; write: Writer }>;

export const isColumnar = (format: OutputFormat): format is 'parquet' | 'arrow' =>
  format === 'parquet' || format === 'arrow';

const OTHER_FORMATS = /\.(json|xlsx?|zip|bz2|xz)$/i;

export interface WritePlan extends RunOptions {
  path: string;
  format: OutputFormat;
  /** Given if the file's name or an option says the format. */
  askedFormat?: OutputFormat;
  compression?: Compression;
  escapeFormulas: boolean;
  isStream: boolean;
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
    isStream: isStandardOutput(path || undefined) || extension === 'arrows',
  };
}

export function noticesOn({ escapedFormula }: Written, { format, compression, path }: WritePlan): string[] {
  const formula =
    'ids that a spreadsheet would run as a formula got a leading apostrophe, which ccf drops when it reads this file. For another program, say --no-escape-formulas.';
  const nested = `${path} is Parquet inside a .${compression} file, which most programs cannot open. Parquet is compressed already.`;
  return [
    ...(OTHER_FORMATS.test(path) ? [`${path} holds plain ${format}, whatever its name says.`] : []),
    ...(format === 'parquet' && compression ? [nested] : []),
    ...(escapedFormula ? [formula] : []),
  ];
}
