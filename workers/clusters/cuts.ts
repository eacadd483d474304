// The edges that run between clusters, and those that stay within one.
import { NO_GROUP } from '../engine/groups.js';
import { inBatches, keep, type Range } from '../engine/index.js';
import { SURE, shortened, type Weights } from '../graph/weights.js';
import { EDGE_WORDS, SOURCE, strengthAt, TARGET } from './order.js';
import { hashOfPair, PairMap } from './pair-map.js';
import { FIRST_RULE, WITHIN } from './ruled-forest.js';

/** As kruskal.ts leaves them. */
export interface JudgedEdges {
  edges: Int32Array;
  verdicts: Uint8Array;
}

/** Gives each refused edge one of so many groups, which are a power of two. All repeats of an edge get the same. */
export function groupRefused(task: Range & JudgedEdges & { groups: number; homes: Uint16Array }): void {
  const { edges, verdicts, groups, homes, from, to } = task;
  for (let place = from; place < to; place++) {
    const hash = hashOfPair(edges[EDGE_WORDS * place + SOURCE], edges[EDGE_WORDS * place + TARGET]);
    homes[place] = (hash & (groups - 1)) | (NO_GROUP & -(verdicts[place] < FIRST_RULE));
  }
}

/**
 * Keeps the verdict only at the first of each edge at these places. Counts those of each rule, and behind that those of
 * each rule which are stronger than SURE.
 */
export function countRefused(task: JudgedEdges & { places: Int32Array; rules: number }): Int32Array {
  const { edges, verdicts, places, rules } = task;
  const seen = new PairMap(places.length);
  const counts = new Int32Array(2 * rules);
  inBatches(0, places.length, (from, to) => {
    let sum = 0;
    for (let i = from; i < to; i++) sum ^= edges[EDGE_WORDS * places[i]] ^ verdicts[places[i]];
    keep(sum);
    for (let i = from; i < to; i++) {
      const place = places[i];
      if (!seen.add(edges[EDGE_WORDS * place + SOURCE], edges[EDGE_WORDS * place + TARGET])) verdicts[place] = WITHIN;
      if (verdicts[place] === WITHIN) continue;
      counts[verdicts[place] - FIRST_RULE]++;
      counts[rules + verdicts[place] - FIRST_RULE] += +(strengthAt(edges, place) > SURE);
    }
  });
  return counts;
}

/** Fills `pairs` and `weights` with the refused edges in their order. The weights are as a file spells them. */
export function listRefused(
  task: JudgedEdges & { pairs: Int32Array; weights: Float64Array; sign: number; bits: Weights['bits'] },
): void {
  const { edges, verdicts, pairs, weights, sign, bits } = task;
  let row = 0;
  inBatches(0, verdicts.length, (from, to) => {
    for (let place = from; place < to; place++) {
      if (verdicts[place] < FIRST_RULE) continue;
      pairs[2 * row] = edges[EDGE_WORDS * place + SOURCE];
      pairs[2 * row + 1] = edges[EDGE_WORDS * place + TARGET];
      weights[row++] = shortened(sign * strengthAt(edges, place) + 0, bits);
    }
  });
}
