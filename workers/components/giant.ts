// The combiner of the default algorithm's first round: one star, grown from a busy node, kept as a bitmap.
//
// Most real graphs have a giant component. A bit for each node stays in a core's cache where a forest
// does not, and an edge with an end in the star is done with by setting the other end's bit.
import { inBatches, type Range, scratchInts, sharedCopy } from '../engine/index.js';

const keptScratch = scratchInts();

/** Adds the edge at `at` to the star if it touches the star, and else to `kept`. Returns the length of `kept`. */
function growBy(
  members: Int32Array,
  lowest: number,
  edges: Int32Array,
  at: number,
  kept: Int32Array,
  length: number,
): number {
  const a = (edges[at] - lowest) | 0;
  const b = (edges[(at + 1) | 0] - lowest) | 0;
  if ((members[a >>> 5] >>> a) & 1) members[b >>> 5] |= 1 << b;
  else if ((members[b >>> 5] >>> b) & 1) members[a >>> 5] |= 1 << a;
  else {
    kept[length] = a + lowest;
    kept[(length + 1) | 0] = b + lowest;
    return (length + 2) | 0;
  }
  return length;
}

/** Unrolled, because V8's own work for each turn of a loop is half of this body. So it takes an even number of edges. */
function growBatch(
  members: Int32Array,
  lowest: number,
  edges: Int32Array,
  { from, to }: Range,
  kept: Int32Array,
  before: number,
): number {
  let length = before;
  for (let i = from; i < to; i += 4) {
    length = growBy(members, lowest, edges, i, kept, length);
    length = growBy(members, lowest, edges, (i + 2) | 0, kept, length);
  }
  return length;
}

/** Adds the edges that touch the star, whose first bit is `lowest`, to it. Writes the others to `kept`, and returns their length. */
export function growBlock(members: Int32Array, lowest: number, edges: Int32Array, kept: Int32Array): number {
  const odd = edges.length % 4;
  let length = odd === 0 ? 0 : growBy(members, lowest, edges, 0, kept, 0);
  inBatches(odd, edges.length, (from, to) => {
    length = growBatch(members, lowest, edges, { from, to }, kept, length);
  });
  return length;
}

export interface GrowTask {
  /** All threads get the same blocks. They take pieces of them by counting `taken` up, so a slow core holds none of them back. */
  blocks: Int32Array[];
  taken: Int32Array;
  /** The star so far, and this thread's own bitmap, in which it grows. */
  star: Int32Array;
  own: Int32Array;
}

const PIECE_WORDS = 2 ** 18;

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
      const kept = keptScratch(edges.length);
      const length = growBlock(own, 0, edges, kept);
      if (length > 0) left.push(2 * length > edges.length ? edges : sharedCopy(kept.subarray(0, length)));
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
