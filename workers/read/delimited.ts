// Rows of delimited text. Plain rows go through the scanner; any other is judged here, with the same result.
import type { Range } from '../arrays.js';
import { bytesAt, putText, putWords, take } from '../engine/heap.js';
import { kernels } from '../engine/kernels.js';
import { APOSTROPHE, isFormula } from '../ids/formula.js';
import { Spelling, spellingOf, spells } from '../ids/spelling.js';
import type { Collector } from './collector.js';
import type { Fields } from './fields.js';
import { COMMA, type Layout, SPACE } from './layout.js';
import { Lines, type Parser } from './lines.js';

const BYTE_ORDER_MARK_START = 0xef;
const ANY_WIDTH = 2 ** 30;
const NO_COLUMN = -1;
/** A plain row may start with such a byte: never, always, or if it is a field by itself. */
const [NEVER, ALWAYS, ALONE] = [0, 1, 2];
/** The rows of this much input make a batch, which stays in a core's own cache. */
const BATCH_BYTES = 2 ** 17;

/** The header, if a row that repeats it can be told from data. A header of integers cannot. */
const repeatable = ({ header }: Layout): string[] | undefined =>
  header?.some((name) => spellingOf(name) !== Spelling.integer) ? header : undefined;

function defineSyntax({ delimiter, comments, tags, plainQuotes, source }: Layout, header: string[] = []): void {
  const at = take(256);
  const starts = bytesAt(at, at + 256).fill(NEVER);
  if (tags) for (const byte of Buffer.from(tags)) starts[byte] = ALONE;
  else starts.fill(ALWAYS, SPACE + 1);
  for (const byte of [...Buffer.from(comments), delimiter, BYTE_ORDER_MARK_START]) starts[byte] = NEVER;
  kernels.setSyntax(at, delimiter, !plainQuotes);
  // R's header has no field over the row names, so in a repeat of it the names stand one column early.
  const names = header.slice(source, source + (header[0] === '' ? 2 : 1));
  kernels.setHeaderNames(putWords(names.map(putText)), names.length);
}

/** Tells the scanner which rows need no judgement, given what the chunk has shown so far. */
function definePlainRows(collector: Collector, layout: Layout): void {
  const { delimiter, source, target = NO_COLUMN, weight = NO_COLUMN, width, header } = layout;
  const { ragged, groupedWeight } = collector.parsed.remarks;
  const checkedWidth = ragged ? undefined : width;
  kernels.setColumns(source, target, weight, header ? 0 : (checkedWidth ?? 0), checkedWidth ?? ANY_WIDTH);
  kernels.allowCommas(delimiter !== COMMA, groupedWeight !== undefined);
  collector.allowSpellings();
}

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

function addId(lines: Lines, column: number, escapedFormulas = false): void {
  const { bytes, starts, ends } = lines.fields;
  const escaped = escapedFormulas && bytes[starts[column]] === APOSTROPHE;
  if (escaped && isFormula(bytes, starts[column], ends[column])) starts[column]++;
  lines.addId(column);
}

/** Puts the constants behind the row's fields, and returns the layout with their columns there. */
function withConstants(fields: Fields, layout: Layout, constants: Range[]): Layout {
  const { source, target, weight } = layout;
  const first = Math.max(fields.count, source + 1, (target ?? 0) + 1, (weight ?? 0) + 1);
  for (const [i, { from, to }] of constants.entries()) fields.place(first + i, from, to);
  const placed = <C extends number | undefined>(column: C) =>
    column !== undefined && column < 0 ? first + ~column : column;
  return { ...layout, source: placed(source), target: placed(target), weight: placed(weight) };
}

function judgeRow(lines: Lines, collector: Collector, stored: Layout, constants?: Range[]): void {
  const { count, filled, delimiter } = lines.fields;
  const needed = collector.rules.missingOk ? 1 : Math.max(stored.source, stored.target ?? 0) + 1;
  const present = delimiter === SPACE ? filled : count;
  const layout = constants ? withConstants(lines.fields, stored, constants) : stored;
  const { source, target, weight: weightColumn, width, header, escapedFormulas } = layout;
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
  } else {
    addId(lines, source, escapedFormulas);
    if (target !== undefined) addId(lines, target, escapedFormulas);
    if (weightColumn !== undefined) weight = lines.weight(weightColumn);
  }
  if (!collector.endRow()) return;
  if (target === undefined) collector.addLoner(collector.keys[0]);
  else collector.addEdge(collector.keys[0], collector.keys[1], weight);
  const hasBoth = collector.keys[0] !== undefined && collector.keys[1] !== undefined;
  if (!header && width !== undefined && filled !== width && (hasBoth || filled > width)) collector.remark('ragged', '');
}

export const parseDelimited: Parser = (collector, layout, input) => {
  const names = repeatable(layout);
  const header = names?.map((name) => Buffer.from(name));
  defineSyntax(layout, names);
  const constants = layout.constants?.map((text) => {
    const from = putText(text) + 8;
    return { from, to: from + Buffer.byteLength(text) };
  });
  const lines = new Lines(collector, layout, input);
  let batchEnd = input.from;
  while (lines.more()) {
    if (lines.at >= batchEnd) {
      collector.batches.end();
      batchEnd = Math.min(lines.at + BATCH_BYTES, input.to);
    }
    definePlainRows(collector, layout);
    const before = kernels.batchRows();
    if (!constants) lines.at = kernels.scan(lines.at, batchEnd);
    collector.parsed.lines += kernels.batchRows() - before;
    if (lines.at >= batchEnd || !lines.read() || lines.fields.filled === 0) continue;
    if (!header || !repeatsHeader(lines.fields, header)) judgeRow(lines, collector, layout, constants);
  }
};
