// A table with rules, as SQL clients and Markdown write it.
import { PIPE } from '../../../workers/assembly/constants.js';
import { isDecoration, isRule } from '../../../workers/read/decoration.js';
import type { Syntax } from '../../../workers/read/layout.js';
import { isNumber, type SampleRow, usualWidth } from './sample.js';

/** Enough for the titles, a header and its rule. */
const FIRST_LINES = 12;
const CHECKED_BYTES = 2 ** 15;

const cellsOf = (rule: string): number => rule.match(/[-=]+/g)?.length ?? 0;

/** Without lines between its columns, a client underlines each name in its whole length. */
function underlines(rule: string, header: string, separator: string): boolean {
  const [strokes, names] = [rule, header].map((line) => line.trim().split(separator));
  return strokes.length !== names.length || strokes.every((stroke, i) => stroke.length >= names[i].trim().length);
}

/** What the first rule says about the syntax, unless rows stand above it. That of one column shows no delimiter. */
export function ruledSyntax(head: Buffer): Partial<Syntax> | undefined {
  const lines = head.toString('utf8', 0, CHECKED_BYTES).split(/[\r\n]+/, FIRST_LINES);
  const at = lines.findIndex(isRule);
  if (at < 0) return undefined;
  const rule = lines[at].trim();
  const separator = /[|+]/.test(rule) ? '|' : (/[,;\t]/.exec(rule) ?? / /.exec(rule))?.[0];
  if (!separator) return { decoration: 'rules' };
  const widthOf = (line: string): number => line.trim().split(separator === ' ' ? / +/ : separator).length;
  const others = lines.filter((line) => line.trim() && !isDecoration(line, 'rules'));
  // A box around a title, or a row of signs, says nothing of the rows.
  if (2 * others.filter((line) => widthOf(line) > 1).length <= others.length) return undefined;
  if (lines.slice(0, Math.max(at - 1, 0)).some((line) => widthOf(line) === widthOf(lines[at - 1]) && widthOf(line) > 1))
    return undefined;
  if (/[,;\t]/.test(separator) && at > 0 && !underlines(rule, lines[at - 1], separator)) return undefined;
  const delimiter = separator.charCodeAt(0);
  // Those who draw lines between the columns put no quotes around their values.
  return { delimiter, decoration: 'rules', hasBorder: /^[|+]/.test(rule), plainQuotes: delimiter === PIPE };
}

/** Where only spaces line up the columns: the first line that has a space within a column, as the rule above marks those. */
export function lineWithSpacedCell(head: Buffer): number | undefined {
  const lines = head.toString('utf8', 0, CHECKED_BYTES).split(/\r\n?|\n/);
  const at = lines.findIndex(isRule);
  const rule = lines[at].trimEnd();
  const isAligned = (line: string): boolean => [...rule].every((sign, i) => sign !== ' ' || (line[i] ?? ' ') === ' ');
  const cellsIn = (line: string): string[] =>
    [...rule.matchAll(/\S+/g)].map(({ 0: stroke, index }) => line.slice(index, index + stroke.length).trim());
  const isSpaced = (line: string): boolean =>
    !isDecoration(line, 'rules') &&
    !/^\s*[#%]|"/.test(line) &&
    isAligned(line) &&
    cellsIn(line).some((cell) => cell.includes(' '));
  const line = lines.findIndex((text, i) => i > at && isSpaced(text));
  return line < 0 ? undefined : line + 1;
}

/** Whether a rule makes the row above it a header. In a grid, the rows below have the same rule. */
export function isUnderlined({ rule, fields }: SampleRow, below: SampleRow[]): boolean {
  if (!rule || fields.some(isNumber) || (below.length > 1 && below[0].rule === rule)) return false;
  return Math.min(cellsOf(rule), fields.length) >= usualWidth(below) && fields.length <= cellsOf(rule);
}
