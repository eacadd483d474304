// The fast path of the reader, in AssemblyScript: turns plain rows into keys with SIMD, and stops at
// the first row that needs a judgement. read/delimited.ts takes that row and calls back in.
//
// A key is the id itself for a small integer. Any other id is appended to the names as
// [hash, length, bytes padded with zeros to a multiple of eight], and its key is ~(its word address).
// read/scanner.ts lays out the memory, and keeps 64 readable bytes after the input's last line break.
// biome-ignore-all lint/correctness/noPrecisionLoss: in AssemblyScript, these literals are 64-bit integers

const KEYS_END: usize = 0;
const NAMES_END: usize = 4;
/** One byte for each byte value: whether a plain row may start with it. */
const PLAIN_STARTS: usize = 256;
/** The address of a recent name for each hash. Most ids repeat soon, and then need no second look-up. */
const RECENT: usize = 512;
const RECENT_BITS: u32 = 13;

const LF: u32 = 10;
const CR: u32 = 13;
const SPACE: u32 = 32;
const QUOTE: u32 = 34;
const APOSTROPHE: u32 = 39;
const PLUS: u32 = 43;
const MINUS: u32 = 45;
const DOT: u32 = 46;
const ZERO: u32 = 48;
const AT_SIGN: u32 = 64;
const BACKSLASH: u32 = 92;
const LOWER_CASE: u32 = 32;
const LETTER_E: u32 = 101;
const LETTER_N: u32 = 110;

let keyLimit: u32 = 0;
let declared = false;
let delimiter: u32 = 0;
let sourceColumn = 0;
let targetColumn = 1;
let fewestFields = 2;
let mostFields = 2;
let textAllowed = false;
let headerWord: u32 = 0;
let headerLength: u32 = 0;

/** Integers below `limit` are their own keys. With `onlyDeclared`, plain ids are just 1 to limit - 1. */
export function setIds(limit: u32, onlyDeclared: bool): void {
  keyLimit = limit;
  declared = onlyDeclared;
  textAllowed = false;
}

export function setColumns(separator: u32, source: i32, target: i32, fewest: i32, most: i32): void {
  delimiter = separator;
  sourceColumn = source;
  targetColumn = target;
  fewestFields = fewest;
  mostFields = most;
}

/** Text ids are plain from here on, except a source that starts and is as long as the header's. */
export function allowText(firstWord: u32, length: u32): void {
  textAllowed = true;
  headerWord = firstWord;
  headerLength = length;
}

/** One bit for each of the 32 bytes at `at`, set where the byte is no digit. */
function nonDigits(at: usize): u32 {
  const zero = i8x16.splat(<i8>ZERO);
  const nine = i8x16.splat(9);
  const low = i8x16.bitmask(i8x16.gt_u(i8x16.sub(v128.load(at), zero), nine));
  const high = i8x16.bitmask(i8x16.gt_u(i8x16.sub(v128.load(at, 16), zero), nine));
  return low | (high << 16);
}

/** The value of one to eight digits, all at once: pairs, then fours, then the whole. */
function digitsValue(at: usize, length: u32): u32 {
  let lanes = (load<u64>(at) << (64 - 8 * <u64>length)) & 0x0f0f0f0f0f0f0f0f;
  lanes = ((lanes * 2561) >> 8) & 0x00ff00ff00ff00ff;
  lanes = ((lanes * 6553601) >> 16) & 0x0000ffff0000ffff;
  return <u32>((lanes * 42949672960001) >> 32);
}

function isUnpaddedNumber(at: usize, length: u32): bool {
  return ctz(inline.always(nonDigits(at))) >= length && (length === 1 || load<u8>(at) !== ZERO);
}

/** Sixteen bytes at `at`, of which only the first `length` are kept. */
function firstBytes(at: usize, length: i32): v128 {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  return v128.and(v128.load(at), i8x16.lt_s(lanes, i8x16.splat(<i8>length)));
}

function mixed(bytes: v128, factor: u64): u64 {
  return (
    rotl<u64>(<u64>i64x2.extract_lane(bytes, 0) * factor, 29) * factor +
    rotl<u64>(<u64>i64x2.extract_lane(bytes, 1) * factor, 31)
  );
}

