// Writes rows as text, and columns as the plain values of Parquet and Arrow.
//
// A cell is the id itself in a graph of small integers, and else the address of its entry. In text, an address
// with VERBATIM added is that of an entry which is written as it stands. A null is NULL_CELL.
import { anyWithin, controls, copyBytes, equalTo } from './bytes';
import {
  BACKSLASH,
  BYTE_ORDER_MARK_START,
  CellKind,
  EQUALS,
  MINUS,
  NULL_CELL,
  QUOTE,
  SPACE,
  VERBATIM,
} from './constants';
import { writeDigits } from './digits';
import { BYTES, bitsOf, isInteger, lengthOf, magnitudeOf, writeInteger } from './entry';
import { mayBeMark } from './marks';

const AT_SIGN: u32 = 64;
const LARGEST_EXACT: u64 = ((<u64>1) << 53) - 1;

/** False only for text that no style of write/styles.ts escapes. */
function mayNeedEscapes(start: usize, length: u32, delimiter: u32): bool {
  const first = <u32>load<u8>(start);
  if (first <= MINUS || first === EQUALS || first === AT_SIGN || first === BYTE_ORDER_MARK_START) return true;
  for (let at: u32 = 0; at < length; at += 16) {
    const bytes = v128.load(start + at);
    const marks = v128.or(v128.or(equalTo(bytes, QUOTE), equalTo(bytes, delimiter)), equalTo(bytes, BACKSLASH));
    if (inline.always(anyWithin(v128.or(marks, controls(bytes)), length - at))) return true;
  }
  return load<u8>(start + length - 1) === SPACE || inline.always(mayBeMark(start, length));
}

/** The first cell of text, from place `from` on, that a style has to look at, or `count`. */
export function nextUnusual(cells: usize, from: u32, count: u32, delimiter: u32): u32 {
  let place = from;
  for (let last: usize = 0; place < count; place++) {
    const entry = <usize>load<u32>(cells + 4 * place);
    if (
      entry !== last &&
      <i32>entry !== NULL_CELL &&
      inline.always(mayNeedEscapes(entry + BYTES, lengthOf(entry), delimiter))
    )
      break;
    last = entry;
  }
  return place;
}

function writeBytes(out: usize, entry: usize): usize {
  return inline.always(copyBytes(out, entry + BYTES, lengthOf(entry)));
}

/** With `quoting`, text stands in quotes, and so does an integer that a double would round. */
function writeCell(start: usize, cell: usize, quoting: bool): usize {
  if (cell & VERBATIM) return writeBytes(start, cell - VERBATIM);
  const quotes = <usize>(quoting && (!isInteger(cell) || magnitudeOf(cell) > LARGEST_EXACT));
  store<u8>(start, QUOTE);
  const end = isInteger(cell) ? writeInteger(start + quotes, cell) : inline.always(writeBytes(start + quotes, cell));
  store<u8>(end, QUOTE);
  return end + quotes;
}

function writeQuoted(start: usize, cell: u32, isSmall: bool): usize {
  store<u8>(start, QUOTE);
  const end = isSmall ? writeDigits(start + 1, cell) : writeInteger(start + 1, cell);
  store<u8>(end, QUOTE);
  return end + 1;
}

/**
 * `layout` has these words: the number of columns, entries for the text of a null and of a row's end, and for each column
 * an entry for the text before it, its `CellKind`, the address of its first cell, and the bytes from one cell to the next.
 * Returns the end of the rows.
 */
export function formatRows(layout: usize, rows: u32, quoting: bool, output: usize): usize {
  const last = layout + 12 + 16 * load<u32>(layout);
  let out = output;
  for (let row: u32 = 0; row < rows; row++) {
    for (let column = layout + 12; column < last; column += 16) {
      out = inline.always(writeBytes(out, load<u32>(column)));
      const kind = load<i32>(column, 4);
      const cell = load<u32>(load<u32>(column, 8) + row * load<u32>(column, 12));
      if (kind === CellKind.spelled) out = writeBytes(out, cell);
      else if (<i32>cell === NULL_CELL) out = writeBytes(out, load<u32>(layout, 4));
      else if (kind >= CellKind.quotedSmall) out = writeQuoted(out, cell, kind === CellKind.quotedSmall);
      else out = kind === CellKind.small ? writeDigits(out, cell) : inline.always(writeCell(out, cell, quoting));
    }
    out = inline.always(writeBytes(out, load<u32>(layout, 8)));
  }
  return out;
}

function writeText(out: usize, cell: u32, isSmall: bool): usize {
  return isSmall
    ? writeDigits(out, cell)
    : isInteger(cell)
      ? writeInteger(out, cell)
      : inline.always(writeBytes(out, cell));
}

/** Takes every `step`-th cell that is no null. Returns the end of the values: 64-bit integers or, `asText`, bytes that each follow their length. */
export function plainValues(cells: usize, count: u32, step: u32, areSmall: bool, asText: bool, output: usize): usize {
  let out = output;
  for (let at = cells; at < cells + 4 * step * count; at += 4 * step) {
    const cell = load<u32>(at);
    if (<i32>cell === NULL_CELL) continue;
    if (asText) {
      const end = inline.always(writeText(out + 4, cell, areSmall));
      store<u32>(out, <u32>(end - out - 4));
      out = end;
    } else {
      store<u64>(out, areSmall ? cell : inline.always(bitsOf(cell)));
      out += 8;
    }
  }
  return out;
}

/**
 * Arrow's values: 64-bit integers or, if there are `offsets`, text. Each cell's offset is where its text ends, counted on
 * from `first`. A null is 0 or empty. Returns the end of the values.
 */
export function arrowValues(
  cells: usize,
  count: u32,
  areSmall: bool,
  offsets: usize,
  first: u32,
  output: usize,
): usize {
  let out = output;
  for (let at: usize = 0; at < 4 * count; at += 4) {
    const cell = load<u32>(cells + at);
    const isNull = <i32>cell === NULL_CELL;
    if (offsets === 0) {
      store<u64>(out, isNull ? 0 : areSmall ? cell : inline.always(bitsOf(cell)));
      out += 8;
      continue;
    }
    if (!isNull) out = inline.always(writeText(out, cell, areSmall));
    store<u32>(offsets + at, first + <u32>(out - output));
  }
  return out;
}
