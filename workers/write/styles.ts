// The text formats: what stands between the fields of a row, and how an id is written in one.

import { BACKSLASH, COMMA, MISSING_MARKS, QUOTE, SPACE, TAB } from '../assembly/constants.js';
import { isFormula } from '../graph/ids/formula.js';
import { COMMENT_MARKS, isMissingMark, startsWithByteOrderMark } from '../graph/ids/spelling.js';
import type { Column } from '../graph/table.js';

/** Our reader would not give an id back as it is, without quotes, if it holds one of these or starts with one of these. */
const [QUOTED_ANYWHERE, QUOTED_FIRST] = ['"\t\n\r', `${COMMENT_MARKS} `];
const [holdsQuoted, startsQuoted] = [QUOTED_ANYWHERE, QUOTED_FIRST].map((characters) =>
  new Uint8Array(256).map((_, byte) => +characters.includes(String.fromCharCode(byte))),
);

/** The ids that `needsQuotes` picks in TSV, as a pattern of Java, for the labels that Spark writes. It leaves a quote within an id bare, which Spark reads back too. */
export const QUOTED_IN_TSV = `[\t\n\r]|^["${QUOTED_FIRST}\ufeff]| \\z|^(\\Q${MISSING_MARKS.join('\\E|\\Q')}\\E)\\z`;

export interface Style {
  /** The line above the rows. */
  header(columns: string[]): string;
  /** The text before each field, and that after the last. */
  glue(columns: string[]): string[];
  /** Whether text stands in quotes, and so does an integer that a double would round. */
  quoting: boolean;
  nullText: string;
  escapesFormulas?: boolean;
  /** Text that holds this byte may need escaping. */
  delimiter: number;
  /** A text id as it must be written, or nothing if it needs no escaping. assembly/format.ts picks the ids to ask about. */
  escapeText(bytes: Buffer, start: number, end: number): string | undefined;
}

function needsQuotes(bytes: Buffer, start: number, end: number, delimiter: number): boolean {
  for (let at = start; at < end; at++) if (holdsQuoted[bytes[at]] || bytes[at] === delimiter) return true;
  if (startsQuoted[bytes[start]] || startsWithByteOrderMark(bytes, start)) return true;
  return bytes[end - 1] === SPACE || isMissingMark(bytes, start, end);
}

const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;

/** Delimited text that leaves formulas as they are. */
export const delimitedBy = (delimiter: number, quote = quoted): Style => ({
  header: (columns) => `${columns.join(String.fromCharCode(delimiter))}\n`,
  glue: (columns) => [...columns.map((_, i) => (i === 0 ? '' : String.fromCharCode(delimiter))), '\n'],
  quoting: false,
  nullText: '',
  delimiter,
  escapeText: (bytes, start, end) =>
    needsQuotes(bytes, start, end, delimiter) ? quote(bytes.toString('utf8', start, end)) : undefined,
});

export const plainCsv = delimitedBy(COMMA);

/** CSV in which a formula gets a leading apostrophe, and perhaps quotes that it would not need. */
const escapingCsv = (quotesFormulas: boolean): Style => ({
  ...plainCsv,
  escapesFormulas: true,
  escapeText(bytes, start, end) {
    const apostrophe = isFormula(bytes, start, end) ? "'" : '';
    const text = (): string => apostrophe + bytes.toString('utf8', start, end);
    if (needsQuotes(bytes, start, end, COMMA) || (apostrophe && quotesFormulas)) return quoted(text());
    return apostrophe ? text() : undefined;
  },
});

export const styles = {
  tsv: { ...delimitedBy(TAB), header: () => '' },
  csv: escapingCsv(false),
  jsonl: {
    header: () => '',
    glue: (columns) => [...columns.map((name, i) => `${i === 0 ? '{' : ','}${JSON.stringify(name)}:`), '}\n'],
    quoting: true,
    nullText: 'null',
    delimiter: QUOTE,
    escapeText(bytes, start, end) {
      for (let at = start; at < end; at++) {
        const byte = bytes[at];
        if (byte < SPACE || byte === QUOTE || byte === BACKSLASH)
          return JSON.stringify(bytes.toString('utf8', start, end));
      }
      return undefined;
    },
  },
} satisfies Record<string, Style>;

export type TextFormat = keyof typeof styles;

/** Anyone may write the header `source,target`. So below it, the quotes tell the reader that an apostrophe is ours. */
export const styleOf = (format: TextFormat, columns: Column[]): Style =>
  format === 'csv' && columns[0].name === 'source' && !['component', 'cluster'].includes(columns[2]?.name)
    ? escapingCsv(true)
    : styles[format];
