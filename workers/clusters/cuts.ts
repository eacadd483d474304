// The edges that run between clusters, and those that stay within one.
import { BATCH, inBatches, sharedDoubles, sharedInts } from '../engine/index.js';
import { SURE, shortened, type Weights } from '../graph/weights.js';
import { EDGE_WORDS, SOURCE, strengthAt, TARGET } from './order.js';
import { hashOfPair, PairMap } from './pair-map.js';
import { FIRST_RULE, WITHIN } from './ruled-forest.js';

/** As kruskal.ts leaves them. */
export interface JudgedEdges {
  edges: Int32Array;
  verdicts: Uint8Array;
}

type RefusalShare = JudgedEdges & { task: number; tasks: number };

const homes = new Int32Array(BATCH);

/** The places of the refused edges of one task. It has a share of the pairs, so all repeats of an edge. */
function candidatesOf({ edges, verdicts, task, tasks }: RefusalShare): Int32Array {
  const places = new Int32Array(verdicts.length + 1);
  let count = 0;
  inBatches(0, verdicts.length, (from, to) => {
    let [refused, own] = [count, count];
    for (let place = from; place < to; place++) {
      places[refused] = place;
      refused += +(verdicts[place] >= FIRST_RULE);
    }
    for (let i = count; i < refused; i++) {
      const hash = hashOfPair(edges[EDGE_WORDS * places[i] + SOURCE], edges[EDGE_WORDS * places[i] + TARGET]);
      places[own] = places[i];
      own += +(((hash & 0xffff) * tasks) >> 16 === task);
    }
    count = own;
  });
  return places.subarray(0, count);
}

/** Keeps the verdict only at the first of each refused edge, and counts those of each rule. */
export function countRefused(task: RefusalShare & { rules: number }): Int32Array {
  const { edges, verdicts } = task;
  const places = candidatesOf(task);
  const seen = new PairMap(places.length);
  const counts = new Int32Array(task.rules);
  inBatches(0, places.length, (from, to) => {
    for (let i = from; i < to; i++)
      homes[i - from] = seen.homeOf(edges[EDGE_WORDS * places[i] + SOURCE], edges[EDGE_WORDS * places[i] + TARGET]);
    seen.prefetch(homes, to - from);
    for (let i = from; i < to; i++) {
      const at = EDGE_WORDS * places[i];
      if (seen.add(edges[at + SOURCE], edges[at + TARGET])) counts[verdicts[places[i]] - FIRST_RULE]++;
      else verdicts[places[i]] = WITHIN;
    }
  });
  return counts;
}

/** The `count` refused edges in their order, with their weights as a file spells them. */
export function listRefused(
  task: JudgedEdges & { count: number; rules: number; sign: number; bits: Weights['bits'] },
): {
  pairs: Int32Array;
  weights: Float64Array;
  /** For each rule, how many of its edges are stronger than SURE. */
  sure: number[];
} {
  const { edges, verdicts, count, sign, bits } = task;
  const pairs = sharedInts(2 * count);
  const weights = sharedDoubles(count);
  const sure = Array.from({ length: task.rules }, () => 0);
  let row = 0;
  inBatches(0, count > 0 ? verdicts.length : 0, (from, to) => {
    for (let place = from; place < to; place++) {
      if (verdicts[place] < FIRST_RULE) continue;
      pairs[2 * row] = edges[EDGE_WORDS * place + SOURCE];
      pairs[2 * row + 1] = edges[EDGE_WORDS * place + TARGET];
      if (strengthAt(edges, place) > SURE) sure[verdicts[place] - FIRST_RULE]++;
      weights[row++] = shortened(sign * strengthAt(edges, place) + 0, bits);
    }
  });
  return { pairs, weights, sure };
}
