// Turns ids into codes. A small integer is its own code. Any other id is a name: it is appended to a list of
// entries, each with a hash other than 0 in place of its code. Until graph/ids/dictionary.ts has interned the list,
// the code of a name is a local one, which holds its address.
//
// For the log of graph/ids/log.ts, the list gets packed ids in place of entries, and the n-th has the code ~n at once.
// biome-ignore-all lint/correctness/noPrecisionLoss: in AssemblyScript, these literals are 64-bit integers
import { anyWithin, asciiLanes, firstLanes, isWellFormed, ZERO } from './bytes';
import { INTEGER_LENGTH, NEGATIVE_TAG, Spelling, STEMMED, UNJUDGED, UUID_LENGTH } from './constants';
import { nonDigitLanes, shortValue } from './digits';
import { BYTES, bitsOf, isInteger, isSame, lengthOf, sizeFor, storeInteger } from './entry';
import { integerMarks, isMarkedInteger, isMarkedText, isMinusOne, mayBeMark, textMarks } from './marks';
import { digitsOf, packedBytes, packedShape, packInteger, packText, packUuid, traits } from './packing';
import { hasLetters, magnitude, negative, readSpelling } from './spelling';
import { packTail } from './stems';

/** The dictionary's codes are from here to -1. Local codes lie below, and count up from UNJUDGED. */
const LEAST_CODE = -(1 << 30);

/** The address of recent names, behind their hash or, if they are packed, their code. Most ids repeat soon, and then need no second look-up. */
const RECENT_BITS: u32 = 12;
const RECENT = memory.data(8 << 12, 16);

/** Packed ids are looked for among the recent ones only as long as one in so many is found there. */
const IDS_PER_REPEAT = 16;
const FIRST_PATIENCE = 1 << 7;
let patience = 0;

/** Integers below this are their own codes. Where the nodes are `declared`, plain ids are just 1 to codeLimit - 1. */
export let codeLimit: u32 = 0;
export let declared = false;
let textAllowed = false;
let respelledAllowed = false;
let listEnd: usize = 0;
export let isPacking = false;
export let packedCount = 0;

/** Says which spellings are plain beside integers. The first of each kind needs a judgement. */
export function allowSpellings(text: bool, respelled: bool): void {
  textAllowed = text;
  respelledAllowed = respelled;
}

export function startNames(list: usize): void {
  listEnd = list;
  patience = FIRST_PATIENCE;
  memory.fill(RECENT, 0, 8 << RECENT_BITS);
}

export function namesEnd(): usize {
  return listEnd;
}

function localCode(entry: usize): i32 {
  return UNJUDGED + <i32>(entry >> 2);
}

/** Once each name's hash has been replaced with its code in the dictionary, does the same for these local codes. */
export function resolveNames(codes: usize, count: u32): void {
  for (let at = codes; at < codes + 4 * count; at += 4) {
    const held = load<i32>(at);
    store<i32>(
      at,
      load<i32>(select<usize>((<usize>(held - UNJUDGED)) << 2, at, (held < LEAST_CODE) & (held !== UNJUDGED))),
    );
  }
}

function mixed(bytes: v128, factor: u64): u64 {
  return (rotl<u64>(<u64>i64x2.extract_lane(bytes, 0) * factor, 29) ^ <u64>i64x2.extract_lane(bytes, 1)) * factor;
}

/** Keeps the entry that has been written at the list's end, unless it is a recent one. Returns its code. */
function keep(wideHash: u64, length: u32): i32 {
  const hash = max<u32>(<u32>(((wideHash ^ (wideHash >> 32)) * 0xd6e8feb86659fd93) >> 32), 1);
  const entry = listEnd;
  const cell = RECENT + 8 * (hash & ((1 << RECENT_BITS) - 1));
  store<u64>(entry, <u64>hash | ((<u64>length) << 32));
  if (load<u32>(cell) === hash) {
    const recent = <usize>load<u32>(cell, 4);
    if (inline.always(isSame(recent, entry))) return localCode(recent);
  }
  store<u64>(cell, <u64>hash | ((<u64>entry) << 32));
  listEnd = entry + sizeFor(length);
  return localCode(entry);
}

