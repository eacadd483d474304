// Bitmaps of codes, in which bit i is code `lowest + i`, and the loops that take many codes through one.
//
// WebAssembly is compiled once for all threads, and JavaScript in each, but only JavaScript reaches shared arrays. So a
// loop runs in assembly/bitmaps.ts on a copy of its table, unless copying that would take longer than the loop.
import { copyBytes, heap, kernels, putWords, take, totalLength, withHeap, wordsAt } from '../../engine/index.js';

const MOST_COPIED_WORDS = 2 ** 21;
/** A run of so many codes stays in a core's cache. */
const RUN_CODES = 2 ** 14;

/** For each 32 codes from `lowest` on, `table` has a word of presence bits and the number of codes before them. */
export interface Ranks {
  table: Int32Array;
  lowest: number;
}

export function bitCount(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** `code` is no higher than the table's highest. */
export function hasCode(table: Int32Array, lowest: number, code: number): boolean {
  const position = (code - lowest) | 0;
  return position >= 0 && ((table[(position >>> 5) << 1] >>> position) & 1) === 1;
}

export function rankOf(table: Int32Array, lowest: number, code: number): number {
  const position = (code - lowest) | 0;
  const at = (position >>> 5) << 1;
  return table[at + 1] + bitCount(table[at] & ~(-1 << position));
}

/** Each leaves its result in place of the codes, and returns the length of that. */
const loops = {
  markCodes(bits: Int32Array, lowest: number, codes: Int32Array): number {
    for (let i = 0; i < codes.length; i++) bits[(codes[i] - lowest) >>> 5] |= 1 << (codes[i] - lowest);
    return 0;
  },

  /** Adds the edges that touch a star to it, and keeps the others. */
  growStar(star: Int32Array, lowest: number, ends: Int32Array): number {
    let length = 0;
    for (let i = 0; i < ends.length; i += 2) {
      const a = (ends[i] - lowest) | 0;
      const b = (ends[i + 1] - lowest) | 0;
      if ((star[a >>> 5] >>> a) & 1) star[b >>> 5] |= 1 << b;
      else if ((star[b >>> 5] >>> b) & 1) star[a >>> 5] |= 1 << a;
      else {
        ends[length++] = a + lowest;
        ends[length++] = b + lowest;
      }
    }
    return length;
  },

  rankCodes(table: Int32Array, lowest: number, codes: Int32Array): number {
    for (let i = 0; i < codes.length; i++) codes[i] = rankOf(table, lowest, codes[i]);
    return codes.length;
  },
};

/** Takes the codes of some blocks through a table. `onRun` gets the result for each run of them, which is valid until it returns. */
export function runLoop(
  name: keyof typeof loops,
  table: Int32Array,
  lowest: number,
  blocks: Int32Array[],
  onRun?: (result: Int32Array, run: Int32Array) => void,
): void {
  withHeap(() => {
    const copy = table.length <= Math.min(totalLength(blocks), MOST_COPIED_WORDS) ? putWords(table) : 0;
    const at = take(4 * RUN_CODES);
    for (const block of blocks) {
      for (let from = 0; from < block.length; from += RUN_CODES) {
        const run = block.subarray(from, from + RUN_CODES);
        const codes = wordsAt(at, at + run.byteLength);
        copyBytes(run, heap.bytes, at);
        const length = copy ? kernels[name](copy, lowest, at, run.length) : loops[name](table, lowest, codes);
        onRun?.(codes.subarray(0, length), run);
      }
    }
    if (copy && name !== 'rankCodes') copyBytes(wordsAt(copy, copy + table.byteLength), table, 0);
  });
}
