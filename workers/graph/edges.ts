// Picks some of the edges of a block, with their weights.
import { inBatches, sharedDoubles, sharedInts } from '../engine/index.js';
import { narrowed, shortened, type Weights } from './weights.js';

/** Which edges are picked: those within the clusters of some labels or between them, or those within limits. */
export type EdgeTest =
  | { labels: Int32Array; within: boolean }
  | { least: number; most: number }
  /** Those whose ends both have a new number, which they then get. */
  | { numbers: Int32Array };

function testOf(test: EdgeTest, pairs: Int32Array, weights?: Weights): (edge: number) => boolean {
  if ('labels' in test) return (i) => (test.labels[pairs[2 * i]] === test.labels[pairs[2 * i + 1]]) === test.within;
  if ('numbers' in test) return (i) => (test.numbers[pairs[2 * i]] | test.numbers[pairs[2 * i + 1]]) >= 0;
  const { values, bits } = weights as Weights;
  const [least, most] = [test.least, test.most].map((limit) => narrowed(limit, bits));
  return (i) => values[i] >= least && values[i] <= most;
}

/** By labels, narrow weights come back as a file spells them: 0.9, and not 0.8999999761581421. */
export function pick(task: { pairs: Int32Array; weights?: Weights; test: EdgeTest }): {
  pairs: Int32Array;
  weights?: Weights;
} {
  const { pairs, weights, test } = task;
  const isPicked = testOf(test, pairs, weights);
  const numbers = 'numbers' in test ? test.numbers : undefined;
  const bits = 'labels' in test ? weights?.bits : undefined;
  // Room that stays untouched is free.
  const picked = sharedInts(pairs.length);
  const values = weights && sharedDoubles(pairs.length / 2);
  let count = 0;
  inBatches(0, pairs.length / 2, (from, to) => {
    for (let i = from; i < to; i++) {
      if (!isPicked(i)) continue;
      picked[2 * count] = numbers ? numbers[pairs[2 * i]] : pairs[2 * i];
      picked[2 * count + 1] = numbers ? numbers[pairs[2 * i + 1]] : pairs[2 * i + 1];
      if (values) values[count] = shortened(weights.values[i], bits ?? 64);
      count++;
    }
  });
  return {
    pairs: picked.subarray(0, 2 * count),
    weights: values && { values: values.subarray(0, count), bits: bits ? 64 : weights.bits },
  };
}
