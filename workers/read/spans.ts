// Tells assembly/spans.ts how the fields that a scanner finds make the ids and the weight of a row.
import { RUN_ROWS } from '../assembly/constants.js';
import { configure, heap, putText, putWords, type Range, take } from '../engine/index.js';
import { NAME_BYTES } from './batches.js';
import { ESCAPED_BYTES, type Joiner, joinersOf } from './join.js';
import { arePooled, columnsOf, type Layout } from './layout.js';

/** The rows of this much input make a batch, which stays in a core's own cache. */
const BATCH_BYTES = 2 ** 17;
/** A batch is smaller if prefixes and constants could otherwise add more than this to its names. */
const MOST_ADDED_BYTES = 2 ** 23;

/** As assembly/spans.ts has them. */
const COLUMN_BYTES = 8 * RUN_ROWS;

export interface Spans {
  joiners: (Joiner | undefined)[];
  /** Where the layout's constants are on the heap. */
  constants: Range[];
  /** The columns that are read, in ascending order, the address of each one's spans, and the end of them all. */
  stored: number[];
  spanOf(column: number): number;
  end: number;
}

export function defineSpans(layout: Layout): Spans {
  const { ids, weight, attribute } = layout;
  const constants = (layout.constants ?? []).map((text) => {
    const from = putText(text) + 8;
    return { from, to: from + Buffer.byteLength(text) };
  });
  const joiners = joinersOf(ids);
  const used = [...columnsOf(ids), weight ?? -1];
  const stored = [...new Set(used.filter((column) => column >= 0))].sort((a, b) => a - b);
  const spans = take(COLUMN_BYTES * (stored.length + constants.length));
  const spanOf = (column: number): number =>
    spans + COLUMN_BYTES * (column < 0 ? stored.length + ~column : stored.indexOf(column));
  for (const [i, { from, to }] of constants.entries())
    for (let row = 0; row < RUN_ROWS; row++) heap.words.set([from, to - from], (spanOf(~i) >> 2) + 2 * row);
  const list = putWords(
    ids.flatMap(({ columns }, i) => [spanOf(columns[0]), joiners[i]?.recipeFor(columns.map(spanOf)) ?? 0]),
  );
  const weightSpans = weight === undefined ? 0 : spanOf(weight);
  configure({ spans, ids: list, idsEnd: list + 8 * ids.length, weightSpans, arePooled: arePooled(ids) });
  configure({ attribute: attribute ? putText(`'${attribute}': `) : 0 });
  return { joiners, constants, stored, spanOf, end: spans + COLUMN_BYTES * stored.length };
}

/** How many bytes of input a batch takes, and the most that its names then take. */
export function batchSizes(
  layout: Layout,
  joiners: (Joiner | undefined)[],
  input: Range,
): { batchBytes: number; nameBytes: number } {
  const { ids, constants = [] } = layout;
  const columns = columnsOf(ids);
  let added = 0;
  for (const joiner of joiners) added += joiner?.fixedBytes ?? NAME_BYTES;
  for (const column of columns) if (column < 0) added += ESCAPED_BYTES * Buffer.byteLength(constants[~column]);
  const batchBytes = Math.min(BATCH_BYTES, Math.ceil((2 * MOST_ADDED_BYTES) / added));
  // A row takes two bytes or more, and a field may be in each id.
  const uses = Math.max(...columns.map((column) => columns.filter((other) => other === column).length));
  const length = input.to - input.from;
  const rows = Math.ceil(Math.min(batchBytes, length) / 2) + 1;
  return { batchBytes, nameBytes: added * rows + ESCAPED_BYTES * uses * length };
}
