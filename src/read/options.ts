import { CcfError, checkChoice, checkUsage, checkWholeNumber } from '../engine/errors.js';
import type { RunOptions } from '../engine/options.js';
import type { Scale } from '../graph/graph.js';

export const inputFormats = ['delimited', 'adjacency', 'mtx', 'dimacs', 'metis', 'jsonl', 'parquet'] as const;
export type InputFormat = (typeof inputFormats)[number];

export const idKinds = ['integer', 'text'] as const;

/** A name, or a number from 1. */
export type ColumnRef = string | number;

/** Each option but `weighted` is the command line's flag of the same name. An ordinary file needs none. */
export interface ReadOptions extends RunOptions {
  inputFormat?: InputFormat;
  /** One ASCII character, or `tab`, `space` or an escape such as `\x1f`. A space stands for any run of spaces and tabs. */
  delimiter?: string;
  /** A label of the WHATWG Encoding Standard, such as `windows-1250`. */
  encoding?: string;
  header?: boolean;
  /** `false` reads lines that start with `#` or `%` as rows. */
  comments?: boolean;
  /** `false` reads quotes as ordinary characters. */
  quotes?: boolean;
  /** Columns, by name or by number from 1. Several, as a list or with commas, are joined into one text id. */
  source?: ColumnRef | readonly ColumnRef[];
  target?: ColumnRef | readonly ColumnRef[];
  /** The two columns hold different things: each id gets its column's name in front. `false` says that they do not. */
  bipartite?: boolean;
  /** The rows are records, whose id is the `source`. Those that share a value in one of these columns belong together. */
  keys?: ColumnRef | readonly ColumnRef[];
  /** Values of keys that are in more rows than this join nothing. */
  maxKeySize?: number;
  weight?: ColumnRef;
  /** Edges of a lower or a higher weight give only their nodes. */
  minWeight?: number;
  maxWeight?: number;
  /** Keeps the weights, for `componentsByThreshold` and `findPath`. */
  weighted?: boolean;
  /** Likewise, and says that a smaller weight is a stronger edge. */
  distances?: boolean;
  skipInvalid?: boolean;
  /** A row with one empty or missing id gives its other id as a node. */
  missingOk?: boolean;
  /** More marks for a missing id, such as `*`. */
  missingMark?: string | readonly string[];
  ids?: (typeof idKinds)[number];
  /** A file whose first column has more nodes. */
  nodes?: string;
  /** An earlier result, whose components are kept together. */
  labels?: string;
}

const COMPOUND_NAMES = [
  'inputFormat',
  'minWeight',
  'maxWeight',
  'maxKeySize',
  'skipInvalid',
  'missingOk',
  'missingMark',
];

export const missingMarksOf = ({ missingMark = [] }: ReadOptions): string[] => [missingMark].flat();

export const keepsWeights = ({ weighted, distances }: ReadOptions): boolean => Boolean(weighted || distances);

/** @internal Which way the weights point, if they are kept. An upper limit alone says that they are distances. */
export function scaleOf(options: ReadOptions): Scale | undefined {
  const { minWeight, maxWeight, distances = maxWeight !== undefined && minWeight === undefined } = options;
  return keepsWeights(options) ? (distances ? 'distances' : 'scores') : undefined;
}

/** What makes the reader need a weight, as a message names it. */
export function weightNeed(options: ReadOptions): string | undefined {
  if (options.minWeight !== undefined) return '--min-weight';
  if (options.maxWeight !== undefined) return '--max-weight';
  return keepsWeights(options) ? 'this job' : undefined;
}

const DELIMITER_NAMES = new Map([
  ['tab', '\t'],
  ['\\t', '\t'],
  ['space', ' '],
]);

