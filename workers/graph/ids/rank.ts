// Numbers the codes that occur, in order and without gaps, through a bitmap over their range.
import { copyBytes, lookUp, type Range, sharedInts } from '../../engine/index.js';
import { bitCount, type Ranks, runLoop } from './bitmaps.js';

export interface Ranking extends Ranks {
  /** The code of each rank. */
  codes: Int32Array;
}

/** Whether any of some codes, which may lie outside the table, has a rank. */
export const hasAny = ({ table, lowest }: Ranks, codes: Int32Array): boolean =>
  codes.some((code) => code >= lowest && ((table[2 * ((code - lowest) >>> 5)] ?? 0) >>> (code - lowest)) & 1);

/** A bitmap of the codes in a shard. It is this thread's own: threads that share one fight over its cache lines. */
export function mark({ shard, lowest, words }: { shard: Int32Array[]; lowest: number; words: number }): Int32Array {
  const bits = sharedInts(words);
  runLoop('markCodes', bits, lowest, shard);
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

/** Replaces each code of a shard with its rank or, given `nodes`, with the node of that rank. */
export function renumber({ shard, table, lowest, nodes }: Ranks & { shard: Int32Array[]; nodes?: Int32Array }): void {
  runLoop('rankCodes', table, lowest, shard, (ranks, run) => copyBytes(nodes ? lookUp(nodes, ranks) : ranks, run, 0));
}
