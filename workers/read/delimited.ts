// Rows of delimited text. Plain rows go through the scanner; any other is judged here, with the same result.
import { APOSTROPHE, isFormula } from '../ids/formula.js';
import { spells } from '../ids/spelling.js';
import type { Collector } from './collector.js';
import type { Fields } from './fields.js';
import { type Layout, SPACE } from './layout.js';
import { Lines, type Parser } from './lines.js';
import { KEYS_END, PLAIN_STARTS, scanner } from './scanner.js';

const BYTE_ORDER_MARK_START = 0xef;
const ANY_WIDTH = 2 ** 30;

/** Tells the scanner which rows need no judgement, given what the chunk has shown so far. */
function definePlainRows({ regions, parsed }: Collector, layout: Layout, target: number): void {
  const { delimiter, source, width, header, comments, tags } = layout;
  const plainStarts = regions.bytes.subarray(PLAIN_STARTS, PLAIN_STARTS + 256).fill(0);
  if (tags) for (const byte of Buffer.from(tags)) plainStarts[byte] = 1;
  else plainStarts.fill(1, SPACE + 1);
  for (const byte of [...Buffer.from(comments), delimiter, BYTE_ORDER_MARK_START]) plainStarts[byte] = 0;

  const checkedWidth = parsed.remarks.ragged ? undefined : width;
  const fewest = header ? 0 : (checkedWidth ?? 0);
  scanner.setColumns(delimiter, source, target, fewest, checkedWidth ?? ANY_WIDTH);
  if (parsed.remarks.text) {
    const name = Buffer.from(header?.[source] ?? '');
    scanner.allowText(Buffer.concat([name], 4).readInt32LE(), name.length);
  }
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

function judgeRow(lines: Lines, collector: Collector, layout: Layout): void {
  const { source, target, weight: weightColumn, width, header, escapedFormulas } = layout;
  const { count, filled, delimiter } = lines.fields;
  const needed = Math.max(source, target ?? 0) + 1;
  const present = delimiter === SPACE ? filled : count;
  let weight: number | undefined;
  if (present < needed) {
    collector.fault(`the row has ${present} ${present === 1 ? 'field' : 'fields'}, but its ids need ${needed}`);
  } else if (header && filled > header.length) {
    collector.fault(`the row has ${filled} fields, but the header has ${header.length} (is a separator unquoted?)`);
  } else {
    addId(lines, source, escapedFormulas);
    if (target !== undefined) addId(lines, target, escapedFormulas);
    if (weightColumn !== undefined) weight = lines.weight(weightColumn);
  }
  if (!collector.endRow()) return;
  if (target === undefined) collector.addLoner(collector.keys[0]);
  else collector.addEdge(collector.keys[0], collector.keys[1], weight);
  if (!header && width !== undefined && filled !== width) collector.remark('ragged', '');
}

export const parseDelimited: Parser = (collector, layout, end) => {
  const { parsed, regions } = collector;
  const lines = new Lines(collector, layout, end);
  const header = layout.header?.map((name) => Buffer.from(name));
  const scanTarget = layout.weight === undefined && !collector.suspectEncoding ? layout.target : undefined;
  let defined = -1;
  while (lines.more()) {
    if (scanTarget !== undefined) {
      const shown = (parsed.remarks.text ? 1 : 0) + (parsed.remarks.ragged ? 1 : 0);
      if (shown > defined) definePlainRows(collector, layout, scanTarget);
      defined = shown;
      const before = regions.words[KEYS_END];
      lines.at = scanner.scan(lines.at, end);
      parsed.lines += (regions.words[KEYS_END] - before) / 8;
      if (lines.at >= end) break;
    }
    if (!lines.read() || lines.fields.filled === 0) continue;
    if (!header || !repeatsHeader(lines.fields, header)) judgeRow(lines, collector, layout);
  }
};