/** Keeps the id that has been packed at the list's end, unless it is a recent one. Returns its code. */
function keepPacked(): i32 {
  const id = listEnd;
  if (patience <= 0) {
    listEnd = id + packedBytes;
    return ~packedCount++;
  }
  const last = packedBytes - 8;
  const hash = (load<u64>(id) * 0x9e3779b97f4a7c15 + rotl<u64>(load<u64>(id + last), 32)) * 0xd6e8feb86659fd93;
  const cell = RECENT + 8 * <u32>(hash >> (64 - RECENT_BITS));
  const recent = <usize>load<u32>(cell, 4);
  let changes = (load<u64>(recent + last) ^ load<u64>(id + last)) | <u64>(recent === 0);
  for (let at: u32 = 0; changes === 0 && at < last; at += 8) changes = load<u64>(recent + at) ^ load<u64>(id + at);
  patience += changes === 0 ? IDS_PER_REPEAT : -1;
  if (changes === 0) return load<i32>(cell);
  const code = ~packedCount++;
  store<u64>(cell, <u64>(<u32>code) | ((<u64>id) << 32));
  listEnd = id + packedBytes;
  return code;
}

/**
 * Gives UNJUDGED for text that is not well formed. The last 32 bytes need no loop, so short ids of differing lengths cost
 * no mispredicted branch. The text may already stand where its entry will.
 */
export function textCode(start: usize, length: u32): i32 {
  const entry = listEnd;
  if (isPacking) {
    packText(start, length, entry);
    return inline.always(keepPacked());
  }
  let hash: u64 = length;
  let ascii = i8x16.splat(-1);
  let done: u32 = 0;
  for (; length - done > 32; done += 16) {
    const bytes = v128.load(start + done);
    v128.store(entry + done, bytes, BYTES);
    ascii = v128.and(ascii, asciiLanes(bytes));
    hash = (hash + inline.always(mixed(bytes, 0x9e3779b97f4a7c15))) * 0xc2b2ae3d27d4eb4f;
    hash ^= hash >> 32;
  }
  const lowLanes = firstLanes(length - done);
  const highLanes = firstLanes(length - done - 16);
  const low = v128.and(v128.load(start + done), lowLanes);
  const high = v128.and(v128.load(start + done, 16), highLanes);
  const others = v128.or(v128.xor(asciiLanes(low), lowLanes), v128.xor(asciiLanes(high), highLanes));
  if (v128.any_true(v128.or(others, v128.not(ascii))) && !isWellFormed(start, start + length)) return UNJUDGED;
  v128.store(entry + done, low, BYTES);
  v128.store(entry + done, high, BYTES + 16);
  hash += inline.always(mixed(low, 0x9e3779b97f4a7c15)) + rotl<u64>(inline.always(mixed(high, 0xc2b2ae3d27d4eb4f)), 32);
  return inline.always(keep(hash, length));
}

function wideCode(bits: u64, isNegative: bool): i32 {
  if (isPacking) {
    inline.always(packInteger(bits, isNegative, listEnd));
    return inline.always(keepPacked());
  }
  inline.always(storeInteger(listEnd, bits, isNegative));
  return inline.always(keep(bits * 0x9e3779b97f4a7c15, INTEGER_LENGTH));
}

/** `bits` is in two's complement. */
export function integerCode(bits: u64, isNegative: bool): i32 {
  return bits < codeLimit ? <i32>bits : wideCode(bits, isNegative);
}

function plainWideCode(bits: u64, isNegative: bool): i32 {
  return inline.always(isMinusOne(bits, isNegative)) ? UNJUDGED : inline.always(wideCode(bits, isNegative));
}

/** The code of an integer, or UNJUDGED if it may mark a missing id. */
export function plainIntegerCode(bits: u64, isNegative: bool): i32 {
  if (integerMarks !== 0 && isMarkedInteger(bits)) return UNJUDGED;
  return bits < codeLimit ? <i32>bits : plainWideCode(bits, isNegative);
}

function spelledBits(): u64 {
  return select(-magnitude, magnitude, negative);
}

/** The code of some bytes, whose spelling has just been read. */
export function spelledCode(spelling: i32, start: usize, length: u32): i32 {
  return spelling === Spelling.integer ? integerCode(spelledBits(), negative) : textCode(start, length);
}

/** The code of the id in [start, end), which is not empty. */
export function code(start: usize, end: usize): i32 {
  return spelledCode(readSpelling(start, end), start, <u32>(end - start));
}

/** Whether some bytes are one of the user's marks, or spell the same integer as one. */
export function isMarked(start: usize, length: u32): bool {
  if (integerMarks !== 0 && readSpelling(start, start + length) <= Spelling.respelled && isMarkedInteger(spelledBits()))
    return true;
  return inline.always(isMarkedText(start, length));
}

