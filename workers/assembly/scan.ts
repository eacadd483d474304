// The fast path for delimited text: adds plain rows to the batch, and stops at the first row that needs a
// judgement. read/delimited.ts takes that row and calls back in. The input ends in a line break.
import { firstIds, rows, secondIds, setRows, weights } from './batch';
import { afterBreak, DOT, findStop, LOWER_CASE, PLUS, splat, wideStopsAt, ZERO } from './bytes';
import {
  APOSTROPHE,
  BACKSLASH,
  COLON,
  CR,
  EQUALS,
  MINUS,
  OPENING_BRACKET,
  QUOTE,
  RowStart,
  RUN_ROWS,
  SPACE,
} from './constants';
import { digitsEnd, digitsValue, nonDigits, SAFE_DIGITS, shortValue } from './digits';
import { BYTES, isAmong } from './entry';
import { integerMarks } from './marks';
import { codeLimit, declared, integerCode } from './names';
import { addRun, attribute, COLUMN_BYTES, ROW_STARTS, setSpan, spans, weightSpans } from './spans';
import { plainWeight, shortFraction } from './weight';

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
/** Whether the columns are two plain ids and perhaps the weight. */
export let startsWithIds = false;
let fewestFields = 0;
let mostFields = 0;
let exactFields = 0;
/** A row whose first wanted field is the entry of one of these cells may repeat the header. */
export let headerNames: usize = 0;
export let headerNameCount: u32 = 0;
/** The rows that the last `scan` took. */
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

/** The end of the quoted text from `start` on, or 0 if it needs a judgement: for a line break, or an escape that is wanted or doubtful. */
function closingQuote(start: usize, isWanted: bool): usize {
  let at = start - 2;
  do {
    const next = findStop(at + 2, QUOTE);
    at = escaper === 0 ? next : min(next, findStop(at + 2, escaper));
    if (at === next && load<u8>(at - 1) === BACKSLASH && escaper === 0) return 0;
    if (at === next && load<u16>(at) !== QUOTE * 0x101) return load<u8>(at) === QUOTE ? at : 0;
  } while (!isWanted && load<u8>(at, 1) >= SPACE);
  return 0;
}

/** Whether this is a quote that nothing can escape, and no other quote follows. */
function closesPlainly(at: usize): bool {
  return load<u8>(at) === QUOTE && load<u8>(at, 1) !== QUOTE && load<u8>(at - 1) !== BACKSLASH && escaper === 0;
}

function trimmedEnd(start: usize, end: usize): usize {
  let at = end;
  while (load<u8>(at - 1) === SPACE && at > start) at--;
  return at;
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

/** Finds the fields of a row that lies on one line, which is that of the run. Returns the next row, or 0 if this one is not plain. */
function cutRow(row: usize, place: u32): usize {
  let at = inline.always(skipSpaces(row));
  const rule = load<u8>(plainStarts + load<u8>(at));
  if (rule !== RowStart.always) {
    if (rule === RowStart.never || (rule === RowStart.alone && load<u8>(at, 1) !== delimiter)) return 0;
    // A row starts with the delimiter only in a table with a border.
    if (rule === RowStart.unlessDecoration && load<u8>(at) === delimiter) at = skipSpaces(at + 1);
    if (rule === RowStart.unlessDecoration && mayBeDecoration(at)) return 0;
  }
  const separator = delimiter;
  let wanted = columns;
  let span = spans + 8 * place;
  let filled = 0;
  let column = 0;
  // The stops from the start of the field on, among the 64 bytes at `window`. So no field waits for the loads of the last.
  let window = at;
  let stops = inline.always(wideStopsAt(window, splat(separator)));
  for (; ; column++) {
    const isWanted = column === load<i32>(wanted);
    while (stops === 0) {
      window += 64;
      stops = inline.always(wideStopsAt(window, splat(separator)));
    }
    let start = at;
    let end = window + <usize>ctz(stops);
    stops &= stops - 1;
    at = end;
    if (load<u8>(end) !== QUOTE) {
      if (isWanted) end = inline.always(trimmedEnd(start, end));
    } else {
      const isQuoted = load<u8>(start) === quote;
      start += <usize>isQuoted;
      // Mostly the next two stops are the closing quote and the end of the field.
      end = window + <usize>ctz(stops);
      stops &= stops - 1;
      at = end + 1;
      if (isQuoted && stops !== 0 && inline.always(closesPlainly(end))) {
        stops &= stops - 1;
      } else {
        end = isQuoted ? closingQuote(start, isWanted) : findStop(start, separator);
        if (end === 0) return 0;
        at = end + <usize>isQuoted;
        if (!isQuoted && isWanted) end = trimmedEnd(start, end);
        window = at + 1 - 64;
        stops = 0;
      }
    }
    if (isWanted) {
      // It may be an escaped formula.
      if (load<u8>(start) === APOSTROPHE) return 0;
      inline.always(setSpan(span, start, end));
      span += COLUMN_BYTES;
      wanted += 4;
    }
    if (end > start) filled = column + 1;
    if (load<u8>(at) !== separator) break;
    if (load<u8>(++at) !== SPACE) continue;
    at = skipSpaces(at);
    window = at - 64;
    stops = 0;
  }

  const next = inline.always(afterBreak(at));
  if (next === 0 || load<i32>(wanted) >= 0 || filled === 0 || filled < fewestFields || filled > mostFields) return 0;
  if (exactFields !== 0 && column + 1 !== exactFields) return 0;
  const first = spans + 8 * place;
  if (inline.always(isAmong(headerNames, headerNameCount, load<u32>(first), load<u32>(first, 4)))) return 0;
  if (attribute !== 0 && weightSpans !== 0) setSpan(weightSpans + 8 * place, load<u32>(weightSpans + 8 * place), at);
  return next;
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
  const hasWeight = weightSpans !== 0;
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
    store<u32>(firstIds + 4 * count, sourceCode);
    store<u32>(secondIds + 4 * count, targetCode);
    store<f64>(weights + 8 * count++, weight);
    row = next;
  }
  scannedRows += count - rows;
  setRows(count);
  return row;
}

/** Finds the fields of up to `most` rows that start before `end`, and returns their number. */
function cutRun(from: usize, end: usize, most: u32): u32 {
  let count: u32 = 0;
  for (let row = from; row !== 0; count++) {
    store<u32>(4 * count, <u32>row, ROW_STARTS);
    if (count === most || row >= end) return count;
    row = inline.always(cutRow(row, count));
  }
  return count - 1;
}

/**
 * Adds each plain row that starts from `from` on and before `end`, the first of which is on this `line`.
 * Returns the first row that it did not add.
 */
export function scan(from: usize, end: usize, line: u32): usize {
  // A repeat of the header is told by its source.
  const name: usize = headerNameCount === 0 ? 0 : <usize>load<u32>(headerNames);
  const mayBeIntegers = startsWithIds && integerMarks === 0 && (name === 0 || <u32>load<u8>(name, BYTES) - ZERO > 9);
  let row = from;
  scannedRows = 0;
  // The runs grow, so that few rows are cut in vain behind one that needs a judgement.
  for (let most: u32 = 1; row < end; most = min<u32>(2 * most, RUN_ROWS)) {
    const other = mayBeIntegers ? scanIntegerRows(row, end) : row;
    if (other > row) most = 1;
    const added = addRun(cutRun(other, end, most), line + scannedRows);
    scannedRows += added;
    row = load<u32>(4 * added, ROW_STARTS);
    if (added < most) break;
  }
  return row;
}
