// Packs text that has no shape of its own, such as URLs. All ids start with one stem, and the rest is filled up with zeros.
// The ids that cannot be packed are surveyed for a stem that they have too.
import { asciiLanes, copyBytes, firstLanes, isWellFormed } from './bytes';
import { NAME_BYTES, Spelling } from './constants';
import { BYTES, lengthOf, sizeFor } from './entry';
import { readSpelling } from './spelling';

const LONGEST_STEM: u32 = 256;
export const STEM = memory.data(256 + 16, 16);
export let stemLength: u32 = 0;
/** The bytes of the longest id that has been surveyed. */
export let longestId: u32 = 0;

/** How many of its first `most` bytes the text shares with the stem. */
function sharedBytes(text: usize, most: u32): u32 {
  for (let done: u32 = 0; done < most; done += 16) {
    const changes = i8x16.bitmask(i8x16.ne(v128.load(text + done), v128.load(STEM + done)));
    if (changes !== 0) return min(done + ctz(changes), most);
  }
  return most;
}

export function survey(text: usize, length: u32): void {
  if (longestId === 0) {
    stemLength = min(length, LONGEST_STEM);
    memory.copy(STEM, text, stemLength);
    // Integers such as 2.0 are not in the order of their text.
    if (readSpelling(text, text + length) === Spelling.respelled) longestId = i32.MAX_VALUE;
  }
  longestId = max(longestId, length);
  stemLength = sharedBytes(text, min(stemLength, length));
}

/** Returns whether the text is well formed, has the stem, and fits `size` bytes without it. It writes 32. */
export function packTail(text: usize, length: u32, size: u32, out: usize): bool {
  const left = length - stemLength;
  if (left > size || length + NAME_BYTES < size || inline.always(sharedBytes(text, stemLength)) < stemLength)
    return false;
  const lowLanes = firstLanes(left);
  const highLanes = firstLanes(left - 16);
  const low = v128.and(v128.load(text + stemLength), lowLanes);
  const high = v128.and(v128.load(text + stemLength, 16), highLanes);
  const others = v128.or(v128.xor(asciiLanes(low), lowLanes), v128.xor(asciiLanes(high), highLanes));
  if (v128.any_true(others) && !isWellFormed(text, text + length)) return false;
  v128.store(out, low);
  v128.store(out, high, 16);
  return true;
}

/** Does what `unpackIds` does, for ids of `size` bytes and the entry of a stem. It may write 32 zeros behind the end. */
export function unpackTails(packed: usize, count: u32, size: u32, stem: usize, cells: usize, output: usize): usize {
  const length = lengthOf(stem);
  let entry = output;
  for (let i: u32 = 0; i < count; i++) {
    const low = v128.and(v128.load(packed + size * i), firstLanes(size));
    const high = v128.and(v128.load(packed + size * i, 16), firstLanes(size - 16));
    const zero = i8x16.splat(0);
    const own = length + ctz(i8x16.bitmask(i8x16.eq(low, zero)) | (i8x16.bitmask(i8x16.eq(high, zero)) << 16));
    for (let done: u32 = 0; done < length; done += 16) v128.store(entry + done, v128.load(stem + done, BYTES), BYTES);
    v128.store(entry + length, low, BYTES);
    v128.store(entry + length, high, BYTES + 16);
    store<u32>(entry + length, 0, BYTES + 32);
    store<u64>(entry, (<u64>own) << 32);
    store<u32>(cells + 4 * i, entry);
    entry += sizeFor(own);
  }
  return entry;
}

/** Packs ids again in `wider` bytes, each behind the entry `front`, which has left their stem. It writes up to 56 for each. */
export function widenTails(packed: usize, count: u32, size: u32, front: usize, wider: u32, output: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const tail = inline.always(copyBytes(output + wider * i, front + BYTES, lengthOf(front)));
    v128.store(tail, v128.and(v128.load(packed + size * i), firstLanes(size)));
    v128.store(tail, v128.and(v128.load(packed + size * i, 16), firstLanes(size - 16)), 16);
  }
}
