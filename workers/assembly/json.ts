// The fast path for JSON Lines: adds plain lines to the batch, and stops at the first that needs a judgement.
// read/jsonl.ts takes that line and calls back in. The input ends in a line break.
//
// A key is three words: the entry of its name between quotes, the address of its span or 0, and the key that followed it
// the last time. Lines mostly have the keys of the line before, so that one is tried first.
import { noteLastRecord } from './batch';
import { afterBreak, anyWithin, MINUS, ZERO } from './bytes';
import { CLOSING_BRACE, COLON, COMMA, OPENING_BRACE, QUOTE } from './constants';
import { BYTES, lengthOf } from './entry';
import { afterKey, NULL, skipBlanks, stringEnd, textStop, unescapeText, valueEnd, wholeEnd } from './json-values';
import { addIds, spans, weightSpan } from './spans';
import { plainWeight } from './weight';

const KEY: usize = 12;

/** The first of the keys is that of no name, which stands before the first of a line. */
export let keys: usize = 0;
export let keysEnd: usize = 0;
export let spansEnd: usize = 0;
/** Whether a key that is none of those needs no judgement. */
export let allowsOtherKeys = false;
/** Room for the strings of a line without their escapes. */
export let unescaped: usize = 0;
/** The span that may hold any number: the weight's, unless an id has a part in it too. */
export let numberSpan: usize = 0;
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
function readValue(start: usize, span: usize): usize {
  if (load<u8>(start) === QUOTE) {
    const stop = inline.always(textStop(start + 1));
    store<u64>(span, <u64>(start + 1) | ((<u64>(stop - start - 1)) << 32));
    if (load<u8>(stop) === QUOTE) return stop + 1;
    const end = stringEnd(stop);
    if (end === 0) return 0;
    const copy = unescapedEnd;
    unescapedEnd = unescapeText(start + 1, end, copy);
    store<u64>(span, <u64>copy | ((<u64>(unescapedEnd - copy)) << 32));
    return end + 1;
  }
  const isNull = load<u32>(start) === NULL;
  // An id that goes on behind its digits leaves the line unfinished, and so to a judgement. So does -0.
  const end = isNull || span === numberSpan ? valueEnd(start, 0) : inline.always(wholeEnd(start));
  if (end === 0 || (span !== numberSpan && load<u16>(start) === MINUS + (ZERO << 8))) return 0;
  store<u64>(span, <u64>start | ((<u64>(isNull ? 0 : end - start)) << 32));
  return end;
}

/** Returns the next line, or 0 if this one is not plain. */
function scanLine(line: usize): usize {
  let at = inline.always(skipBlanks(line));
  if (load<u8>(at) !== OPENING_BRACE) return 0;
  for (let span = spans; span < spansEnd; span += 8) store<u32>(span, 0, 4);
  unescapedEnd = unescaped;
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
    const span: usize = key === 0 ? 0 : load<u32>(key, 4);
    at = span === 0 ? inline.always(valueEnd(at, 0)) : inline.always(readValue(at, span));
    if (at === 0) return 0;
    at = inline.always(skipBlanks(at));
  } while (load<u8>(at) === COMMA);

  const next = load<u8>(at) === CLOSING_BRACE ? inline.always(afterBreak(inline.always(skipBlanks(at + 1)))) : 0;
  if (next === 0) return 0;
  let weight = f64.POSITIVE_INFINITY;
  if (weightSpan !== 0) {
    weight = plainWeight(load<u32>(weightSpan), load<u32>(weightSpan) + load<u32>(weightSpan, 4));
    if (Number.isNaN(weight)) return 0;
  }
  return inline.always(addIds(weight)) ? next : 0;
}

/** As `scan` in scan.ts. */
export function scanJson(from: usize, end: usize, lineRecords: usize): usize {
  let line = from;
  for (scannedLines = 0; line < end; scannedLines++) {
    const next = inline.always(scanLine(line));
    if (next === 0) break;
    if (lineRecords !== 0) noteLastRecord(lineRecords + 8 * scannedLines);
    line = next;
  }
  return line;
}
