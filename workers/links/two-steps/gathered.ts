// The search for most nodes of a sparse graph. Their lists are short, so they are copied to the kernels of assembly/sums.ts,
// which take a fraction of the time of a scan. Hubs are looked up afterwards, where they weigh too little to matter alone.
import { MOST_GATHERED, MOST_WANTED } from '../../assembly/constants.js';
import { heap, kernels, lookUp } from '../../engine/index.js';
import type { LinkRows } from '../best.js';
import { SLACK } from '../method.js';
import type { Scorer } from './scorer.js';

/** A longer list is a hub. */
const LONGEST_LIST = 512;

const [RANKS, CANDIDATES] = [kernels.GATHERED_RANKS, kernels.CANDIDATES].map(({ value }) => value >> 2);
const [LISTS, SUMS] = [kernels.GATHERED_LISTS, kernels.CANDIDATE_SUMS].map(({ value }) => value >> 3);

/** Appends a stretch of ranks at `out`. By fours, because V8's own work for each turn of a loop is more than one copy. */
function copyRanks(ranks: Int32Array, from: number, to: number, out: number): void {
  const { words } = heap;
  let at = from;
  let next = RANKS + out;
  for (; at + 4 <= to; at += 4, next += 4) {
    words[next] = ranks[at];
    words[(next + 1) | 0] = ranks[(at + 1) | 0];
    words[(next + 2) | 0] = ranks[(at + 2) | 0];
    words[(next + 3) | 0] = ranks[(at + 3) | 0];
  }
  for (; at < to; at++) words[next++] = ranks[at];
}

/** Sums the lists of u but for its first `hubs`. Returns the number of candidates, or -1 if there may be too many. */
function gather(scorer: Scorer, u: number, hubs: number): number {
  const { doubles } = heap;
  const { offsets, neighbors } = scorer.edges;
  const degree = scorer.degree(u);
  let length = 1 + offsets[u + 1] - offsets[u];
  if (length + degree > MOST_GATHERED) return -1;
  // The node and its neighbours get a sum that nothing can lift.
  heap.words[RANKS] = u;
  copyRanks(neighbors, offsets[u], offsets[u + 1], 1);
  doubles[LISTS] = length;
  doubles[LISTS + 1] = Number.NEGATIVE_INFINITY;
  let lists = 1;
  for (let i = degree - 1; i >= hubs; i--, lists++) {
    const middle = scorer.neighbor(u, i);
    const start = scorer.startOf(middle);
    const own = scorer.lengthOf(middle);
    if (length + own > MOST_GATHERED) return -1;
    copyRanks(scorer.onward, start, start + own, length);
    length += own;
    doubles[LISTS + 2 * lists] = length;
    doubles[LISTS + 2 * lists + 1] = scorer.weight(middle);
  }
  return kernels.sumLists(lists);
}

/** Writes the `wanted` best candidates of u from row `first` on. Returns their number, or -1 if the node needs a scan. */
export function selectGathered(scorer: Scorer, u: number, wanted: number, rows: LinkRows, first: number): number {
  if (wanted > MOST_WANTED || scorer.metric.favorsSparse) return -1;
  const degree = scorer.degree(u);
  let hubs = 0;
  while (hubs < degree && scorer.lengthOf(scorer.neighbor(u, hubs)) > LONGEST_LIST) hubs++;
  const found = gather(scorer, u, hubs);
  if (found < 0) return -1;
  const floor = kernels.sumOfWanted(found, wanted);
  const unseen = scorer.sumOfFirst(u, hubs) * SLACK;
  if (hubs > 0 && unseen >= floor) return -1;

  const { words, doubles } = heap;
  const kept = kernels.keepSumsAbove(found, Math.max(floor / SLACK - unseen, 0));
  for (let hub = hubs - 1; hub >= 0; hub--) {
    const middle = scorer.neighbor(u, hub);
    for (let i = 0; i < kept; i++) doubles[SUMS + i] += scorer.weightIfListed(middle, words[CANDIDATES + i]);
  }
  lookUp(scorer.nodes, words, CANDIDATES, CANDIDATES + kept);
  const count = kernels.sortBest(kept, wanted);
  const { second, scores } = rows;
  for (let i = 0; i < count; i++) {
    second[first + i] = words[CANDIDATES + i];
    scores[first + i] = doubles[SUMS + i];
  }
  return count;
}
