// The text formats: what stands between the fields of a row, and how an id is written in one.
import { isFormula } from '../graph/ids/formula.js';
import { isMissingMark } from '../graph/ids/spelling.js';
import { COMMA, CR, LF, QUOTE, SPACE, TAB } from '../read/layout.js';

const BACKSLASH = 92;
const COMMENT_MARKS = [...Buffer.from('#%')];

export interface Style {
  /** The line above the rows. */
  header(columns: string[]): string;
  /** The text before each field, and that after the last. */
  glue(columns: string[]): string[];
  /** Whether text stands in quotes, and so does an integer that a double would round. */
  quoting: boolean;
  /** A text id as it must be written, or nothing if it needs no escaping. assembly/format.ts picks the ids to ask about. */
  escapeText(bytes: Buffer, start: number, end: number): string | undefined;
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

const quotedBeside =
  (delimiter: number): Style['escapeText'] =>
  (bytes, start, end) =>
    needsQuotes(bytes, start, end, delimiter) ? quoted(bytes.toString('utf8', start, end)) : undefined;

/** CSV that leaves formulas as they are. */
export const plainCsv: Style = {
  header: (columns) => `${columns.join(',')}\n`,
  glue: separatedBy(','),
  quoting: false,
  escapeText: quotedBeside(COMMA),
};

export const styles = {
  tsv: {
    header: () => '',
    glue: separatedBy('\t'),
    quoting: false,
    escapeText: quotedBeside(TAB),
  },
  csv: {
    ...plainCsv,
    escapeText(bytes, start, end) {
      const apostrophe = isFormula(bytes, start, end) ? "'" : '';
      if (needsQuotes(bytes, start, end, COMMA)) return quoted(apostrophe + bytes.toString('utf8', start, end));
      return apostrophe ? apostrophe + bytes.toString('utf8', start, end) : undefined;
    },
  },
  jsonl: {
    header: () => '',
    glue: (columns) => [...columns.map((name, i) => `${i === 0 ? '{' : ','}"${name}":`), '}\n'],
    quoting: true,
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
