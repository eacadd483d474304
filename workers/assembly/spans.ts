// Adds the rows whose fields a scanner has found. A span is the start and the length of a field. A scanner finds those
// of a run of rows, and then each column is read in a loop of its own, which is faster than row by row.
import { addRow, noteLastRecord, rows, setRows, sources, targets, weights } from './batch';
import { RUN_ROWS, UNJUDGED } from './constants';
import { lacksSharedValue, plainJoinedCode } from './join';
import { isSameName, plainCode, uuidCodes } from './names';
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
/** Whether two shared values of a row may be one. */
export let arePooled = false;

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

function isTargetFrom(firstRow: u32, name: i32): bool {
  for (let row = firstRow; row < rows; row++) if (isSameName(load<i32>(targets + 4 * row), name)) return true;
  return false;
}

/** Pairs the first id with each of the others, unless one needs a judgement. Returns whether it did. */
function addIds(row: u32, weight: f64): bool {
  const before = rows;
  const first = inline.always(idCode(ids, row));
  if (first === UNJUDGED) return false;
  for (let id = ids + 8; id < idsEnd; id += 8) {
    if (inline.always(lacksSharedValue(load<u32>(id, 4), row))) continue;
    const other = inline.always(idCode(id, row));
    if (other === UNJUDGED) {
      setRows(before);
      return false;
    }
    if (!arePooled || !isTargetFrom(before, other)) inline.always(addRow(first, other, weight));
  }
  if (rows === before) addRow(first, first, f64.NaN);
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

/** Adds the first rows as far as they are edges between two UUIDs, and returns their number. */
function addUuidRows(count: u32): u32 {
  if (idsEnd !== ids + 16 || (load<u32>(ids, 4) | load<u32>(ids, 12)) !== 0) return 0;
  const firsts = uuidCodes(load<u32>(ids), count, sources + 4 * rows);
  const both = uuidCodes(load<u32>(ids, 8), firsts, targets + 4 * rows);
  if (both > 0) memory.copy(weights + 8 * rows, RUN_WEIGHTS, 8 * both);
  setRows(rows + both);
  return both;
}

/**
 * Adds the rows of a run up to the first that needs a judgement, and returns their number. Notes their records from
 * `lineRecords` on, unless that is 0.
 */
export function addRun(count: u32, lineRecords: usize): u32 {
  const weighted = readWeights(count);
  let row = lineRecords === 0 ? addUuidRows(weighted) : 0;
  for (; row < weighted && inline.always(addIds(row, load<f64>(8 * row, RUN_WEIGHTS))); row++)
    if (lineRecords !== 0) noteLastRecord(lineRecords + 8 * row);
  return row;
}
