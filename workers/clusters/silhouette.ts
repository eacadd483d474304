// How good the clusters at each of some cuts are, with no truth: the mean silhouette of a sample of the records.
//
// A record's silhouette is (b - a) / max(a, b), where a is its distance to its own cluster and b that to the nearest
// other one. A distance is what a similarity lacks of a sure match. A lone record has 0.
import { BATCH, inBatches, prefetch, type Range, sharedDoubles, sharedInts } from '../engine/index.js';
import type { Dendrogram } from './chains.js';
import { ENTRY_WORDS, LENGTH, type SumLists, sumsOf, WorkingList } from './lists.js';
import { hashOfPair } from './pair-map.js';

/** Some records, each with its edges up to the next of the `ends`. */
export interface RecordSample {
  sampled: number[];
  ends: number[];
  others: Int32Array;
  weights: Float64Array;
}

/** Copies the lists of about this share of the records that have an edge, before any has joined another. */
export function sample({ nodes, starts, entries, share }: SumLists & { share: number }): RecordSample {
  const sampled: number[] = [];
  const ends: number[] = [];
  let length = 0;
  for (let record = 0; record < starts.length; record++) {
    if (hashOfPair(nodes[record], 1) >>> 8 >= share * 2 ** 24 || entries[starts[record] + LENGTH] === 0) continue;
    length += entries[starts[record] + LENGTH];
    sampled.push(record);
    ends.push(length);
  }
  const others = sharedInts(length);
  const weights = sharedDoubles(length);
  const sums = sumsOf(entries);
  for (let i = 0, place = 0; i < sampled.length; i++)
    for (let at = starts[sampled[i]] + ENTRY_WORDS; place < ends[i]; at += ENTRY_WORDS, place++) {
      others[place] = nodes[entries[at]];
      weights[place] = sums[(at >> 1) + 1];
    }
  return { sampled: sampled.map((record) => nodes[record]), ends, others, weights };
}

export interface CutFigures {
  clusters: number;
  largest: number;
  silhouette: number;
  /** The highest and the lowest score of the joins that this cut adds to the one before. */
  highest: number;
  lowest: number;
}

const joining = new Int32Array(BATCH);
const targets = new Int32Array(BATCH);

/** The clusters of a dendrogram, as the cut falls. */
class FallingCut {
  readonly figures: Omit<CutFigures, 'silhouette'>;
  /** A root has minus its size, and any other record one of its ancestors. */
  readonly links: Int32Array;

  constructor(private readonly joins: Dendrogram) {
    const { length } = joins.parents;
    this.figures = { clusters: length, largest: Math.min(length, 1), highest: 0, lowest: Infinity };
    this.links = new Int32Array(length).fill(-1);
  }

  /** Replaces some records with their roots. */
  findRoots(records: Int32Array, from: number, to: number): void {
    const { links } = this;
    prefetch(links, records, from, to);
    for (let i = from; i < to; i++) while (links[records[i]] >= 0) records[i] = links[records[i]];
  }

  /** Makes the joins of some records whose scores lie between two cuts. A parent is smaller than its child, so it has joined by then. */
  join(cut: number, before: number, from: number, to: number): void {
    const {
      links,
      figures,
      joins: { parents, scores },
    } = this;
    let count = 0;
    for (let record = from; record < to; record++) {
      joining[count] = record;
      targets[count] = parents[record];
      count += +(scores[record] >= cut) & +(scores[record] < before);
    }
    prefetch(links, targets, 0, count);
    figures.clusters -= count;
    for (let i = 0; i < count; i++) {
      let root = targets[i];
      while (links[root] >= 0) root = links[root];
      links[root] += links[joining[i]];
      links[joining[i]] = root;
      figures.largest = Math.max(figures.largest, -links[root]);
      figures.highest = Math.max(figures.highest, scores[joining[i]]);
      figures.lowest = Math.min(figures.lowest, scores[joining[i]]);
    }
  }
}

/** A matcher's blocking leaves true pairs unscored, so a missing edge counts only this much in a similarity. */
const MISSING_EDGE = 0.5;

const sums = new WorkingList();
const counts = new WorkingList();

/** The `others` of the sample are roots by now. `whole` is the weight of a sure match. */
function silhouetteOf(
  i: number,
  root: number,
  { ends, others, weights }: RecordSample,
  links: Int32Array,
  whole: number,
): number {
  if (links[root] === -1) return 0;
  const start = i > 0 ? ends[i - 1] : 0;
  const length = ends[i] - start;
  sums.makeRoom(length);
  counts.makeRoom(length);
  for (let at = 0; at < length; at++) {
    sums.others[at] = counts.others[at] = others[start + at];
    sums.sums[at] = weights[start + at];
    counts.sums[at] = 1;
  }
  counts.combine(0, length, true);
  let own = 0;
  let other = 0;
  for (let at = 0, end = sums.combine(0, length, true); at < end; at++) {
    const isOwn = sums.others[at] === root;
    const edges = counts.sums[at];
    const similarity = sums.sums[at] / (edges + MISSING_EDGE * (-links[sums.others[at]] - +isOwn - edges));
    if (isOwn) own = similarity;
    else other = Math.max(other, similarity);
  }
  return (own - other) / (whole - Math.min(own, other) || 1);
}

/** The figures at a range of the `cuts`, which fall. */
export function survey(
  task: Dendrogram & Range & { sample: RecordSample; cuts: number[]; whole: number },
): CutFigures[] {
  const { cuts, whole } = task;
  const sample = { ...task.sample, others: task.sample.others.slice() };
  const roots = Int32Array.from(sample.sampled);
  const falling = new FallingCut(task);
  const lower = (cut: number, before = Infinity): void =>
    inBatches(0, task.scores.length, (from, to) => falling.join(cut, before, from, to));
  if (task.from > 0) lower(cuts[task.from - 1]);
  return cuts.slice(task.from, task.to).map((cut, place) => {
    Object.assign(falling.figures, { highest: 0, lowest: Infinity });
    lower(cut, cuts[task.from + place - 1]);
    for (const records of [roots, sample.others])
      inBatches(0, records.length, (from, to) => falling.findRoots(records, from, to));
    const total = roots.reduce((sum, root, i) => sum + silhouetteOf(i, root, sample, falling.links, whole), 0);
    return { ...falling.figures, silhouette: total / (roots.length || 1) };
  });
}

/** The smallest record of each one's cluster at a cut. */
export function labelAt({ parents, scores, cut, labels }: Dendrogram & { cut: number; labels: Int32Array }): void {
  for (let record = 0; record < labels.length; record++)
    labels[record] = scores[record] >= cut ? labels[parents[record]] : record;
}