/** Appends the name at `start`, unless it is a recent one, and returns its key. Its last 32 bytes need no loop. */
function nameKey(start: usize, length: u32): i32 {
  const record = <usize>load<u32>(NAMES_END);
  let hash: u64 = length;
  let done: u32 = 0;
  for (; length - done > 32; done += 16) {
    v128.store(record + done, v128.load(start + done), 8);
    hash = (hash + inline.always(mixed(v128.load(start + done), 0x9e3779b97f4a7c15))) * 0xc2b2ae3d27d4eb4f;
    hash ^= hash >> 32;
  }
  const low = inline.always(firstBytes(start + done, length - done));
  const high = inline.always(firstBytes(start + done + 16, length - done - 16));
  hash += inline.always(mixed(low, 0x9e3779b97f4a7c15)) + inline.always(mixed(high, 0xc2b2ae3d27d4eb4f));
  const short = <u32>(((hash ^ (hash >> 32)) * 0xd6e8feb86659fd93) >> 32);

  const cell = RECENT + 4 * (short >> (32 - RECENT_BITS));
  const recent = <usize>load<u32>(cell);
  if (load<u32>(recent) === short && recent !== 0 && load<u32>(recent, 4) === length) {
    const lowChanges = v128.xor(low, inline.always(firstBytes(recent + 8 + done, length - done)));
    const highChanges = v128.xor(high, inline.always(firstBytes(recent + 24 + done, length - done - 16)));
    const isSame = !v128.any_true(v128.or(lowChanges, highChanges));
    if (isSame && (done === 0 || memory.compare(recent + 8, start, done) === 0)) return ~(<i32>(recent >> 2));
  }
  store<u32>(record, short);
  store<u32>(record, length, 4);
  v128.store(record + done, low, 8);
  v128.store(record + done, high, 24);
  store<u32>(cell, <u32>record);
  store<u32>(NAMES_END, <u32>record + 8 + ((length + 7) & ~7));
  return ~(<i32>(record >> 2));
}

/** The key of the id in [start, end), which is not empty. */
export function key(start: usize, end: usize): i32 {
  const length = <u32>(end - start);
  if (length <= 10 && inline.always(isUnpaddedNumber(start, length))) {
    const head: u64 = length > 8 ? inline.always(digitsValue(start, length - 8)) : 0;
    const tail = min<u32>(length, 8);
    const value = head * 100000000 + inline.always(digitsValue(end - tail, tail));
    if (value < keyLimit) return <i32>value;
  }
  return inline.always(nameKey(start, length));
}

export function forgetNames(): void {
  memory.fill(RECENT, 0, 4 << RECENT_BITS);
}

/** Once each name's hash has been replaced with its key in the dictionary, does the same for the keys in [from, end). */
export function resolveNames(from: usize, end: usize): void {
  for (let at = from; at < end; at += 4) {
    const held = load<i32>(at);
    if (held < 0) store<i32>(at, load<i32>((<usize>~held) << 2));
  }
}

/** True for an integer in its usual spelling that surely fits 64 bits. */
function isPlainInteger(start: usize, length: u32): bool {
  if (load<u8>(start) === MINUS) {
    const first = <u32>load<u8>(start, 1) - ZERO;
    return (
      length > 1 &&
      first > 0 &&
      (length < 20 || (length === 20 && first < 9)) &&
      isUnpaddedNumber(start + 1, length - 1)
    );
  }
  const fits = length < 20 || (length === 20 && load<u8>(start) === ZERO + 1 && load<u8>(start, 1) < ZERO + 8);
  return fits && inline.always(isUnpaddedNumber(start, length));
}

/** False for whatever might be padded, a missing-value mark, a float, or an escaped formula. */
function isPlainId(start: usize, end: usize): bool {
  const length = <u32>(end - start);
  if (length === 0) return false;
  if (inline.always(isPlainInteger(start, length))) return true;
  if (!textAllowed || load<u8>(end - 1) === SPACE) return false;
  const first = <u32>load<u8>(start);
  const second = <u32>load<u8>(start, 1);
  if (first - ZERO <= 9) return second !== DOT && (second | LOWER_CASE) !== LETTER_E;
  if (length <= 4 && ((first | LOWER_CASE) === LETTER_N || first === BACKSLASH || first < AT_SIGN)) return false;
  return first !== PLUS && first !== MINUS && first !== APOSTROPHE;
}

/** The first delimiter or control character from `at` on. */
function fieldEnd(at: usize): usize {
  const separators = i8x16.splat(<i8>delimiter);
  const spaces = i8x16.splat(<i8>SPACE);
  let next = at;
  let found = 0;
  do {
    const bytes = v128.load(next);
    found = i8x16.bitmask(v128.or(i8x16.eq(bytes, separators), i8x16.lt_u(bytes, spaces)));
    next += 16;
  } while (found === 0);
  return next - 16 + ctz(found);
}

