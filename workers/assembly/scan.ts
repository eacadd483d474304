// The fast path for delimited text: adds plain rows to the batch, and stops at the first row that needs a
// judgement. read/delimited.ts takes that row and calls back in. The input ends in a line break.
import { noteLastRecord, rows, setRows, sources, targets, weights } from './batch';
import { afterBreak, DOT, findStop, LOWER_CASE, MINUS, PLUS, ZERO } from './bytes';
import { APOSTROPHE, BACKSLASH, COLON, CR, EQUALS, OPENING_BRACKET, QUOTE, RowStart, SPACE } from './constants';
import { digitsEnd, digitsValue, nonDigits, SAFE_DIGITS, shortValue } from './digits';
import { BYTES, isAmong } from './entry';
import { integerMarks } from './marks';
import { codeLimit, declared, integerCode } from './names';
import { addIds, spans, weightSpan } from './spans';
import { attributeWeight, plainWeight, shortFraction } from './weight';

/** After so many rows in a run that are not such integers, the scan stops trying for them. */
const MOST_TRIES = 8;
const LETTER_R: u32 = 114;
/** The letters `Comp`, as they are loaded. */
const COMP: u32 = 0x706d6f43;

/** The address of a `RowStart` for each byte value. */
export let plainStarts: usize = 0;
export let delimiter: u32 = 0;
export let quote: u32 = 0;
/** The byte that escapes a quote inside quotes, or 0. */
export let escaper: u32 = 0;
/** The columns that are read, in ascending order and then -1. */
export let columns: usize = 0;
/** The entry of the weight's key, if the rest of the row from the weight's column on is a dictionary. */
export let attribute: usize = 0;
/** Whether the columns are two plain ids and perhaps the weight. */
export let startsWithIds = false;
let fewestFields = 0;
let mostFields = 0;
let exactFields = 0;
/** A row whose first wanted field is the entry of one of these cells may repeat the header. */
export let headerNames: usize = 0;
export let headerNameCount: u32 = 0;
/** The rows that the last `scan` took. A record with several shared values is more than one row of the batch. */
export let scannedRows: u32 = 0;

/** The first two count a row without its empty fields at the end. `exact` counts all, unless it is 0. */
export function setWidths(fewest: i32, most: i32, exact: i32): void {
  fewestFields = fewest;
  mostFields = most;
  exactFields = exact;
}

function skipSpaces(from: usize): usize {
  let at = from;
  while (load<u8>(at) === SPACE) at++;
  return at;
}

/** Where the quoted text from `start` on stops, or 0 if it needs a judgement: for an escape that is wanted, or doubtful. */
function closingQuote(start: usize, isWanted: bool): usize {
  let at = start - 2;
  do {
    const next = findStop(at + 2, QUOTE);
    at = escaper === 0 ? next : min(next, findStop(at + 2, escaper));
    if (at === next && load<u8>(at - 1) === BACKSLASH && escaper === 0) return 0;
    if (at === next && load<u16>(at) !== QUOTE * 0x101) return at;
  } while (!isWanted && load<u8>(at, 1) >= SPACE);
  return 0;
}

/** Whether a row starts as a rule does, or as `(4 rows)`, `4 rows selected` or `Completion time` do. */
function mayBeDecoration(at: usize): bool {
  const first = <u32>load<u8>(at);
  const digits = at + <usize>(first === OPENING_BRACKET);
  const after = digitsEnd(digits, digits + SAFE_DIGITS);
  if (after > digits)
    return load<u8>(after) === SPACE && (digits > at || (load<u8>(after, 1) | LOWER_CASE) === LETTER_R);
  if (first === MINUS) return <u32>load<u8>(at, 1) - ZERO > 9;
  return first === PLUS || first === EQUALS || first === COLON || load<u32>(at) === COMP;
}

/** Adds a row that lies on one line. Returns the next row, or 0 if this one is not plain. */
function scanRow(row: usize): usize {
  let at = inline.always(skipSpaces(row));
  const rule = load<u8>(plainStarts + load<u8>(at));
  if (rule === RowStart.never || (rule === RowStart.alone && load<u8>(at, 1) !== delimiter)) return 0;
  if (rule === RowStart.unlessDecoration) {
    // A row starts with the delimiter only in a table with a border.
    if (load<u8>(at) === delimiter) at = skipSpaces(at + 1);
    if (mayBeDecoration(at)) return 0;
  }
  let wanted = columns;
  let span = spans;
  let filled = 0;
  let column = 0;
  for (; ; column++) {
    const isWanted = column === load<i32>(wanted);
    let start = at;
    let end = at;
    if (load<u8>(at) === quote) {
      end = inline.always(findStop(++start, QUOTE));
      if (load<u8>(end, 1) === QUOTE || load<u8>(end - 1) === BACKSLASH || escaper !== 0) {
        end = closingQuote(start, isWanted);
        if (end === 0) return 0;
      }
      if (load<u8>(end) !== QUOTE) return 0;
      at = end + 1;
    } else {
      end = inline.always(findStop(start, delimiter));
      at = end;
      while (isWanted && load<u8>(end - 1) === SPACE && end > start) end--;
    }
    if (isWanted) {
      // It may be an escaped formula.
      if (load<u8>(start) === APOSTROPHE) return 0;
      store<u32>(span, <u32>start);
      store<u32>(span, <u32>(end - start), 4);
      span += 8;
      wanted += 4;
    }
    if (end > start) filled = column + 1;
    if (load<u8>(at) !== delimiter) break;
    at = inline.always(skipSpaces(at + 1));
  }

  const next = inline.always(afterBreak(at));
  if (next === 0 || load<i32>(wanted) >= 0 || filled === 0 || filled < fewestFields || filled > mostFields) return 0;
  if (exactFields !== 0 && column + 1 !== exactFields) return 0;
  if (inline.always(isAmong(headerNames, headerNameCount, load<u32>(spans), load<u32>(spans, 4)))) return 0;
  let weight = f64.POSITIVE_INFINITY;
  if (weightSpan !== 0) {
    const start = <usize>load<u32>(weightSpan);
    weight =
      attribute === 0 ? plainWeight(start, start + load<u32>(weightSpan, 4)) : attributeWeight(attribute, start, at);
    if (Number.isNaN(weight)) return 0;
  }
  return inline.always(addIds(weight)) ? next : 0;
}

