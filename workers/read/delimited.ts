// Rows of delimited text. Plain rows go through the scanner; any other is judged here, with the same result.
import { APOSTROPHE, HEADER_LINE, SPACE, Spelling, UNJUDGED } from '../assembly/constants.js';
import { kernels, type Range } from '../engine/index.js';
import { isFormula } from '../graph/ids/formula.js';
import { spellingOf, spells } from '../graph/ids/spelling.js';
import type { Collector } from './collector.js';
import type { Fields } from './fields.js';
import type { Joiner } from './join.js';
import { arePooled, columnsOf, type Layout, needsAllFields } from './layout.js';
import { Lines, type Parser } from './lines.js';
import { definePlainRows, defineRows } from './scanner.js';
import { batchSizes, defineSpans } from './spans.js';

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
  return Math.max(headerFields, lastQuoted + 1) - count;
}

/** Judges the rows that the scanner leaves. */
class RowJudge {
  /** The fields that a row needs for its ids, and the columns beyond which its constants are put. */
  private readonly needed: number;
  private readonly usedWidth: number;
  private readonly escapedColumns: number[];
  private readonly arePooled: boolean;

  constructor(
    private readonly lines: Lines,
    private readonly collector: Collector,
    private readonly layout: Layout,
    private readonly joiners: (Joiner | undefined)[],
    private readonly constants: Range[],
  ) {
    const { ids, weight = 0 } = layout;
    this.needed = collector.rules.missingOk
      ? 1
      : Math.max(0, ...columnsOf(ids.filter(({ isShared }) => !isShared))) + 1;
    this.usedWidth = Math.max(...columnsOf(ids), weight) + 1;
    this.escapedColumns = layout.escapedFormulas ? [...new Set(columnsOf(ids))] : [];
    this.arePooled = arePooled(ids);
  }

  judge(): void {
    const { collector, needed } = this;
    const { ids, width, header } = this.layout;
    const { count, filled, delimiter, lines } = this.lines.fields;
    const lacking = lackingFields(this.lines.fields, this.layout);
    const present = delimiter === SPACE ? filled : count;
    let weight: number | undefined;
    if (present < needed) {
      collector.fault(
        `the row has ${present} ${present === 1 ? 'field' : 'fields'}, but its ids need ${needed}`,
        'fields',
      );
    } else if (header && filled > header.length) {
      collector.fault(
        `the row has ${filled} fields, but the header has ${header.length} (is a separator unquoted?)`,
        'fields',
      );
    } else if (header && filled < header.length && needsAllFields(this.layout)) {
      collector.fault(
        `the row has ${filled} of ${header.length} fields, and spaces do not show which is empty (export it as CSV)`,
        'fields',
      );
    } else {
      weight = this.addFields();
    }
    const isValid = collector.endRow();
    collector.noteRecord(isValid, lines, lacking);
    if (!isValid) return;
    if (this.arePooled) dropRepeats(collector.codes, ids.length);
    collector.addRow(ids, weight);
    if (header && ids.some(({ isShared, columns }) => isShared && Math.max(...columns) >= present))
      collector.remark('shortRecord', '');
    const hasBoth = collector.codes[0] !== undefined && collector.codes[1] !== undefined;
    if (!header && width !== undefined && filled !== width && (hasBoth || filled > width))
      collector.remark('ragged', '');
  }

  /** Adds the row's ids, and returns its weight. */
  private addFields(): number | undefined {
    const { lines, joiners } = this;
    const { ids, weight } = this.layout;
    const first = Math.max(lines.fields.count, this.usedWidth);
    for (const [i, { from, to }] of this.constants.entries()) lines.fields.place(first + i, from, to);
    const placed = (column: number): number => (column < 0 ? first + ~column : column);
    for (const column of this.escapedColumns) dropApostrophe(lines.fields, column);
    for (let id = 0; id < ids.length; id++) {
      const { columns } = ids[id];
      for (let part = 0; part < columns.length; part++) lines.addId(placed(columns[part]), joiners[id], part);
    }
    return weight === undefined ? undefined : lines.weight(placed(weight));
  }
}

/** A record has a shared value once, though two of its columns may hold it. The first code is the record's own. */
function dropRepeats(codes: (number | undefined)[], count: number): void {
  for (let i = 2; i < count; i++) {
    const code = codes[i];
    const isSame = (other?: number): boolean =>
      code !== undefined && other !== undefined && Boolean(kernels.isSameName(code, other));
    if (codes.slice(1, i).some(isSame)) codes[i] = undefined;
  }
}

function dropApostrophe({ bytes, starts, ends, count }: Fields, column: number): void {
  if (column < count && bytes[starts[column]] === APOSTROPHE && isFormula(bytes, starts[column], ends[column]))
    starts[column]++;
}

export const parseDelimited: Parser = (collector, layout, input) => {
  const names = repeatable(layout);
  const header = names?.map((name) => Buffer.from(name));
  const { joiners, constants, stored } = defineSpans(layout);
  defineRows(layout, stored, names);
  const { batchBytes, nameBytes } = batchSizes(layout, joiners, input);
  collector.batches.reserve(nameBytes);
  const lines = new Lines(collector, layout, input);
  const rows = new RowJudge(lines, collector, layout, joiners, constants);
  const [{ parsed }, { lineRecords }, { fields }] = [collector, collector.batches, lines];
  let batchEnd = input.from;
  while (lines.more()) {
    if (lines.at >= batchEnd) {
      collector.batches.end();
      batchEnd = Math.min(lines.at + batchBytes, input.to);
    }
    definePlainRows(collector, layout);
    lines.at = kernels.scan(lines.at, batchEnd, lineRecords?.addressOf(parsed.lines) ?? 0);
    lineRecords?.advance(kernels.scannedRows.value);
    parsed.lines += kernels.scannedRows.value;
    if (lines.at >= batchEnd || !lines.read()) continue;
    if (fields.filled === 0) {
      if (fields.count > 1) collector.noteRecord(false, 1, lackingFields(fields, layout));
    } else if (header && repeatsHeader(fields, header)) {
      lineRecords?.note(parsed.lines + fields.lines - 1, UNJUDGED, HEADER_LINE);
    } else {
      rows.judge();
    }
  }
};
