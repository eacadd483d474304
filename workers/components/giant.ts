// The combiner of the default algorithm's first round: one star, grown from a busy node, kept as a bitmap.
//
// Most real graphs have a giant component. A bit for each node stays in a core's cache where a forest
// does not, and an edge with an end in the star is done with by setting the other end's bit.
import { inBatches, type Range, scratchInts, sharedCopy, totalLength } from '../engine/index.js';
import { runLoop } from '../graph/ids/bitmaps.js';

const keptScratch = scratchInts();

/** Adds the edges that touch a star, whose first bit is `lowest`, to it. Gives the others, until this thread's next call. */
export function growBy(star: Int32Array, lowest: number, blocks: Int32Array[]): Int32Array {
  const kept = keptScratch(totalLength(blocks));
  let length = 0;
  runLoop('growStar', star, lowest, blocks, (ends) => {
    kept.set(ends, length);
    length += ends.length;
  });
  return kept.subarray(0, length);
}

export interface GrowTask {
  /** All threads get the same blocks. They take pieces of them by counting `taken` up, so a slow core holds none of them back. */
  blocks: Int32Array[];
  taken: Int32Array;
  /** The star so far, and this thread's own bitmap, in which it grows. */
  star: Int32Array;
  own: Int32Array;
}

const PIECE_WORDS = 2 ** 19;

/** Returns the edges that did not touch the star. A piece that has mostly such is left as it is. */
export function grow({ blocks, taken, star, own }: GrowTask): Int32Array[] {
  own.set(star);
  const left: Int32Array[] = [];
  let next = Atomics.add(taken, 0, 1);
  let piece = 0;
  for (const block of blocks) {
    for (let at = 0; at < block.length; at += PIECE_WORDS) {
      if (piece++ < next) continue;
      const edges = block.subarray(at, at + PIECE_WORDS);
      const kept = growBy(own, 0, [edges]);
      if (kept.length > 0) left.push(2 * kept.length > edges.length ? edges : sharedCopy(kept));
      next = Atomics.add(taken, 0, 1);
    }
  }
  return left;
}

function addMembers(star: Int32Array, own: Int32Array, from: number, to: number): void {
  for (let word = from; word < to; word++) if (own[word] !== 0) star[word] |= own[word];
}

/** The threads' stars all hold the seed, so they are one. Joins a range of their words, and returns its first member. */
export function join({ star, owns, from, to }: Range & { star: Int32Array; owns: Int32Array[] }): number {
  for (const own of owns) inBatches(from, to, (start, end) => addMembers(star, own, start, end));
  let word = from;
  while (word < to && star[word] === 0) word++;
  return word < to ? 32 * word + 31 - Math.clz32(star[word] & -star[word]) : Number.POSITIVE_INFINITY;
}

/** The star and its smallest node. */
export interface Star {
  star: Int32Array;
  root: number;
}

function addPairs(
  edges: Int32Array,
  { star, root }: Star,
  { from, to }: Range,
  pairs: Int32Array,
  before: number,
): number {
  let length = before;
  for (let i = from; i < to; i += 2) {
    const a = (star[edges[i] >>> 5] >>> edges[i]) & 1 ? root : edges[i];
    const b = (star[edges[i + 1] >>> 5] >>> edges[i + 1]) & 1 ? root : edges[i + 1];
    if (a === b) continue;
    pairs[length++] = Math.max(a, b);
    pairs[length++] = Math.min(a, b);
  }
  return length;
}

function pairsOf(edges: Int32Array, star: Star): Int32Array {
  const pairs = keptScratch(edges.length);
  let length = 0;
  inBatches(0, edges.length, (from, to) => {
    length = addPairs(edges, star, { from, to }, pairs, length);
  });
  return sharedCopy(pairs.subarray(0, length));
}

/** The new pairs of a shard: each edge with the root in place of a member, unless that makes it a loop. */
export const newPairs = (task: Star & { shard: Int32Array[] }): Int32Array[] =>
  task.shard.map((edges) => pairsOf(edges, task));

/** Points each member of the star at its root, and every other node at itself. */
export function retire({ star, root, pointers, from, to }: Star & Range & { pointers: Int32Array }): void {
  for (let node = from; node < to; node++) {
    const isMember = (star[node >>> 5] >>> node) & 1;
    pointers[node] = node ^ ((node ^ root) & -isMember);
  }
}
