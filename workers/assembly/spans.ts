// Adds the rows whose fields a scanner has found. A span is the start and the length of a field. A scanner finds those
// of a run of rows, and then each column is read in a loop of its own, which is faster than row by row.
import { addRow, firstIds, rows, secondIds, setRows, weights } from './batch';
import { RUN_ROWS, UNJUDGED } from './constants';
import { plainJoinedCode } from './join';
import { packedCodes, plainCode } from './names';
import { attributeWeight, plainWeight } from './weight';

/** The bytes of a column's spans. */
export const COLUMN_BYTES: usize = 8 * RUN_ROWS;
/** The start of each row of the run, and then that of the next. */
export const ROW_STARTS = memory.data(4 * (RUN_ROWS + 1), 16);
const RUN_WEIGHTS = memory.data(8 * RUN_ROWS, 16);

/** The spans of the columns that are read, in ascending order. */
export let spans: usize = 0;
/** Each id has two words here: the address of its spans, and its recipe if it is joined. */
export let ids: usize = 0;
export let idsEnd: usize = 0;
/** The address of the weight's spans, or 0. */
export let weightSpans: usize = 0;
/** The entry of the weight's key, if the rest of the row from the weight's column on is a dictionary. */
export let attribute: usize = 0;
/** Each column of a field has two words here: the address of its spans, and that of its spans by line. */
export let keptSpans: usize = 0;
export let keptSpansEnd: usize = 0;

export function setSpan(span: usize, start: usize, end: usize): void {
  store<u32>(span, <u32>start);
  store<u32>(span, <u32>(end - start), 4);
}

function idCode(id: usize, row: u32): i32 {
  const recipe = <usize>load<u32>(id, 4);
  if (recipe !== 0) return plainJoinedCode(recipe, row);
  const span = <usize>load<u32>(id) + 8 * row;
  return inline.always(plainCode(load<u32>(span), load<u32>(span) + load<u32>(span, 4)));
}

/** Adds a row unless one of its ids needs a judgement. Returns whether it did. */
function addIds(row: u32, weight: f64): bool {
  const first = inline.always(idCode(ids, row));
  if (first === UNJUDGED) return false;
  const second = idsEnd === ids + 8 ? first : inline.always(idCode(ids + 8, row));
  if (second === UNJUDGED) return false;
  inline.always(addRow(first, second, weight));
  return true;
}

/** Returns the first row whose weight needs a judgement, or `count`. */
function readWeights(count: u32): u32 {
  const first = weightSpans;
  const key = attribute;
  for (let row: u32 = 0; row < count; row++) {
    let weight = f64.POSITIVE_INFINITY;
    if (first !== 0) {
      const start = <usize>load<u32>(first + 8 * row);
      const end = start + load<u32>(first + 8 * row, 4);
      weight = key === 0 ? inline.always(plainWeight(start, end)) : attributeWeight(key, start, end);
    }
    if (Number.isNaN(weight)) return row;
    store<f64>(8 * row, weight, RUN_WEIGHTS);
  }
  return count;
}

/** Adds the first rows as far as their ids are packed text, and returns their number. */
function addPackedRows(count: u32): u32 {
  const second = idsEnd - 8;
  if ((load<u32>(ids, 4) | load<u32>(second, 4)) !== 0) return 0;
  const firsts = packedCodes(load<u32>(ids), count, firstIds + 4 * rows);
  const both = second === ids ? firsts : packedCodes(load<u32>(second), firsts, secondIds + 4 * rows);
  if (both > 0) memory.copy(weights + 8 * rows, RUN_WEIGHTS, 8 * both);
  setRows(rows + both);
  return both;
}

/** Adds the rows of a run, which starts on this line, up to the first that needs a judgement. Returns their number. */
export function addRun(count: u32, line: u32): u32 {
  const weighted = readWeights(count);
  let row = addPackedRows(weighted);
  while (row < weighted && inline.always(addIds(row, load<f64>(8 * row, RUN_WEIGHTS)))) row++;
  for (let kept = keptSpans; kept < keptSpansEnd; kept += 8)
    memory.copy(load<u32>(kept, 4) + 8 * line, load<u32>(kept), 8 * row);
  return row;
}
