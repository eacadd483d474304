// Writes rows as text, and columns as Parquet's plain values.
//
// A cell is the id itself in a graph of small integers, and else the address of its entry. In text, an address
// with its lowest bit set is that of an entry which is written as it stands.
import { anyWithin, BACKSLASH, COMMA, controls, copyBytes, equalTo, MINUS, QUOTE, SPACE } from './bytes';
import { writeDigits } from './digits';
import { BYTES, bitsOf, isInteger, lengthOf, magnitudeOf, writeInteger } from './entry';
import { mayBeMark } from './spelling';

const EQUALS: u32 = 61;
const AT_SIGN: u32 = 64;
const BYTE_ORDER_MARK_START: u32 = 0xef;
const LARGEST_EXACT: u64 = ((<u64>1) << 53) - 1;

/** False only for text that no style of write/styles.ts escapes. */
function mayNeedEscapes(start: usize, length: u32): bool {
  const first = <u32>load<u8>(start);
  if (first <= MINUS || first === EQUALS || first === AT_SIGN || first === BYTE_ORDER_MARK_START) return true;
  for (let at: u32 = 0; at < length; at += 16) {
    const bytes = v128.load(start + at);
    const marks = v128.or(v128.or(equalTo(bytes, QUOTE), equalTo(bytes, COMMA)), equalTo(bytes, BACKSLASH));
    if (inline.always(anyWithin(v128.or(marks, controls(bytes)), length - at))) return true;
  }
  return load<u8>(start + length - 1) === SPACE || inline.always(mayBeMark(start, length));
}

/** The first cell of text, from place `from` on, that a style has to look at, or `count`. */
export function nextUnusual(cells: usize, from: u32, count: u32): u32 {
  let place = from;
  for (let last: usize = 0; place < count; place++) {
    const entry = <usize>load<u32>(cells + 4 * place);
    if (entry !== last && inline.always(mayNeedEscapes(entry + BYTES, lengthOf(entry)))) break;
    last = entry;
  }
  return place;
}

function writeBytes(out: usize, entry: usize): usize {
  return inline.always(copyBytes(out, entry + BYTES, lengthOf(entry)));
}

/** With `quoting`, text stands in quotes, and so does an integer that a double would round. */
function writeCell(start: usize, cell: usize, quoting: bool): usize {
  if (cell & 1) return writeBytes(start, cell - 1);
  const quotes = <usize>(quoting && (!isInteger(cell) || magnitudeOf(cell) > LARGEST_EXACT));
  store<u8>(start, QUOTE);
  const end = isInteger(cell) ? writeInteger(start + quotes, cell) : inline.always(writeBytes(start + quotes, cell));
  store<u8>(end, QUOTE);
  return end + quotes;
}

/**
 * The cells come row by row. So do the entries at `extras`, of `extraCount` more columns. `glue` has entries for
 * the text before each column and after the last. Returns the end of the rows.
 */
export function formatRows(
  cells: usize,
  rows: u32,
  columns: u32,
  areSmall: bool,
  extras: usize,
  extraCount: u32,
  glue: usize,
  quoting: bool,
  output: usize,
): usize {
  let out = output;
  let cell = cells;
  let extra = extras;
  for (let row: u32 = 0; row < rows; row++) {
    let between = glue;
    for (let column: u32 = 0; column < columns; column++, cell += 4, between += 4) {
      out = inline.always(writeBytes(out, load<u32>(between)));
      out = areSmall ? writeDigits(out, load<u32>(cell)) : inline.always(writeCell(out, load<u32>(cell), quoting));
    }
    for (let column: u32 = 0; column < extraCount; column++, extra += 4, between += 4) {
      out = writeBytes(writeBytes(out, load<u32>(between)), load<u32>(extra));
    }
    out = inline.always(writeBytes(out, load<u32>(between)));
  }
  return out;
}

/** Takes every `step`-th cell. Returns the end of the values: 64-bit integers or, `asText`, bytes that each follow their length. */
export function plainValues(cells: usize, count: u32, step: u32, areSmall: bool, asText: bool, output: usize): usize {
  let out = output;
  for (let at = cells; at < cells + 4 * step * count; at += 4 * step) {
    const cell = load<u32>(at);
    if (asText) {
      const end = isInteger(cell) ? writeInteger(out + 4, cell) : inline.always(writeBytes(out + 4, cell));
      store<u32>(out, <u32>(end - out - 4));
      out = end;
    } else {
      store<u64>(out, areSmall ? cell : inline.always(bitsOf(cell)));
      out += 8;
    }
  }
  return out;
}
