// How well clusters match a truth. Only the records of the truth count.

import { touchedInts } from '../engine/index.js';
import { EDGE_WORDS, strengthAt } from './order.js';
import { JOINED } from './ruled-forest.js';

export interface PairQuality {
  /** Of the pairs of records that are together, the share that truly are. */
  precision: number;
  /** Of the pairs that truly are together, the share that were found. */
  recall: number;
  f1: number;
}

/** B-cubed takes precision and recall for each record's own cluster, and then their means. A truth of verdicts has none. */
export interface Quality extends PairQuality {
  bcubedPrecision?: number;
  bcubedRecall?: number;
  bcubedF1?: number;
}

/** The quality of the clusters that a limit on the weights would give. */
export interface ThresholdQuality extends PairQuality {
  threshold: number;
}

/** With no pair to get wrong, a share is 1. */
const shareOf = (part: number, whole: number): number => (whole === 0 ? 1 : part / whole);

const pairQuality = (right: number, found: number, truePairs: number): PairQuality => ({
  precision: shareOf(right, found),
  recall: shareOf(right, truePairs),
  f1: shareOf(2 * right, found + truePairs),
});

const pairsAmong = (count: number): number => (count * (count - 1)) / 2;

export interface QualityTask {
  labels: Int32Array;
  /** The true cluster of each node from 1, or 0; and those of the records that are no nodes, which are alone. */
  values: Int32Array;
  outside: Int32Array;
  trueClusters: number;
}

export function score({ labels, values, outside, trueClusters }: QualityTask): Quality {
  // A counting sort brings the labels of each true cluster together.
  const ends = touchedInts(trueClusters + 2);
  const sizes = touchedInts(values.length);
  for (let node = 0; node < values.length; node++) {
    ends[values[node] + 1]++;
    sizes[labels[node]] += +(values[node] !== 0);
  }
  for (let value = 1; value < ends.length; value++) ends[value] += ends[value - 1];
  const sorted = new Int32Array(values.length);
  for (let node = 0; node < values.length; node++) sorted[ends[values[node]]++] = labels[node];
  const absent = new Int32Array(trueClusters + 1);
  const shared = touchedInts(values.length);
  for (const value of outside) absent[value]++;

  let right = 0;
  let truePairs = 0;
  let records = 0;
  let precisions = 0;
  let recalls = 0;
  for (let value = 1; value <= trueClusters; value++) {
    const [from, to] = [ends[value - 1], ends[value]];
    const size = to - from + absent[value];
    let squares = absent[value];
    for (let at = from; at < to; at++) shared[sorted[at]]++;
    for (let at = from; at < to; at++) {
      const count = shared[sorted[at]];
      shared[sorted[at]] = 0;
      right += pairsAmong(count);
      squares += count * count;
      precisions += (count * count) / sizes[sorted[at]];
    }
    precisions += absent[value];
    recalls += size && squares / size;
    truePairs += pairsAmong(size);
    records += size;
  }
  const found = sizes.reduce((sum, size) => sum + pairsAmong(size), 0);
  const bcubedPrecision = precisions / records;
  const bcubedRecall = recalls / records;
  const bcubedF1 = (2 * bcubedPrecision * bcubedRecall) / (bcubedPrecision + bcubedRecall);
  return { ...pairQuality(right, found, truePairs), bcubedPrecision, bcubedRecall, bcubedF1 };
}

/** The quality on just some pairs, of which those that are `together` truly are. */
export function scorePairs({ labels, together, apart }: Record<'labels' | 'together' | 'apart', Int32Array>): Quality {
  const [right, wrong] = [together, apart].map((pairs) => {
    let joined = 0;
    for (let i = 0; i < pairs.length; i += 2) joined += +(pairs[i] >= 0 && labels[pairs[i]] === labels[pairs[i + 1]]);
    return joined;
  });
  return pairQuality(right, right + wrong, together.length / 2);
}

/** A curve has a point for each such share of the edges, and for each such share of the range of their strengths. */
const CURVE_STEP = 1 / 200;

export interface SweepTask extends Omit<QualityTask, 'labels'> {
  /** As kruskal.ts leaves them. */
  edges: Int32Array;
  verdicts: Uint8Array;
  gains: Float64Array;
}

/** The clusters at a limit are those after the edges that reach it, so one pass scores every limit. Limits are strengths. */
export function sweep({ edges, verdicts, gains, values, outside, trueClusters }: SweepTask): {
  best?: ThresholdQuality;
  /** The strength of the first join after the best limit, if there is one. */
  next?: number;
  curve: ThresholdQuality[];
} {
  const sizes = touchedInts(trueClusters + 1);
  for (const some of [values, outside]) for (let i = 0; i < some.length; i++) sizes[some[i]]++;
  const truePairs = sizes.subarray(1).reduce((sum, size) => sum + pairsAmong(size), 0);
  const count = verdicts.length;
  const step = count > 0 ? CURVE_STEP * (strengthAt(edges, 0) - strengthAt(edges, count - 1)) : 0;
  const curve: ThresholdQuality[] = [];
  const best = { f1: -1, right: 0, found: 0, place: -1 };
  const pointAt = (place: number, right: number, found: number): ThresholdQuality => ({
    threshold: strengthAt(edges, place),
    ...pairQuality(right, found, truePairs),
  });
  for (let [place, right, found, nextPlace, nextStrength] = [0, 0, 0, 0, 0]; place < count; place++) {
    if (verdicts[place] === JOINED) {
      found += gains[2 * place];
      right += gains[2 * place + 1];
    }
    const at = EDGE_WORDS * place;
    const isLast = place === count - 1;
    if (!isLast && edges[at] === edges[at + EDGE_WORDS] && edges[at + 1] === edges[at + EDGE_WORDS + 1]) continue;
    const f1 = shareOf(2 * right, found + truePairs);
    if (f1 > best.f1) {
      best.f1 = f1;
      best.right = right;
      best.found = found;
      best.place = place;
    }
    if (!isLast && place < nextPlace && !(strengthAt(edges, place) <= nextStrength)) continue;
    curve.push(pointAt(place, right, found));
    [nextPlace, nextStrength] = [place + CURVE_STEP * count, strengthAt(edges, place) - step];
  }
  const next = verdicts.indexOf(JOINED, best.place + 1);
  return {
    best: count > 0 ? pointAt(best.place, best.right, best.found) : undefined,
    next: next < 0 ? undefined : strengthAt(edges, next),
    curve,
  };
}
