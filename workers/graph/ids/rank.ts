// Numbers the codes that occur, in order and without gaps, through a bitmap over their range.
import { inBatches, lookUp, type Range, sharedInts } from '../../engine/index.js';

/** For each 32 codes from `lowest` on, `table` has a word of presence bits and the number of codes before them. */
export interface Ranks {
  table: Int32Array;
  lowest: number;
}

export interface Ranking extends Ranks {
  /** The code of each rank. */
  codes: Int32Array;
}

function bitCount(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Whether any of some codes, which may lie outside the table, has a rank. */
export const hasAny = ({ table, lowest }: Ranks, codes: Int32Array): boolean =>
  codes.some((code) => code >= lowest && ((table[2 * ((code - lowest) >>> 5)] ?? 0) >>> (code - lowest)) & 1);

function setBit(bits: Int32Array, position: number): void {
  bits[position >>> 5] |= 1 << position;
}

/** Unrolled, because V8's own work for each turn of a loop is more than this body. */
function markBatch(codes: Int32Array, lowest: number, bits: Int32Array, from: number, to: number): void {
  for (let i = from; i < to; i += 4) {
    setBit(bits, (codes[i] - lowest) | 0);
    setBit(bits, (codes[i + 1] - lowest) | 0);
    setBit(bits, (codes[i + 2] - lowest) | 0);
    setBit(bits, (codes[i + 3] - lowest) | 0);
  }
}

export function markBlock(codes: Int32Array, lowest: number, bits: Int32Array): void {
  const odd = codes.length % 4;
  for (let i = 0; i < odd; i++) setBit(bits, (codes[i] - lowest) | 0);
  inBatches(odd, codes.length, (from, to) => markBatch(codes, lowest, bits, from, to));
}

/** A bitmap of the codes in a shard. It is this thread's own: threads that share one fight over its cache lines. */
export function mark({ shard, lowest, words }: { shard: Int32Array[]; lowest: number; words: number }): Int32Array {
  const bits = sharedInts(words);
  for (const codes of shard) markBlock(codes, lowest, bits);
  return bits;
}

/** Joins a range of the bitmaps' words into the table, and counts their codes. */
export function merge({ bitmaps, table, from, to }: Range & { bitmaps: Int32Array[]; table: Int32Array }): number {
  let count = 0;
  for (let word = from; word < to; word++) {
    let bits = 0;
    for (let i = 0; i < bitmaps.length; i++) bits |= bitmaps[i][word];
    if (bits === 0) continue;
    table[2 * word] = bits;
    count += bitCount(bits);
  }
  return count;
}

/** Completes a range of the table, whose first code has rank `first`, and lists its codes by rank. */
export function list({ table, lowest, codes, first, from, to }: Range & Ranking & { first: number }): void {
  let rank = first;
  for (let word = from; word < to; word++) {
    let bits = table[2 * word];
    if (bits !== 0) table[2 * word + 1] = rank;
    for (; bits !== 0; bits &= (bits - 1) | 0) codes[rank++] = lowest + 32 * word + 31 - Math.clz32(bits & -bits);
  }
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

/** Unrolled, so that the loads are close enough for their misses to overlap. */
function rankBatch(codes: Int32Array, table: Int32Array, lowest: number, from: number, to: number): void {
  let i = from;
  for (; i + 4 <= to; i += 4) {
    const a = rankOf(table, lowest, codes[i]);
    const b = rankOf(table, lowest, codes[(i + 1) | 0]);
    const c = rankOf(table, lowest, codes[(i + 2) | 0]);
    codes[(i + 3) | 0] = rankOf(table, lowest, codes[(i + 3) | 0]);
    codes[i] = a;
    codes[(i + 1) | 0] = b;
    codes[(i + 2) | 0] = c;
  }
  for (; i < to; i++) codes[i] = rankOf(table, lowest, codes[i]);
}

/** Replaces each code of a shard with its rank or, given `nodes`, with the node of that rank. */
export function renumber({ shard, table, lowest, nodes }: Ranks & { shard: Int32Array[]; nodes?: Int32Array }): void {
  for (const codes of shard) {
    inBatches(0, codes.length, (from, to) => {
      rankBatch(codes, table, lowest, from, to);
      if (nodes) lookUp(nodes, codes, from, to);
    });
  }
}
