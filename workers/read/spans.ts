// Tells assembly/spans.ts how the fields that a scanner finds make the ids and the weight of a row.
import { configure, putText, putWords, type Range } from '../engine/index.js';
import { NAME_BYTES } from './batches.js';
import { ESCAPED_BYTES, type Joiner, joinersOf } from './join.js';
import { arePooled, columnsOf, type Layout } from './layout.js';

/** The rows of this much input make a batch, which stays in a core's own cache. */
const BATCH_BYTES = 2 ** 17;
/** A batch is smaller if prefixes and constants could otherwise add more than this to its names. */
const MOST_ADDED_BYTES = 2 ** 23;

export interface Spans {
  joiners: (Joiner | undefined)[];
  /** Where the layout's constants are on the heap. */
  constants: Range[];
  /** The columns that are read, in ascending order, and the address of the first one's span. */
  stored: number[];
  at: number;
}

export function defineSpans(layout: Layout): Spans {
  const { ids, weight } = layout;
  const constants = (layout.constants ?? []).map((text) => {
    const from = putText(text) + 8;
    return { from, to: from + Buffer.byteLength(text) };
  });
  const joiners = joinersOf(ids);
  const used = [...columnsOf(ids), weight ?? -1];
  const stored = [...new Set(used.filter((column) => column >= 0))].sort((a, b) => a - b);
  const spans = putWords([...stored.flatMap(() => [0, 0]), ...constants.flatMap(({ from, to }) => [from, to - from])]);
  const spanOf = (column: number): number =>
    spans + 8 * (column < 0 ? stored.length + ~column : stored.indexOf(column));
  const list = putWords(
    ids.flatMap(({ columns }, i) => [spanOf(columns[0]), joiners[i]?.recipeFor(columns.map(spanOf)) ?? 0]),
  );
  const weightSpan = weight === undefined ? 0 : spanOf(weight);
  configure({ spans, ids: list, idsEnd: list + 8 * ids.length, weightSpan, arePooled: arePooled(ids) });
  return { joiners, constants, stored, at: spans };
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