/** Whether the integer that has just been read needs a judgement. */
function mayBeMarkedInteger(): bool {
  return isMinusOne(spelledBits(), negative) || (integerMarks !== 0 && isMarkedInteger(spelledBits()));
}

/** `spelling` is that of these bytes, which are no integer in its usual spelling. */
function isPlainName(spelling: i32, start: usize, length: u32): bool {
  const isAllowed =
    spelling === Spelling.text
      ? textAllowed && !inline.always(mayBeMark(start, length))
      : spelling === Spelling.respelled && respelledAllowed && !mayBeMarkedInteger();
  return isAllowed && !inline.always(isMarkedText(start, length));
}

/** Whether the bytes would need no judgement as an id, if they are well formed. */
export function isPlainPart(start: usize, end: usize): bool {
  const spelling = inline.always(readSpelling(start, end));
  if (spelling === Spelling.integer) return !inline.always(mayBeMarkedInteger());
  return inline.always(isPlainName(spelling, start, <u32>(end - start)));
}

function plainCodeOfAny(start: usize, end: usize): i32 {
  const spelling = inline.always(readSpelling(start, end));
  if (spelling === Spelling.integer) {
    return declared && (negative || magnitude - 1 >= codeLimit - 1)
      ? UNJUDGED
      : inline.always(plainIntegerCode(spelledBits(), negative));
  }
  const length = <u32>(end - start);
  return inline.always(isPlainName(spelling, start, length)) ? inline.always(textCode(start, length)) : UNJUDGED;
}

function tailCodes(spans: usize, count: u32, codes: usize): u32 {
  const size = packedBytes;
  for (let i: u32 = 0; i < count; i++) {
    const start = <usize>load<u32>(spans + 8 * i);
    const length = load<u32>(spans + 8 * i, 4);
    if (!inline.always(hasLetters(start, length)) || inline.always(mayBeMark(start, length))) return i;
    if (!inline.always(packTail(start, length, size, listEnd))) return i;
    store<i32>(codes + 4 * i, inline.always(keepPacked()));
  }
  return count;
}

/**
 * Gives the first spans their codes for as long as they are text like that which has been packed, and returns their
 * number. That spares them most tests of their spelling: of the usual marks, only the UUID of zeros has the shape of one.
 */
export function packedCodes(spans: usize, count: u32, codes: usize): u32 {
  if (!isPacking || !textAllowed || textMarks !== 0) return 0;
  if (packedShape === STEMMED) return tailCodes(spans, count, codes);
  if (packedShape !== UUID_LENGTH || traits === 0) return 0;
  const digits = digitsOf(traits);
  for (let i: u32 = 0; i < count; i++) {
    if (load<u32>(spans + 8 * i, 4) !== UUID_LENGTH) return i;
    if (!inline.always(packUuid(load<u32>(spans + 8 * i), digits, listEnd)) || load<u64>(listEnd) === 0) return i;
    store<i32>(codes + 4 * i, inline.always(keepPacked()));
  }
  return count;
}

/** Gives codes to so many 64-bit integers, where the user has given no marks. */
export function wideCodes(values: usize, count: u32, areSigned: bool, codes: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const bits = load<u64>(values + 8 * i);
    store<i32>(
      codes + 4 * i,
      bits < codeLimit ? <i32>bits : inline.always(plainWideCode(bits, areSigned & (<i64>bits < 0))),
    );
  }
}

/** The code of the id in [start, end), or UNJUDGED if it needs a judgement. */
export function plainCode(start: usize, end: usize): i32 {
  const length = <u32>(end - start);
  if (length - 1 < 8 && !inline.always(anyWithin(inline.always(nonDigitLanes(v128.load(start))), length))) {
    const value = inline.always(shortValue(start, length));
    if (load<u8>(start) !== ZERO && value < codeLimit && integerMarks === 0) return <i32>value;
  }
  return length === 0 ? UNJUDGED : plainCodeOfAny(start, end);
}

/** Replaces each cell with the code that its id gets when it is read. */
export function codeCells(cells: usize, count: u32): void {
  for (let at = cells; at < cells + 4 * count; at += 4) {
    const entry = <usize>load<u32>(at);
    const code = isInteger(entry)
      ? integerCode(bitsOf(entry), load<u8>(entry, BYTES) === NEGATIVE_TAG)
      : textCode(entry + BYTES, lengthOf(entry));
    store<i32>(at, code);
  }
}