/** Where the next row starts if a line ends at `at`, else 0. */
function afterBreak(at: usize): usize {
  const byte = <u32>load<u8>(at);
  if (byte === LF) return at + 1;
  if (byte !== CR) return 0;
  return load<u8>(at, 1) === LF ? at + 2 : at + 1;
}

/** Writes the keys of a row of unquoted, unpadded fields to `out`. Returns the next row, or 0 if not plain. */
function scanPlainRow(row: usize, out: usize): usize {
  if (load<u8>(PLAIN_STARTS + load<u8>(row)) === 0) return 0;
  let source: usize = 0;
  let sourceEnd: usize = 0;
  let target: usize = 0;
  let targetEnd: usize = 0;
  let filled = 0;
  let end = row - 1;
  let column = 0;
  do {
    const start = end + 1;
    const first = <u32>load<u8>(start);
    if (first === QUOTE || first === SPACE) return 0;
    end = inline.always(fieldEnd(start));
    if (column === sourceColumn) {
      source = start;
      sourceEnd = end;
    } else if (column === targetColumn) {
      target = start;
      targetEnd = end;
    }
    column++;
    if (end > start) filled = column;
  } while (load<u8>(end) === delimiter);

  const next = inline.always(afterBreak(end));
  if (next === 0 || filled < fewestFields || filled > mostFields) return 0;
  if (!inline.always(isPlainId(source, sourceEnd)) || !inline.always(isPlainId(target, targetEnd))) return 0;
  if (textAllowed && <u32>(sourceEnd - source) === headerLength) {
    const unused = 32 - 8 * min<u32>(headerLength, 4);
    if ((load<u32>(source) ^ headerWord) << unused === 0) return 0;
  }
  const sourceKey = inline.always(key(source, sourceEnd));
  const targetKey = inline.always(key(target, targetEnd));
  if (declared && (sourceKey < 1 || targetKey < 1)) return 0;
  store<i32>(out, sourceKey);
  store<i32>(out, targetKey, 4);
  return next;
}

/** Writes the keys of the rows that are just two integers of up to eight digits. Returns the first other row. */
function scanIntegerRows(from: usize, end: usize): usize {
  const separator = delimiter;
  const lowest: u32 = declared ? 1 : 0;
  const span = keyLimit - lowest;
  let out = <usize>load<u32>(KEYS_END);
  let row = from;
  while (row < end) {
    const stops = inline.always(nonDigits(row));
    const sourceLength = ctz(stops);
    const rowLength = ctz(stops & (stops - 1));
    const targetLength = rowLength - sourceLength - 1;
    const target = row + sourceLength + 1;
    if (((sourceLength - 1) | (targetLength - 1)) > 7 || load<u8>(target - 1) !== separator) break;
    if (load<u8>(row) === ZERO && sourceLength > 1) break;
    if (load<u8>(target) === ZERO && targetLength > 1) break;
    const sourceKey = inline.always(digitsValue(row, sourceLength));
    const targetKey = inline.always(digitsValue(target, targetLength));
    const next = inline.always(afterBreak(row + rowLength));
    if (next === 0 || sourceKey - lowest >= span || targetKey - lowest >= span) break;
    store<u32>(out, sourceKey);
    store<u32>(out, targetKey, 4);
    out += 8;
    row = next;
  }
  store<u32>(KEYS_END, <u32>out);
  return row;
}

/** Appends two keys for each plain row from `from` on, and returns the first row that is not plain. */
export function scan(from: usize, end: usize): usize {
  const twoColumns = sourceColumn === 0 && targetColumn === 1 && fewestFields <= 2;
  let row = from;
  while (row < end) {
    if (twoColumns) row = scanIntegerRows(row, end);
    if (row >= end) break;
    const out = load<u32>(KEYS_END);
    const next = scanPlainRow(row, out);
    if (next === 0) break;
    store<u32>(KEYS_END, out + 8);
    row = next;
  }
  return row;
}

/** The largest of the keys in [from, end), or -1 if all are names. */
export function highest(from: usize, end: usize): i32 {
  let lanes = i32x4.splat(-1);
  let at = from;
  for (; at + 16 <= end; at += 16) lanes = i32x4.max_s(lanes, v128.load(at));
  let best = max(
    max(i32x4.extract_lane(lanes, 0), i32x4.extract_lane(lanes, 1)),
    max(i32x4.extract_lane(lanes, 2), i32x4.extract_lane(lanes, 3)),
  );
  for (; at < end; at += 4) best = max(best, load<i32>(at));
  return best;
}
