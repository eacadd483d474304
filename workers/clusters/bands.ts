// The step from one threshold to the next: picks the edges whose weight lies between them, and hands the labels on.
import { BATCH, inBatches, prefetch, type Range, scratchInts, sharedCopy } from '../engine/index.js';
import { hasCode, rankOf } from '../graph/ids/bitmaps.js';
import { narrowed, type Weights } from '../graph/weights.js';

/** The edges that count at `threshold`, and did not at the `stricter` one. */
export interface Band {
  threshold: number;
  stricter?: number;
}

export interface BandTask extends Band {
  /** 1 if the thresholds are lower limits, and else -1. */
  sign: number;
  edges: Int32Array;
  weights: Weights;
  /** If given, nodes are replaced with their labels, and pairs within a component are left out. */
  labels?: Int32Array;
}

const pickedScratch = scratchInts();

/** Appends the edges of the band among a batch to `picked` at `at`, and returns their end. */
function pickBatch(task: BandTask, from: number, to: number, picked: Int32Array, at: number): number {
  const { edges, sign, threshold, stricter = Number.NaN } = task;
  const { values: weights, bits } = task.weights;
  const least = sign * narrowed(threshold, bits);
  const done = sign * narrowed(stricter, bits);
  let length = at;
  for (let i = from; i < to; i++) {
    const strength = sign * weights[i];
    picked[length] = edges[2 * i];
    picked[length + 1] = edges[2 * i + 1];
    length += (+(strength >= least) & +!(strength >= done)) << 1;
  }
  return length;
}

function labelPairs(pairs: Int32Array, labels: Int32Array, from: number, to: number, at: number): number {
  prefetch(labels, pairs, from, to);
  let length = at;
  for (let i = from; i < to; i += 2) {
    const a = labels[pairs[i]];
    const b = labels[pairs[i + 1]];
    pairs[length] = a;
    pairs[length + 1] = b;
    length += +(a !== b) << 1;
  }
  return length;
}

/** `count` is the number of edges in the band, whatever the labels leave of them. */
export function pick(task: BandTask): { pairs: Int32Array; count: number } {
  const { edges, labels } = task;
  const picked = pickedScratch(edges.length);
  let length = 0;
  inBatches(0, edges.length / 2, (from, to) => {
    length = pickBatch(task, from, to, picked, length);
  });
  let kept = labels ? 0 : length;
  if (labels) {
    inBatches(0, length, (from, to) => {
      kept = labelPairs(picked, labels, from, to, kept);
    });
  }
  return { pairs: sharedCopy(picked.subarray(0, kept)), count: length / 2 };
}

/** `codes` are the earlier labels that a band touches. `roots` has the label of each as a place among them, and then as a node. */
export function mergeRoots({ codes, roots, sizes }: { codes: Int32Array; roots: Int32Array; sizes: Int32Array }): void {
  for (let i = 0; i < codes.length; i++) {
    roots[i] = codes[roots[i]];
    if (roots[i] !== codes[i]) sizes[roots[i]] += sizes[codes[i]];
  }
}

export interface RelabelTask extends Range {
  /** The ranks of the codes. */
  table: Int32Array;
  roots: Int32Array;
  earlier: Int32Array;
  labels: Int32Array;
}

const [touched, ranks] = [new Int32Array(BATCH), new Int32Array(BATCH)];

function relabelBatch({ table, roots, earlier, labels }: RelabelTask, from: number, to: number): void {
  let count = 0;
  for (let node = from; node < to; node++) {
    labels[node] = earlier[node];
    touched[count] = node;
    count += +hasCode(table, 0, earlier[node]);
  }
  for (let i = 0; i < count; i++) ranks[i] = rankOf(table, 0, earlier[touched[i]]);
  for (let i = 0; i < count; i++) labels[touched[i]] = roots[ranks[i]];
}

/** The labels after a band, for a range of nodes. */
export function relabel(task: RelabelTask): void {
  inBatches(task.from, task.to, (from, to) => relabelBatch(task, from, to));
}