function digitsCode(start: usize, length: u32): i32 {
  return inline.always(integerCode(inline.always(digitsValue(start, length)), false));
}

/**
 * Adds the rows that are just two unsigned integers and perhaps one more field, at a third of the cost.
 * Returns the first other row.
 */
function scanIntegerRows(from: usize, end: usize): usize {
  const separator = delimiter;
  const lowest: u32 = declared ? 1 : 0;
  const span = codeLimit - lowest;
  const hasWeight = weightSpan !== 0;
  const takesTwo = !hasWeight && fewestFields <= 2;
  const takesThree = fewestFields <= 3 && mostFields >= 3;
  let count = rows;
  let row = from;
  while (row < end) {
    const stops = inline.always(nonDigits(row));
    const sourceLength = ctz(stops);
    const target = row + sourceLength + 1;
    let targetLength = ctz(stops & (stops - 1)) - sourceLength - 1;
    const areShort = ((sourceLength - 1) | (targetLength - 1)) < 8;
    if (!areShort) {
      targetLength = ctz(inline.always(nonDigits(target)));
      if (sourceLength - 1 >= SAFE_DIGITS || targetLength - 1 >= SAFE_DIGITS) break;
    }
    if (load<u8>(target - 1) !== separator) break;
    if (load<u8>(row) === ZERO && sourceLength > 1) break;
    if (load<u8>(target) === ZERO && targetLength > 1) break;
    let last = target + targetLength;
    let weight = f64.POSITIVE_INFINITY;
    if (load<u8>(last) === separator) {
      const third = last + 1;
      if (!takesThree) break;
      // Behind short ids, the stops also show a weight such as 0.75.
      const later = stops >> <u32>(third - row);
      const places = ctz(later >> 2);
      last = third + 2 + places;
      if (areShort && (later & 3) === 2 && places - 1 < 8 && load<u8>(third, 1) === DOT && load<u8>(last) <= CR) {
        if (hasWeight) weight = inline.always(shortFraction(third, places));
      } else {
        last = inline.always(findStop(third, separator));
        if (last === third || load<u8>(third) <= QUOTE) break;
        if (hasWeight) weight = inline.always(plainWeight(third, last));
        if (Number.isNaN(weight)) break;
      }
    } else if (!takesTwo) {
      break;
    }
    const next = inline.always(afterBreak(last));
    if (next === 0) break;
    let sourceCode = areShort ? inline.always(shortValue(row, sourceLength)) : u32.MAX_VALUE;
    let targetCode = areShort ? inline.always(shortValue(target, targetLength)) : u32.MAX_VALUE;
    if (sourceCode - lowest >= span || targetCode - lowest >= span) {
      if (declared) break;
      sourceCode = digitsCode(row, sourceLength);
      targetCode = digitsCode(target, targetLength);
    }
    store<u32>(sources + 4 * count, sourceCode);
    store<u32>(targets + 4 * count, targetCode);
    store<f64>(weights + 8 * count++, weight);
    row = next;
  }
  scannedRows += count - rows;
  setRows(count);
  return row;
}

/**
 * Adds each plain row that starts from `from` on and before `end`, and notes its record at `lineRecords` unless that is 0.
 * Returns the first row that it did not add.
 */
export function scan(from: usize, end: usize, lineRecords: usize): usize {
  // A repeat of the header is told by its source.
  const name: usize = headerNameCount === 0 ? 0 : <usize>load<u32>(headerNames);
  let tries =
    startsWithIds && integerMarks === 0 && (name === 0 || <u32>load<u8>(name, BYTES) - ZERO > 9) ? MOST_TRIES : 0;
  let row = from;
  scannedRows = 0;
  while (row < end) {
    if (tries > 0) {
      const other = scanIntegerRows(row, end);
      tries = other > row ? MOST_TRIES : tries - 1;
      row = other;
    }
    const next = row < end ? inline.always(scanRow(row)) : 0;
    if (next === 0) break;
    if (lineRecords !== 0) noteLastRecord(lineRecords + 8 * scannedRows);
    scannedRows++;
    row = next;
  }
  return row;
}
