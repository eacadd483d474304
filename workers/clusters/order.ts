// Sorts edges, strongest first and then by their ends: a sample sort, whose buckets fit a core's cache.
//
// A sorted edge is four words that compare as signed integers: two for its rank, its smaller end and its larger end.
// The rank is the bits of minus its strength, turned so that they order as the numbers do.
import { copyBytes, inBatches, type Range, scratchInts } from '../engine/index.js';

export const EDGE_WORDS = 4;
export const SOURCE = 2;
export const TARGET = 3;
const SIGN_BIT = 1 << 31;
const SKIPPED = 0xffff;

const number = new Float64Array(1);
const halves = new Int32Array(number.buffer);
const edge = new Int32Array(EDGE_WORDS);

/** The strength of the sorted edge at this place. */
export function strengthAt(edges: Int32Array, place: number): number {
  const turn = edges[EDGE_WORDS * place] >> 31;
  halves[1] = edges[EDGE_WORDS * place] ^ (turn >>> 1);
  halves[0] = edges[EDGE_WORDS * place + 1] ^ turn ^ SIGN_BIT;
  return 0 - number[0];
}

export interface EdgeBlock {
  pairs: Int32Array;
  /** A weight times the sign is the strength of its edge. */
  weights?: Float64Array;
  sign: number;
  /** In place of weights: for each key, the strongest first, the vertices that are its values. */
  keys?: Range[];
  /** If given, only the edges whose first end is not 0 here are taken. */
  owners?: Uint8Array;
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
  out[at] = halves[1] ^ (turn >>> 1);
  out[at + 1] = halves[0] ^ turn ^ SIGN_BIT;
  out[at + SOURCE] = Math.min(a, b);
  out[at + TARGET] = Math.max(a, b);
}

/** Whether the edge at word `a` of one array comes before that at word `b` of another. */
export function isBefore(these: Int32Array, a: number, those: Int32Array, b: number): boolean {
  if (these[a] !== those[b]) return these[a] < those[b];
  if (these[a + 1] !== those[b + 1]) return these[a + 1] < those[b + 1];
  return these[a + 2] !== those[b + 2] ? these[a + 2] < those[b + 2] : these[a + 3] < those[b + 3];
}

function copyEdge(from: Int32Array, a: number, to: Int32Array, b: number): void {
  to[b] = from[a];
  to[b + 1] = from[a + 1];
  to[b + 2] = from[a + 2];
  to[b + 3] = from[a + 3];
}

/** The number of splitters that do not come after `edge`. `heads` has the first word of each, which nearly always decides. */
function bucketOfEdge(splitters: Int32Array, heads: Int32Array): number {
  const head = edge[0];
  let bucket = 0;
  for (let step = heads.length >> 1; step > 0; step >>= 1) bucket += step & -(heads[bucket + step - 1] < head);
  if (heads[bucket] !== head) return bucket;
  bucket = 0;
  for (let step = heads.length >> 1; step > 0; step >>= 1)
    if (!isBefore(edge, 0, splitters, EDGE_WORDS * (bucket + step - 1))) bucket += step;
  return bucket;
}

/** Fills `homes` with the bucket of each edge, and counts the edges of each. The buckets are a power of two. */
export function classify(task: { block: EdgeBlock; splitters: Int32Array; homes: Uint16Array }): Int32Array {
  const { block, splitters, homes } = task;
  const { pairs, owners } = block;
  const counts = new Int32Array(splitters.length / EDGE_WORDS + 1);
  const heads = counts.map((_, bucket) => splitters[EDGE_WORDS * bucket] ?? 0);
  inBatches(0, homes.length, (from, to) => {
    for (let i = from; i < to; i++) homes[i] = owners ? SKIPPED & -(owners[pairs[2 * i]] === 0) : 0;
    for (let i = from; i < to; i++) {
      if (homes[i] === SKIPPED) continue;
      encode(block, i, edge, 0);
      homes[i] = bucketOfEdge(splitters, heads);
      counts[homes[i]]++;
    }
  });
  return counts;
}

export function scatter(task: { block: EdgeBlock; homes: Uint16Array; places: Int32Array; edges: Int32Array }): void {
  const { block, homes, places, edges } = task;
  for (let i = 0; i < homes.length; i++)
    if (homes[i] !== SKIPPED) encode(block, i, edges, EDGE_WORDS * places[homes[i]]++);
}

const LONGEST_INSERTION_SORT = 16;
const MOST_DIGIT_BITS = 12;
const spareScratch = scratchInts();
const ownScratch = scratchInts();
const startsScratch = scratchInts();

function insertionSort(edges: Int32Array, from: number, to: number): void {
  for (let next = from + EDGE_WORDS; next < to; next += EDGE_WORDS) {
    if (!isBefore(edges, next, edges, next - EDGE_WORDS)) continue;
    copyEdge(edges, next, edge, 0);
    let at = next;
    for (; at > from && isBefore(edge, 0, edges, at - EDGE_WORDS); at -= EDGE_WORDS)
      copyEdge(edges, at - EDGE_WORDS, edges, at);
    copyEdge(edge, 0, edges, at);
  }
}

/**
 * Groups some edges by the highest bits in which a word of theirs varies, and adds the groups that need sorting to
 * `pending`. The edges agree in the words before it. `from` and `to` count words.
 */
function splitByWord(edges: Int32Array, from: number, to: number, word: number, pending: number[]): void {
  let [least, most] = [edges[from + word], edges[from + word]];
  for (let at = from + word; at < to; at += EDGE_WORDS) {
    least = Math.min(least, edges[at]);
    most = Math.max(most, edges[at]);
  }
  if (least === most) {
    if (word + 1 < EDGE_WORDS) pending.push(from, to, word + 1);
    return;
  }
  const bits = Math.min(32 - Math.clz32((to - from) / EDGE_WORDS), MOST_DIGIT_BITS);
  const shift = Math.max(32 - Math.clz32(most - least) - bits, 0);
  const groups = ((most - least) >>> shift) + 1;
  const starts = startsScratch(groups + 1).fill(0, 0, groups + 1);
  const spare = spareScratch(to - from);
  for (let at = from; at < to; at += EDGE_WORDS) starts[((edges[at + word] - least) >>> shift) + 1] += EDGE_WORDS;
  for (let group = 0; group < groups; group++) {
    const [start, length] = [from + starts[group], starts[group + 1]];
    if (length > EDGE_WORDS * LONGEST_INSERTION_SORT) pending.push(start, start + length, word);
    starts[group + 1] += starts[group];
  }
  for (let at = from; at < to; at += EDGE_WORDS) {
    const group = (edges[at + word] - least) >>> shift;
    copyEdge(edges, at, spare, starts[group]);
    starts[group] += EDGE_WORDS;
  }
  for (let at = from; at < to; at += EDGE_WORDS) copyEdge(spare, at - from, edges, at);
}

/** Sorts a bucket in place. A radix sort leaves only short runs out of order, which one pass of insertion mends. */
export function sortBucket({ edges }: { edges: Int32Array }): void {
  const own = ownScratch(edges.length).subarray(0, edges.length);
  copyBytes(edges, own, 0);
  for (const pending = own.length > 0 ? [0, own.length, 0] : []; pending.length > 0; ) {
    const [from, to, word] = pending.splice(-3);
    splitByWord(own, from, to, word, pending);
  }
  insertionSort(own, 0, own.length);
  copyBytes(own, edges, 0);
}
