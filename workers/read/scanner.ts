// Tells the scanner of assembly/scan.ts how the rows of a chunk are laid out, and which of them are plain.
import {
  BACKTICK,
  BYTE_ORDER_MARK_START,
  COMMA,
  OPENING_BRACKET,
  QUOTE,
  RowStart,
  SPACE,
} from '../assembly/constants.js';
import { bytesAt, configure, kernels, putText, putWords, take } from '../engine/index.js';
import type { Collector } from './collector.js';
import { isJoined, type Layout, needsAllFields, usedColumns } from './layout.js';

const NO_BYTE = -1;
const ANY_WIDTH = 2 ** 30;

/** The address of a `RowStart` for each byte value. */
function rowStartsOf({ delimiter, comments, tags, decoration, hasBorder }: Layout): number {
  const at = take(256);
  const starts = bytesAt(at, at + 256).fill(RowStart.never);
  if (tags) for (const byte of Buffer.from(tags)) starts[byte] = RowStart.alone;
  else starts.fill(decoration === 'rules' ? RowStart.unlessDecoration : RowStart.always, SPACE + 1);
  if (decoration) starts[OPENING_BRACKET] = RowStart.unlessDecoration;
  for (const byte of [...Buffer.from(comments), delimiter, BYTE_ORDER_MARK_START, BACKTICK])
    starts[byte] = RowStart.never;
  if (hasBorder) starts[delimiter] = RowStart.unlessDecoration;
  return at;
}

/** `stored` are the columns that are read. `header` is given if a row may repeat it. */
export function defineRows(layout: Layout, stored: number[], header: string[] = []): void {
  const { ids, attribute } = layout;
  const arePlain = ids.length === 2 && !attribute && !ids.some(isJoined);
  // R's header has no field over the row names, so in a repeat of it the names stand one column early.
  const names = header.slice(stored[0], stored[0] + (header[0] === '' ? 2 : 1));
  configure({
    columns: putWords([...stored.map((column) => Math.min(column, ANY_WIDTH)), -1]),
    startsWithIds: arePlain && usedColumns(layout).every((column, i) => column === i),
    plainStarts: rowStartsOf(layout),
    delimiter: layout.delimiter,
    quote: layout.plainQuotes ? NO_BYTE : QUOTE,
    escaper: layout.escape ?? 0,
    headerNames: putWords(names.map(putText)),
    headerNameCount: names.length,
  });
}

/** Tells the scanner which rows need no judgement, given what the chunk has shown so far. */
export function definePlainRows(collector: Collector, layout: Layout): void {
  const { delimiter, width, header } = layout;
  const { ragged, groupedWeight } = collector.scanned.seen;
  const checkedWidth = ragged ? undefined : width;
  const exact = collector.policy.keepsLines ? layout.headerFields : undefined;
  kernels.setWidths(header && !needsAllFields(layout) ? 0 : (checkedWidth ?? 0), checkedWidth ?? ANY_WIDTH, exact ?? 0);
  kernels.allowCommas(delimiter !== COMMA, groupedWeight !== undefined);
  collector.allowSpellings();
}
