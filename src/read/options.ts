import { CcfError, checkChoice, checkWholeNumber } from '../errors.js';
import type { RunOptions } from '../run-options.js';

export const inputFormats = ['delimited', 'adjacency', 'mtx', 'dimacs', 'metis', 'jsonl', 'parquet'] as const;
export type InputFormat = (typeof inputFormats)[number];

export const idKinds = ['integer', 'text'] as const;

/** Each option is the command line's flag of the same name. An ordinary file needs none. */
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
  /** Columns, by name or by number from 1. */
  source?: string | number;
  target?: string | number;
  weight?: string | number;
  /** Edges of a lower weight give only their nodes. */
  minWeight?: number;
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

const COMPOUND_NAMES = ['inputFormat', 'minWeight', 'skipInvalid', 'missingOk', 'missingMark'];

export const missingMarksOf = ({ missingMark = [] }: ReadOptions): string[] => [missingMark].flat();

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
  for (const name of ['source', 'target', 'weight'] as const) {
    const column = options[name] === '0' ? 0 : options[name];
    if (typeof column === 'number') checkWholeNumber(`--${name}, as a column number,`, column, 1);
  }
  if (!missingMarksOf(options).every((mark) => typeof mark === 'string')) {
    throw new CcfError('usage', '--missing-mark must be text, such as "*" or "0".');
  }
  if (options.minWeight !== undefined && !Number.isFinite(options.minWeight)) {
    throw new CcfError('usage', '--min-weight must be a number, such as 0.9.');
  }
  if (options.weight !== undefined && options.minWeight === undefined) {
    throw new CcfError('usage', '--weight names the column for --min-weight, which is missing.');
  }
}
