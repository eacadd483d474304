// Sorts edges, strongest first and then by their ends: a sample sort, whose buckets fit a core's cache.
//
// A sorted edge is four words that compare as unsigned integers: two for its rank, its smaller end and its larger end.
// The rank is the bits of minus its strength, turned so that they order as the numbers do.
import { NO_GROUP } from '../engine/groups.js';
import {
  configure,
  copyBytes,
  heap,
  inBatches,
  kernels,
  putWords,
  type Range,
  take,
  withHeap,
  wordsAt,
} from '../engine/index.js';

export const EDGE_WORDS = 4;
export const SOURCE = 2;
export const TARGET = 3;
const SIGN_BIT = 1 << 31;

const number = new Float64Array(1);
const halves = new Int32Array(number.buffer);

/** The strength of the sorted edge at this place. */
export function strengthAt(edges: Int32Array, place: number): number {
  const turn = ~edges[EDGE_WORDS * place] >> 31;
  halves[1] = edges[EDGE_WORDS * place] ^ (turn | SIGN_BIT);
  halves[0] = edges[EDGE_WORDS * place + 1] ^ turn;
  return 0 - number[0];
}

export interface EdgeBlock {
  pairs: Int32Array;
  /** A weight times the sign is the strength of its edge. */
  weights?: Float64Array;
  sign: number;
  /** In place of weights: for each key, the strongest first, the vertices that are its values. */
  keys?: Range[];
  /** If given, the edges whose first end has NO_GROUP here are left out. */
  parts?: Uint16Array;
}

function keyOf(keys: Range[], vertex: number): number {
  let key = 0;
  while (vertex < keys[key].from || vertex >= keys[key].to) key++;
  return key;
}

/** Writes the i-th edge of a block as it is sorted. */
export function encode({ pairs, weights, sign, keys }: EdgeBlock, i: number, out: Int32Array, at: number): void {
  const a = pairs[2 * i];
  const b = pairs[2 * i + 1];
  // Subtracting from 0 never gives -0.
  number[0] = weights ? 0 - sign * weights[i] : keys ? keyOf(keys, b) : 0;
  const turn = halves[1] >> 31;
  out[at] = halves[1] ^ (turn | SIGN_BIT);
  out[at + 1] = halves[0] ^ turn;
  out[at + SOURCE] = Math.min(a, b);
  out[at + TARGET] = Math.max(a, b);
}

/** Fills `homes` with the bucket of each edge, and counts the edges of each. The buckets are a power of two. */
export function classify(task: { block: EdgeBlock; splitters: Int32Array; homes: Uint16Array }): Int32Array {
  const { block, splitters, homes } = task;
  const { pairs, parts } = block;
  const counts = new Int32Array(splitters.length / EDGE_WORDS + 1);
  return withHeap(() => {
    const bounds = putWords(splitters);
    const room = take(kernels.GROUPING_BYTES.value * counts.length);
    const [edges, buckets] = [4 * EDGE_WORDS * homes.length, 4 * homes.length].map(take);
    const { words } = heap;
    let count = 0;
    inBatches(0, homes.length, (from, to) => {
      if (parts) for (let i = from; i < to; i++) homes[i] = parts[pairs[2 * i]];
      for (let i = from; i < to; i++)
        if (homes[i] !== NO_GROUP) encode(block, i, words, (edges >> 2) + EDGE_WORDS * count++);
    });
    configure({ idSize: 4 * EDGE_WORDS, flip: 0n });
    kernels.edgesToIds(bounds, counts.length - 1);
    kernels.edgesToIds(edges, count);
    kernels.classifyIds(edges, count, bounds, counts.length, room, buckets);
    for (let i = 0, next = buckets >> 2; i < homes.length; i++) {
      if (homes[i] === NO_GROUP) continue;
      homes[i] = words[next++];
      counts[homes[i]]++;
    }
    return counts;
  });
}

export function scatter(task: { block: EdgeBlock; homes: Uint16Array; places: Int32Array; edges: Int32Array }): void {
  const { block, homes, places, edges } = task;
  for (let i = 0; i < homes.length; i++)
    if (homes[i] !== NO_GROUP) encode(block, i, edges, EDGE_WORDS * places[homes[i]]++);
}

/** Sorts a bucket in place. That of one edge which is repeated very often may be larger than the heap, and is in order. */
export function sortBucket({ edges }: { edges: Int32Array }): void {
  if (edges.every((word, at) => word === edges[at % EDGE_WORDS])) return;
  withHeap(() => {
    const count = edges.length / EDGE_WORDS;
    const at = putWords(edges);
    kernels.sortEdges(at, count, take(kernels.EDGE_SORTING_BYTES.value * (count + 1)));
    copyBytes(wordsAt(at, at + edges.byteLength), edges, 0);
  });
}
