// The fast path for JSON Lines: adds plain lines to the batch, and stops at the first that needs a judgement.
// read/jsonl.ts takes that line and calls back in. The input ends in a line break.
//
// A key is five words: the entry of its name between quotes, the address of its spans or 0, the key that followed it the
// last time, and the start and the length of the bytes that then led from its comma to that key's value. Lines mostly
// have the keys and the spacing of the line before, so those bytes are tried first.
import { afterBreak, ZERO } from './bytes';
import { CLOSING_BRACE, COMMA, MINUS, OPENING_BRACE, QUOTE, RUN_ROWS } from './constants';
import { BYTES, lengthOf } from './entry';
import { afterKey, NULL, skipBlanks, stringEnd, textStop, unescapeText, valueEnd, wholeEnd } from './json-values';
import { addRun, COLUMN_BYTES, ROW_STARTS, setSpan, spans } from './spans';

const KEY: usize = 20;

/** The first of the keys is that of no name, which stands before the first of a line. */
export let keys: usize = 0;
export let keysEnd: usize = 0;
export let spansEnd: usize = 0;
/** Whether a key that is none of those needs no judgement. */
export let allowsOtherKeys = false;
/** The distance from each string to the room for its unescaped copy. */
export let unescapedOffset: usize = 0;
/** The spans that may hold any number: the weight's, unless an id has a part in it too. */
export let numberSpans: usize = 0;
export let scannedLines: u32 = 0;

/** Whether the bytes at `at` start with so many others. It reads no further than sixteen bytes past a line break. */
function startsWith(at: usize, start: usize, length: u32): bool {
  let same: u32 = 0;
  let more: u32 = 0;
  do {
    more = ctz(~i8x16.bitmask(i8x16.eq(v128.load(start + same), v128.load(at + same))));
    same += more;
    if (same >= length) return true;
  } while (more === 16);
  return false;
}

/** The key whose name starts at `at`, or 0. */
function searchKey(at: usize): usize {
  for (let key = keys + KEY; key < keysEnd; key += KEY)
    if (inline.always(startsWith(at, <usize>load<u32>(key) + BYTES, lengthOf(load<u32>(key))))) return key;
  return 0;
}

/** The key that `findValue` has passed, or 0 if it is none of the known. */
let foundKey: usize = 0;

/** The start of the value whose key comes from `from` on, or 0. A known key is noted as the one that follows `before`. */
function findValue(from: usize, before: usize): usize {
  const name = inline.always(skipBlanks(from));
  foundKey = inline.always(searchKey(name));
  // With escapes, an unknown key might be another spelling of one that is read.
  if (foundKey === 0 && !(allowsOtherKeys && load<u8>(textStop(name + 1)) === QUOTE)) return 0;
  const value = afterKey(name);
  if (foundKey === 0 || value === 0) return value;
  store<u32>(before, foundKey, 8);
  setSpan(before + 12, from, value);
  return value;
}

/** Fills a span with a value as text, and returns its end; or 0 if it needs a judgement. A null gets no length. */
function readValue(start: usize, span: usize, mayBeAnyNumber: bool): usize {
  if (load<u8>(start) === QUOTE) {
    const stop = inline.always(textStop(start + 1));
    inline.always(setSpan(span, start + 1, stop));
    if (load<u8>(stop) === QUOTE) return stop + 1;
    const end = stringEnd(stop);
    if (end === 0) return 0;
    setSpan(span, start + unescapedOffset, unescapeText(start + 1, end, start + unescapedOffset));
    return end + 1;
  }
  const isNull = load<u32>(start) === NULL;
  // An id that goes on behind its digits leaves the line unfinished, and so to a judgement. So does -0.
  const end = isNull || mayBeAnyNumber ? inline.always(valueEnd(start, 0)) : inline.always(wholeEnd(start));
  if (end === 0 || (!mayBeAnyNumber && load<u16>(start) === MINUS + (ZERO << 8))) return 0;
  inline.always(setSpan(span, start, isNull ? start : end));
  return end;
}

/** Finds the values of a line, which is that row of the run. Returns the next line, or 0 if this one is not plain. */
function cutLine(line: usize, place: u32): usize {
  let at = inline.always(skipBlanks(line));
  if (load<u8>(at) !== OPENING_BRACE) return 0;
  for (let span = spans + 8 * place; span < spansEnd; span += COLUMN_BYTES) store<u32>(span, 0, 4);
  let before = keys;
  do {
    let key = <usize>load<u32>(before, 8);
    if (key !== 0 && inline.always(startsWith(at + 1, load<u32>(before, 12), load<u32>(before, 16)))) {
      at += 1 + load<u32>(before, 16);
    } else {
      at = findValue(at + 1, before);
      if (at === 0) return 0;
      key = foundKey;
    }
    at = inline.always(skipBlanks(at));
    if (key !== 0) before = key;
    const own: usize = key === 0 ? 0 : load<u32>(key, 4);
    at =
      own === 0 ? inline.always(valueEnd(at, 0)) : inline.always(readValue(at, own + 8 * place, own === numberSpans));
    if (at === 0) return 0;
    at = inline.always(skipBlanks(at));
  } while (load<u8>(at) === COMMA);

  return load<u8>(at) === CLOSING_BRACE ? inline.always(afterBreak(inline.always(skipBlanks(at + 1)))) : 0;
}

/** As `cutRun` in scan.ts. */
function cutLines(from: usize, end: usize, most: u32): u32 {
  let count: u32 = 0;
  for (let line = from; line !== 0; count++) {
    store<u32>(4 * count, <u32>line, ROW_STARTS);
    if (count === most || line >= end) return count;
    line = inline.always(cutLine(line, count));
  }
  return count - 1;
}

/** As `scan` in scan.ts. */
export function scanJson(from: usize, end: usize, first: u32): usize {
  let line = from;
  scannedLines = 0;
  for (let most: u32 = 1; line < end; most = min<u32>(2 * most, RUN_ROWS)) {
    const added = addRun(cutLines(line, end, most), first + scannedLines);
    scannedLines += added;
    line = load<u32>(4 * added, ROW_STARTS);
    if (added < most) break;
  }
  return line;
}
