// The fast path for JSON Lines: adds plain lines to the batch, and stops at the first that needs a judgement.
// read/jsonl.ts takes that line and calls back in. The input ends in a line break.
//
// A key is three words: the entry of its name between quotes, the address of its spans or 0, and the key that followed it
// the last time. Lines mostly have the keys of the line before, so that one is tried first.
import { afterBreak, anyWithin, MINUS, ZERO } from './bytes';
import { CLOSING_BRACE, COLON, COMMA, OPENING_BRACE, QUOTE, RUN_ROWS } from './constants';
import { BYTES, lengthOf } from './entry';
import { afterKey, NULL, skipBlanks, stringEnd, textStop, unescapeText, valueEnd, wholeEnd } from './json-values';
import { addRun, COLUMN_BYTES, ROW_STARTS, setSpan, spans } from './spans';

const KEY: usize = 12;

/** The first of the keys is that of no name, which stands before the first of a line. */
export let keys: usize = 0;
export let keysEnd: usize = 0;
export let spansEnd: usize = 0;
/** Whether a key that is none of those needs no judgement. */
export let allowsOtherKeys = false;
/** Room for the strings of a run without their escapes. */
export let unescaped: usize = 0;
/** The spans that may hold any number: the weight's, unless an id has a part in it too. */
export let numberSpans: usize = 0;
export let scannedLines: u32 = 0;

function isAt(key: usize, at: usize): bool {
  const name = <usize>load<u32>(key);
  const length = lengthOf(name);
  for (let done: u32 = 0; done < length; done += 16) {
    const changes = i8x16.ne(v128.load(name + done, BYTES), v128.load(at + done));
    if (inline.always(anyWithin(changes, length - done))) return false;
  }
  return true;
}

/** The key whose name starts at `at`, or 0. */
function searchKey(at: usize): usize {
  for (let key = keys + KEY; key < keysEnd; key += KEY) if (inline.always(isAt(key, at))) return key;
  return 0;
}

let unescapedEnd: usize = 0;

/** Fills a span with a value as text, and returns its end; or 0 if it needs a judgement. A null gets no length. */
function readValue(start: usize, span: usize, mayBeAnyNumber: bool): usize {
  if (load<u8>(start) === QUOTE) {
    const stop = inline.always(textStop(start + 1));
    inline.always(setSpan(span, start + 1, stop));
    if (load<u8>(stop) === QUOTE) return stop + 1;
    const end = stringEnd(stop);
    if (end === 0) return 0;
    const copy = unescapedEnd;
    unescapedEnd = unescapeText(start + 1, end, copy);
    setSpan(span, copy, unescapedEnd);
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
    at = inline.always(skipBlanks(at + 1));
    let key = <usize>load<u32>(before, 8);
    if (key === 0 || !inline.always(isAt(key, at))) key = searchKey(at);
    if (key !== 0) {
      store<u32>(before, key, 8);
      before = key;
      at = inline.always(skipBlanks(at + lengthOf(load<u32>(key))));
      at = load<u8>(at) === COLON ? inline.always(skipBlanks(at + 1)) : 0;
    } else {
      // With escapes, it might be another spelling of a key that is read.
      at = allowsOtherKeys && load<u8>(textStop(at + 1)) === QUOTE ? afterKey(at) : 0;
    }
    if (at === 0) return 0;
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
  unescapedEnd = unescaped;
  let count: u32 = 0;
  for (let line = from; line !== 0; count++) {
    store<u32>(4 * count, <u32>line, ROW_STARTS);
    if (count === most || line >= end) return count;
    line = inline.always(cutLine(line, count));
  }
  return count - 1;
}

/** As `scan` in scan.ts. */
export function scanJson(from: usize, end: usize, lineRecords: usize): usize {
  let line = from;
  scannedLines = 0;
  for (let most: u32 = 1; line < end; most = min<u32>(2 * most, RUN_ROWS)) {
    const added = addRun(cutLines(line, end, most), lineRecords && lineRecords + 8 * scannedLines);
    scannedLines += added;
    line = load<u32>(4 * added, ROW_STARTS);
    if (added < most) break;
  }
  return line;
}
