// Lengthens the lines of a table of records by one cell each, and leaves all their other bytes as they are.
import { copyBytes, equalTo } from './bytes';
import { CLOSING_BRACE, CR, DROPPED_LINE, HEADER_LINE, LF, OPENING_BRACE, RECORD_LINE, SPACE } from './constants';
import { BYTES, lengthOf } from './entry';

function findEither(from: usize, first: u32, second: u32): usize {
  let at = from;
  let found = 0;
  do {
    const bytes = v128.load(at);
    found = i8x16.bitmask(v128.or(equalTo(bytes, first), equalTo(bytes, second)));
    at += 16;
  } while (found === 0);
  return at - 16 + ctz(found);
}

/** The start of the line after the break at `at`. */
function nextLine(at: usize, end: usize): usize {
  return min(at + 1 + <usize>(load<u16>(at) === CR + (LF << 8)), end);
}

/** In both functions, an LF must stand at `end`. The last line may lack its own. */
export function countLines(start: usize, end: usize): u32 {
  let count: u32 = 0;
  for (let at = start; at < end; count++) at = nextLine(inline.always(findEither(at, LF, CR)), end);
  return count;
}

function lastBefore(end: usize, byte: u32): usize {
  let at = end - 1;
  while (load<u8>(at) !== byte) at--;
  return at;
}

function isEmptyObject(closingBrace: usize): bool {
  let at = closingBrace - 1;
  while (load<u8>(at) <= SPACE) at--;
  return load<u8>(at) === OPENING_BRACE;
}

function writeEntry(out: usize, entry: usize): usize {
  return inline.always(copyBytes(out, entry + BYTES, lengthOf(entry)));
}

/** Entries: the cell of the header, and a cell that is empty. Each starts with the delimiter. */
export let headerCell: usize = 0;
export let emptyCell: usize = 0;

/**
 * `cells` has one for each line, which starts with the delimiter and ends in a NUL, or is 0 if nothing is added. `lineRecords` has the marks of the
 * lines. In JSON Lines the `delimiter` is 0, and a cell goes before the last brace. Returns the end of the output.
 */
export function appendCells(
  start: usize,
  end: usize,
  lineRecords: usize,
  cells: usize,
  delimiter: u32,
  output: usize,
): usize {
  let out = output;
  let cell = cells;
  for (let at = start, line = lineRecords; at < end; line += 8) {
    const mark = load<i32>(line, 4);
    const cellEnd = cells === 0 ? cell : inline.always(findEither(cell, 0, 0));
    let cut = inline.always(findEither(at, LF, CR));
    const next = nextLine(cut, end);
    if (mark === DROPPED_LINE || cells === 0) {
      if (mark !== DROPPED_LINE) out = inline.always(copyBytes(out, at, <u32>(next - at)));
      at = next;
      cell = cellEnd + 1;
      continue;
    }
    const isRecord = mark > RECORD_LINE / 2;
    if (isRecord && delimiter === 0) {
      cut = lastBefore(cut, CLOSING_BRACE);
      cell += <usize>isEmptyObject(cut);
    }
    for (let surplus = isRecord ? RECORD_LINE - mark : 0; surplus > 0; surplus--) cut = lastBefore(cut, delimiter);
    out = inline.always(copyBytes(out, at, <u32>(cut - at)));
    for (let lacking = mark - RECORD_LINE; lacking > 0; lacking--) out = writeEntry(out, emptyCell);
    if (isRecord) out = inline.always(copyBytes(out, cell, <u32>(cellEnd - cell)));
    else if (mark === HEADER_LINE) out = writeEntry(out, headerCell);
    out = inline.always(copyBytes(out, cut, <u32>(next - cut)));
    at = next;
    cell = cellEnd + 1;
  }
  return out;
}
