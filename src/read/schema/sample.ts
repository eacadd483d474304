// The first rows of a text file as strings, for detection to look at.
import { BACKSLASH, SPACE, Spelling } from '../../../workers/assembly/constants.js';
import { spellingOf } from '../../../workers/graph/ids/spelling.js';
import { isRule } from '../../../workers/read/decoration.js';
import { afterBreak, Fields, lineEnd } from '../../../workers/read/fields.js';
import type { Syntax } from '../../../workers/read/layout.js';
import { parseNumber } from '../../../workers/read/weight.js';
import type { ColumnKind } from './schema.js';

export const SAMPLE_ROWS = 64;

/** `missing` is whatever makes a row invalid among integers. */
type FieldKind = 'integer' | 'text' | 'missing';

export interface SampleRow {
  /** Without trailing empty ones. A row with bad quotes has none. */
  fields: string[];
  /** The number of fields with those. */
  count: number;
  quoted: boolean[];
  /** Which fields mark a missing id, among integers at least. */
  marked: boolean[];
  /** What `kindOf` has found so far. */
  kinds: FieldKind[];
  /** The line below it, if that is a rule such as `----,----`. */
  rule?: string;
  /** Where the next row starts: its byte, and the number of lines above it. */
  next: number;
  linesThrough: number;
}

export interface Sample {
  /** Neither blank rows nor comments. */
  rows: SampleRow[];
  /** The last comments before the sample's end, split as if they were rows. */
  comments: SampleRow[];
}

export interface Start {
  body: number;
  linesBefore: number;
}

export function sampleOf(
  head: Buffer,
  syntax: Syntax,
  commentMarks: string,
  { body, linesBefore }: Start = { body: 0, linesBefore: 0 },
  isMark: (field: string) => boolean = () => false,
): Sample {
  const [usual, escaping] = [new Fields(head, syntax), new Fields(head, { ...syntax, escape: BACKSLASH })];
  const sample: Sample = { rows: [], comments: [] };
  let lines = linesBefore;
  for (let at = body; at < head.length && sample.rows.length < SAMPLE_ROWS; ) {
    const isComment = commentMarks.includes(String.fromCharCode(head[usual.contentStart(at)]));
    const decoration = usual.decorationAt(at);
    const end = isComment || decoration ? lineEnd(head, at) : head.length;
    usual.split(at, end);
    // A file that needs --escape is told so by its parser, which must get the right delimiter for that.
    const splitter = usual.flaw && usual.hasBackslashQuote ? escaping : usual;
    if (splitter === escaping) escaping.split(at, end);
    at = isComment || decoration ? afterBreak(head, end) : splitter.next;
    lines += splitter.lines;
    const above = sample.rows.at(-1);
    if (decoration && isRule(decoration) && above?.linesThrough === lines - 1) above.rule = decoration;
    if (decoration || (splitter.filled === 0 && !splitter.flaw)) continue;
    const length = splitter.flaw ? 0 : splitter.filled;
    const fields = Array.from({ length }, (_, column) => splitter.text(column));
    const list = isComment ? sample.comments : sample.rows;
    const count = splitter.flaw || syntax.delimiter === SPACE ? length : splitter.count;
    const marked = fields.map(isMark);
    const quoted = splitter.quoted.slice(0, length);
    list.push({ fields, count, quoted, marked, kinds: [], next: at, linesThrough: lines });
    if (list.length > SAMPLE_ROWS) list.shift();
  }
  return sample;
}

function findKind({ fields, marked }: SampleRow, column: number): FieldKind {
  if (!fields[column] || marked[column]) return 'missing';
  const spelling = spellingOf(fields[column]);
  return spelling === Spelling.text ? 'text' : spelling === Spelling.rounded ? 'missing' : 'integer';
}

export const kindOf = (row: SampleRow, column: number): FieldKind => (row.kinds[column] ??= findKind(row, column));

/** The most frequent number of fields; of several, the one that occurs first. */
export function usualWidth(rows: SampleRow[]): number {
  const counts = new Map<number, number>();
  for (const { fields } of rows) counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [0, 0])[0];
}

export const isNumber = (field: string): boolean => !Number.isNaN(parseNumber(field));

/** Whether a field has a value: it is not empty, and like no mark for a missing one. */
export const hasValue = ({ fields, marked }: SampleRow, column: number): boolean => !!fields[column] && !marked[column];

export function kindOfValues(values: string[]): ColumnKind {
  if (values.length === 0) return undefined;
  if (values.every((value) => spellingOf(value) <= Spelling.respelled)) return 'integer';
  return values.every(isNumber) && values.some((value) => /\D/.test(value)) ? 'fraction' : 'text';
}

export const kindOfColumn = (rows: SampleRow[], column: number): ColumnKind =>
  kindOfValues(rows.filter((row) => hasValue(row, column)).map(({ fields }) => fields[column]));