export function delimiterByte(delimiter: string): number {
  const [, hex, octal] = /^\\(?:(?:x|u00)([\da-f]{2})|([0-7]{3}))$/i.exec(delimiter) ?? [];
  const code = hex ? Number.parseInt(hex, 16) : octal && Number.parseInt(octal, 8);
  const character =
    typeof code === 'number' ? String.fromCharCode(code) : (DELIMITER_NAMES.get(delimiter) ?? delimiter);
  if (/^[^"\r\n\0\d]$/.test(character) && character < '\x80') return character.charCodeAt(0);
  throw new CcfError(
    'usage',
    `--delimiter must be tab, space or one ASCII character that is no quote or digit, perhaps as an escape such as \\x1f, not ${JSON.stringify(delimiter)}.`,
  );
}

/** The standard name of an encoding, which may be spelled as in Python. */
export function encodingName(label: string): string {
  const plain = label.replace(/[-_]sig$/i, '');
  for (const spelling of [plain, plain.replace(/^utf[-_]?(8|16)[-_]?/i, 'utf-$1'), plain.replace(/[-_]/g, '')]) {
    try {
      return new TextDecoder(spelling).encoding;
    } catch {
      // Perhaps the next spelling is known.
    }
  }
  throw new CcfError(
    'usage',
    `--encoding does not know ${JSON.stringify(label)}. It takes names such as utf-8, utf-16le or windows-1250.`,
  );
}

export function checkReadOptions(options: ReadOptions): void {
  // Ignoring a misspelled option would change the answer in silence.
  for (const given of Object.keys(options)) {
    const meant = COMPOUND_NAMES.find(
      (name) => name !== given && name.toLowerCase() === given.toLowerCase().replace(/[-_]|s$/g, ''),
    );
    if (meant) throw new CcfError('usage', `The option ${given} is spelled ${meant}.`);
  }
  checkChoice('--input-format', options.inputFormat, inputFormats);
  checkChoice('--ids', options.ids, idKinds);
  if (options.delimiter !== undefined) delimiterByte(options.delimiter);
  if (options.encoding !== undefined) encodingName(options.encoding);
  if (!missingMarksOf(options).every((mark) => typeof mark === 'string')) {
    throw new CcfError('usage', '--missing-mark must be text, such as "*" or "0".');
  }
  checkColumns(options);
  checkKeys(options);
  checkWeights(options);
}

function checkColumns(options: ReadOptions): void {
  for (const name of ['source', 'target', 'keys', 'weight'] as const) {
    if (options[name] === undefined) continue;
    const columns = [options[name]].flat();
    if (columns.length === 0) throw new CcfError('usage', `--${name} needs a column.`);
    for (const column of columns.map((given) => (given === '0' ? 0 : given)))
      if (typeof column === 'number') checkWholeNumber(`--${name}, as a column number,`, column, 1);
  }
}

function checkWeights(options: ReadOptions): void {
  const { minWeight, maxWeight, weight } = options;
  if (minWeight !== undefined && !Number.isFinite(minWeight))
    throw new CcfError('usage', '--min-weight must be a number, such as 0.9.');
  if (maxWeight !== undefined && !Number.isFinite(maxWeight))
    throw new CcfError('usage', '--max-weight must be a number, such as 0.1.');
  if ((minWeight ?? -Infinity) > (maxWeight ?? Infinity))
    throw new CcfError('usage', '--min-weight is above --max-weight, so no edge could count.');
  if (weight !== undefined && !weightNeed(options))
    throw new CcfError('usage', '--weight only names a column. Say which edges count, such as with --min-weight.');
}

function checkKeys(options: ReadOptions): void {
  const { keys, maxKeySize, source, target, bipartite, labels } = options;
  if (maxKeySize !== undefined) checkWholeNumber('--max-key-size', maxKeySize, 1);
  if (keys === undefined && maxKeySize !== undefined)
    throw new CcfError('usage', '--max-key-size limits the values of --keys, which is missing.');
  if (keys === undefined) return;
  checkUsage([
    [source === undefined, "--keys needs --source, the column of the records' ids."],
    [target !== undefined, '--keys reads a table of records, which has no --target.'],
    [bipartite, '--keys does not go with --bipartite, because only the records are nodes.'],
    [
      labels !== undefined,
      '--keys does not go with --labels, because labels do not hold the keys. Give all records again.',
    ],
    [
      weightNeed(options) || options.weight,
      '--keys does not go with weights or thresholds, because a shared key has no weight.',
    ],
  ]);
}
