// Cuts arrays and blocks of pairs into equal shares.
import { type Blocks, type Range, sumOf, totalLength } from '../../workers/engine/arrays.js';

/** At most `count` ranges, none empty, that cover 0 to `length`. */
export function rangesOf(length: number, count: number): Range[] {
  const parts = Math.min(count, length);
  const border = (part: number): number => Math.floor((part * length) / parts);
  return Array.from({ length: parts }, (_, part) => ({ from: border(part), to: border(part + 1) }));
}

/** The fewest ranges of at most `most` items that cover 0 to `length`. */
export const rangesOfAtMost = (length: number, most: number): Range[] => rangesOf(length, Math.ceil(length / most));

/** Exactly `count` shards, of consecutive pairs. A shard may be empty. */
export function shardsOf(blocks: Blocks, count: number): Int32Array[][] {
  const share = 2 * Math.ceil(totalLength(blocks) / 2 / count);
  const shards: Int32Array[][] = Array.from({ length: count }, () => []);
  let position = 0;
  for (const block of blocks) {
    for (let from = 0; from < block.length; ) {
      const length = Math.min(block.length - from, share - (position % share));
      shards[Math.floor(position / share)].push(block.subarray(from, from + length));
      from += length;
      position += length;
    }
  }
  return shards;
}

/** The blocks again, in pieces of at most `pairs` pairs. */
export const piecesOf = (blocks: Blocks, pairs: number): Int32Array[] =>
  blocks.flatMap((block) =>
    rangesOfAtMost(block.length / 2, pairs).map(({ from, to }) => block.subarray(2 * from, 2 * to)),
  );

export const pairCount = (blocks: Blocks): number => totalLength(blocks) / 2;

export const byteCount = (blocks: Blocks): number => 4 * totalLength(blocks);

/** The sum of each column. */
export const totalsOf = (rows: Int32Array[]): number[] =>
  Array.from(rows[0], (_, i) => sumOf(rows.map((row) => row[i])));

/** Gives a task its places in all buckets: a copy of `next`, which then moves on by the task's `sizes`. */
export function takePlaces(next: Int32Array, sizes: Int32Array): Int32Array {
  const places = next.slice();
  for (let bucket = 0; bucket < next.length; bucket++) next[bucket] += sizes[bucket];
  return places;
}
