// The edges that run between clusters, and those that stay within one.
import { scratchInts, sharedCopy, sharedDoubles, sharedInts } from '../engine/index.js';
import { shortened, type Weights } from '../graph/weights.js';
import { FIRST_RULE, WITHIN } from './kruskal.js';
import { EDGE_WORDS, SOURCE, strengthAt, TARGET } from './order.js';
import { hashOfPair, PairMap } from './pair-map.js';

/** As kruskal.ts leaves them. */
export interface JudgedEdges {
  edges: Int32Array;
  verdicts: Uint8Array;
}

/** Keeps the verdict only at the first of each refused edge, and counts those of each rule. A task takes a share of the pairs. */
export function countRefused(task: JudgedEdges & { rules: number; task: number; tasks: number }): Int32Array {
  const { edges, verdicts, tasks } = task;
  const [seen, counts] = [new PairMap(), new Int32Array(task.rules)];
  for (let place = 0; place < verdicts.length; place++) {
    if (verdicts[place] < FIRST_RULE) continue;
    const a = edges[EDGE_WORDS * place + SOURCE];
    const b = edges[EDGE_WORDS * place + TARGET];
    if ((hashOfPair(a, b) & 0xffff) % tasks !== task.task) continue;
    if (seen.add(a, b)) counts[verdicts[place] - FIRST_RULE]++;
    else verdicts[place] = WITHIN;
  }
  return counts;
}

/** The `count` refused edges in their order, with their weights as a file spells them. */
export function listRefused(task: JudgedEdges & { count: number; sign: number; bits: Weights['bits'] }): {
  pairs: Int32Array;
  weights: Float64Array;
} {
  const { edges, verdicts, count, sign, bits } = task;
  const [pairs, weights] = [sharedInts(2 * count), sharedDoubles(count)];
  for (let place = 0, row = 0; row < count; place++) {
    if (verdicts[place] < FIRST_RULE) continue;
    pairs[2 * row] = edges[EDGE_WORDS * place + SOURCE];
    pairs[2 * row + 1] = edges[EDGE_WORDS * place + TARGET];
    weights[row++] = shortened(sign * strengthAt(edges, place) + 0, bits);
  }
  return { pairs, weights };
}

export interface PickTask {
  pairs: Int32Array;
  weights?: Weights;
  labels: Int32Array;
  /** Whether to take the edges within a cluster, or else those between two. */
  within: boolean;
}

const [pairsScratch, placesScratch] = [scratchInts(), scratchInts()];

/** Narrow weights come back as a file spells them: 0.9, and not 0.8999999761581421. */
export function pickEdges({ pairs, weights, labels, within }: PickTask): { pairs: Int32Array; weights?: Weights } {
  const [picked, places] = [pairsScratch(pairs.length), placesScratch(pairs.length / 2)];
  let count = 0;
  for (let i = 0; i < pairs.length; i += 2) {
    picked[2 * count] = pairs[i];
    picked[2 * count + 1] = pairs[i + 1];
    places[count] = i >> 1;
    count += +((labels[pairs[i]] === labels[pairs[i + 1]]) === within);
  }
  const values = sharedDoubles(weights ? count : 0);
  for (let i = 0; weights && i < count; i++) values[i] = shortened(weights.values[places[i]], weights.bits);
  return { pairs: sharedCopy(picked.subarray(0, 2 * count)), weights: weights && { values, bits: 64 } };
}
