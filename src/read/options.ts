// The options of reading, and the spellings of those that name a character or an encoding.
import { type RunOptions, usageError } from '../engine/index.js';

export const inputFormats = ['delimited', 'adjacency', 'mtx', 'dimacs', 'metis', 'jsonl', 'parquet', 'arrow'] as const;
export type InputFormat = (typeof inputFormats)[number];

export const idKinds = ['integer', 'text'] as const;

export const flagOf = (option: string): string => `--${option.replace(/[A-Z]/g, '-$&').toLowerCase()}`;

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
  /** The character that escapes a quote inside quotes, such as the backslash that Spark writes. */
  escape?: string;
  /** Columns, by name or by number from 1. Several, as a list or with commas, are joined into one text id. */
  source?: ColumnRef | readonly ColumnRef[];
  target?: ColumnRef | readonly ColumnRef[];
  /** The two columns hold different things: each id gets its column's name in front. `false` says that they do not. */
  bipartite?: boolean;
  /**
   * The rows are records, whose id is the `source`, or else the number of the row. Those that share a value in one of these columns belong together.
   * `phone1=phone2` pools two columns, and `name+born` is one key of two parts.
   */
  keys?: ColumnRef | readonly ColumnRef[];
  /** Values of keys that are in more rows than this join nothing. `cookie=100` is the limit of one key. */
  maxKeySize?: number | string | readonly (number | string)[];
  weight?: ColumnRef;
  /** Edges of a lower or a higher weight give only their nodes. */
  minWeight?: number;
  maxWeight?: number;
  /** Keeps the weights, for `componentsByThreshold` and `findPath`. */
  weighted?: boolean;
  /** Keeps the weights, and says that a smaller weight is a stronger edge. */
  distances?: boolean;
  skipInvalid?: boolean;
  /** A row with one empty or missing id gives its other id as a node, and one without a weight gives both. */
  missingOk?: boolean;
  /** More marks for a missing id, such as `*`. */
  missingMark?: string | readonly string[];
  /** `false` takes `NULL`, `nan` and the like as names. */
  missingMarks?: boolean;
  ids?: (typeof idKinds)[number];
  /** One or more files that list more nodes. `crm=a.csv` says that the ids in `a.csv` are those of the source `crm`. */
  nodes?: string | readonly string[];
  /** Their column of ids. By default, the one that is named like those of the edges, or else the first. */
  nodeColumn?: ColumnRef | readonly ColumnRef[];
  /** An earlier result, whose components are kept together. */
  labels?: string;
  /** Leaves out the records that `nodes` does not list, with their edges. */
  onlyNodes?: boolean;
  /** @internal The size of the parts that threads scan, if not the usual one. */
  chunkBytes?: number;
}

export function escapeByte(character: string): number | undefined {
  // A quote that is escaped by a quote is the usual way.
  if (character === '"') return undefined;
  if (/^[!#-/:-@[-`{-~]$/.test(character) && !/[,;|]/.test(character)) return character.charCodeAt(0);
  throw usageError(
    `--escape must be one sign that separates no fields, such as '\\', not ${JSON.stringify(character)}.`,
  );
}

const DELIMITER_NAMES = new Map([
  ['tab', '\t'],
  ['\\t', '\t'],
  ['space', ' '],
  ['::', '\x01'],
]);

export function delimiterByte(delimiter: string): number {
  const [, hex, octal] = /^\\(?:(?:x|u00)([\da-f]{2})|([0-7]{3}))$/i.exec(delimiter) ?? [];
  const code = hex ? Number.parseInt(hex, 16) : octal && Number.parseInt(octal, 8);
  const character =
    typeof code === 'number' ? String.fromCharCode(code) : (DELIMITER_NAMES.get(delimiter) ?? delimiter);
  if (/^[^"\r\n\0\d]$/.test(character) && character < '\x80') return character.charCodeAt(0);
  throw usageError(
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
  throw usageError(
    `--encoding does not know ${JSON.stringify(label)}. It takes names such as utf-8, utf-16le or windows-1250.`,
  );
}
