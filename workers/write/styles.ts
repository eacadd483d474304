// The text formats: what stands between the fields of a row, and how an id is written in one.
import { isFormula } from '../ids/formula.js';
import { isMissingMark } from '../ids/spelling.js';
import { CR, LF, QUOTE, SPACE, TAB } from '../read/layout.js';

const COMMA = 44;
const BACKSLASH = 92;
const COMMENT_MARKS = [...Buffer.from('#%')];
const SAFE_DIGITS = 15;

export interface Style {
  /** The line above the rows. */
  header(columns: string[]): string;
  /** The text before each field, and that after the last. */
  glue(columns: string[]): string[];
  /** What stands on both sides of a text id that needs no escaping. */
  wrap: string;
  /** A text id as it must be written, or nothing if it needs no escaping. */
  escapeText(bytes: Buffer, start: number, end: number): string | undefined;
  escapeInteger?(bytes: Buffer, start: number, end: number): string | undefined;
}

/** True if our reader would not give the id back as it is, unless it is quoted. */
function needsQuotes(bytes: Buffer, start: number, end: number, delimiter: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte <= COMMA && (byte === delimiter || byte === QUOTE || byte === TAB || byte === LF || byte === CR))
      return true;
  }
  const first = bytes[start];
  const isByteOrderMark = first === 0xef && bytes[start + 1] === 0xbb && bytes[start + 2] === 0xbf;
  const isPadded = first === SPACE || bytes[end - 1] === SPACE;
  return isPadded || isByteOrderMark || COMMENT_MARKS.includes(first) || isMissingMark(bytes, start, end);
}

const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;

const separatedBy = (delimiter: string) => (columns: string[]) => [
  ...columns.map((_, i) => (i === 0 ? '' : delimiter)),
  '\n',
];

export const styles = {
  tsv: {
    header: () => '',
    glue: separatedBy('\t'),
    wrap: '',
    escapeText: (bytes, start, end) =>
      needsQuotes(bytes, start, end, TAB) ? quoted(bytes.toString('utf8', start, end)) : undefined,
  },
  csv: {
    header: (columns) => `${columns.join(',')}\n`,
    glue: separatedBy(','),
    wrap: '',
    escapeText(bytes, start, end) {
      const apostrophe = isFormula(bytes, start, end) ? "'" : '';
      if (needsQuotes(bytes, start, end, COMMA)) return quoted(apostrophe + bytes.toString('utf8', start, end));
      return apostrophe ? apostrophe + bytes.toString('utf8', start, end) : undefined;
    },
  },
  jsonl: {
    header: () => '',
    glue: (columns) => [...columns.map((name, i) => `${i === 0 ? '{' : ','}"${name}":`), '}\n'],
    wrap: '"',
    escapeText(bytes, start, end) {
      for (let at = start; at < end; at++) {
        const byte = bytes[at];
        if (byte < SPACE || byte === QUOTE || byte === BACKSLASH)
          return JSON.stringify(bytes.toString('utf8', start, end));
      }
      return undefined;
    },
    escapeInteger(bytes, start, end) {
      if (end - start <= SAFE_DIGITS) return undefined;
      const digits = bytes.toString('latin1', start, end);
      return Number.isSafeInteger(Number(digits)) ? undefined : `"${digits}"`;
    },
  },
} satisfies Record<string, Style>;

export type TextFormat = keyof typeof styles;
