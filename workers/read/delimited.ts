// Rows of delimited text. Plain rows go through the scanner; any other is judged here, with the same result.
import { APOSTROPHE, COLON, HEADER_LINE, RECORD_LINE, SPACE, Spelling } from '../assembly/constants.js';
import { bytesAt, heap, kernels } from '../engine/index.js';
import { isFormula } from '../graph/ids/formula.js';
import { spellingOf, spells } from '../graph/ids/spelling.js';
import type { Collector } from './collector.js';
import type { Fields } from './fields.js';
import { columnsOf, fieldColumns, HIVE_DELIMITER, type Layout, needsAllFields, usedColumns } from './layout.js';
import { Lines, type Parser } from './lines.js';
import { definePlainRows, defineRows } from './scanner.js';
import { Spans } from './spans.js';

/** The header, if a row that repeats it can be told from data. A header of integers cannot. */
const repeatable = ({ header }: Layout): string[] | undefined =>
  header?.some((name) => spellingOf(name) !== Spelling.integer) ? header : undefined;

function repeatsHeader(fields: Fields, header: Buffer[]): boolean {
  const { bytes, starts, ends } = fields;
  // R's header has no field over the row names.
  const shift = fields.filled === header.length - 1 && header[0].length === 0 ? 1 : 0;
  if (fields.filled + shift !== header.length) return false;
  for (let column = 0; column < fields.filled; column++) {
    if (!spells(header[column + shift], bytes, starts[column], ends[column])) return false;
  }
  return true;
}

/** How many fields a row has fewer than its header. Of more, it counts those that can be found from its end. */
function lackingFields({ count, filled, delimiter, quoted, starts, ends }: Fields, { headerFields }: Layout): number {
  if (headerFields === undefined) return 0;
  if (delimiter === SPACE) return Math.max(headerFields - filled, 0);
  const lastQuoted = quoted.findLastIndex((is, column) => is && column < count && ends[column] > starts[column]);
  return Math.max(headerFields, lastQuoted + 1, filled) - count;
}

/** Why a row with so many `present` fields is invalid, if it is. Its ids need `needed`. */
function widthFault({ filled }: Fields, present: number, needed: number, layout: Layout): string | undefined {
  const { length = filled } = layout.header ?? {};
  if (present < needed)
    return `the row has ${present} ${present === 1 ? 'field' : 'fields'}, but its ids need ${needed}`;
  if (filled > length) return `the row has ${filled} fields, but the header has ${length} (is a separator unquoted?)`;
  return filled < length && needsAllFields(layout)
    ? `the row has ${filled} of ${length} fields, and spaces do not show which is empty (export it as CSV)`
    : undefined;
}

/** Gives the function that judges a row which the scanner has left. */
function rowJudge(lines: Lines, collector: Collector, layout: Layout, spans: Spans): () => void {
  const { fields } = lines;
  const { ids, weight, width, header } = layout;
  const used = usedColumns(layout);
  const needed = collector.policy.missingOk ? 1 : Math.max(0, ...columnsOf(ids)) + 1;
  const lastOfFields = Math.max(...fieldColumns(layout.fields.filter(({ type }) => type !== 'label')));
  const escapedColumns = layout.escapedFormulas ? [...new Set(used)] : [];

  /** Adds the row's ids, keeps the spans of its fields, and returns its weight. */
  const addFields = (): number | undefined => {
    const first = Math.max(fields.count, Math.max(...used) + 1);
    for (const [i, { from, to }] of spans.constants.entries()) fields.place(first + i, from, to);
    const placed = (column: number): number => (column < 0 ? first + ~column : column);
    for (const column of escapedColumns)
      if (layout.escapedFormulas === 'all' || fields.quoted[column]) dropApostrophe(fields, column);
    for (let id = 0; id < ids.length; id++) {
      const { columns } = ids[id];
      for (let part = 0; part < columns.length; part++) lines.addId(placed(columns[part]), spans.joiners[id], part);
    }
    for (const [given, at] of spans.byLine) {
      const column = placed(given);
      if (column >= fields.count) continue;
      fields.unescape(column);
      const span = [fields.starts[column], fields.ends[column] - fields.starts[column]];
      heap.words.set(span, (at >> 2) + 2 * (collector.scanned.lines + fields.lines - 1));
    }
    return weight === undefined ? undefined : lines.weight(placed(weight));
  };

  return () => {
    const { count, filled, delimiter } = fields;
    const present = delimiter === SPACE ? filled : count;
    const fault = widthFault(fields, present, needed, layout);
    if (fault) collector.fault(fault, 'fields');
    if (!collector.addRow(fault ? undefined : addFields())) return;
    if (header && lastOfFields >= present) collector.note('shortRecord', '');
    const hasBoth = collector.codes[0] !== undefined && collector.codes[1] !== undefined;
    if (!header && width !== undefined && filled !== width && (hasBoth || filled > width)) collector.note('ragged', '');
  };
}

function dropApostrophe({ bytes, starts, ends, count }: Fields, column: number): void {
  if (column < count && bytes[starts[column]] === APOSTROPHE && isFormula(bytes, starts[column], ends[column]))
    starts[column]++;
}

/** Makes each `::` the delimiter and a space, in place. */
export function replaceColons(bytes: Buffer): Buffer {
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] !== COLON || bytes[at + 1] !== COLON) continue;
    bytes[at++] = HIVE_DELIMITER;
    bytes[at] = SPACE;
  }
  return bytes;
}

export const parseDelimited: Parser = (collector, layout, input) => {
  if (layout.hasColons) replaceColons(bytesAt(input.from, input.to));
  const names = repeatable(layout);
  const header = names?.map((name) => Buffer.from(name));
  const spans = new Spans(collector, layout);
  defineRows(layout, spans.stored, names);
  const { batchBytes, nameBytes } = spans.batchSizes(input);
  collector.batches.reserve(nameBytes);
  const lines = new Lines(collector, layout, input);
  lines.checkBackslashes();
  const judge = rowJudge(lines, collector, layout, spans);
  const { scanned } = collector;
  const { fields } = lines;
  let batchEnd = input.from;
  while (lines.more()) {
    if (lines.at >= batchEnd) {
      collector.batches.end();
      batchEnd = Math.min(lines.at + batchBytes, input.to);
    }
    definePlainRows(collector, layout);
    lines.at = kernels.scan(lines.at, batchEnd, scanned.lines);
    scanned.lines += kernels.scannedRows.value;
    if (lines.at >= batchEnd || !lines.read() || (fields.filled === 0 && fields.count === 1)) continue;
    const isHeader = header !== undefined && repeatsHeader(fields, header);
    collector.lineMark = isHeader ? HEADER_LINE : RECORD_LINE + lackingFields(fields, layout);
    if (!isHeader && (fields.filled > 0 || collector.policy.numbersRows)) judge();
  }
  return spans.fieldScanner();
};
