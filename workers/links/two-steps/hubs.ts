// The neighbours of the largest hubs once more, as a bit for each rank. A look-up is then one read, and no search.
import { type Range, sharedInts } from '../../engine/index.js';
import type { Adjacency } from '../../graph/neighbors.js';

export interface Hubs {
  /** The ranks below this have bits: so many `words` each. */
  count: number;
  words: number;
  bits: Int32Array;
}

export const NO_HUBS: Hubs = { count: 0, words: 0, bits: new Int32Array(0) };

/** The bits of one hub take at most so many times the room of its list. */
const MOST_GROWTH = 16;

/** For lists of so many `ranks`. No bit is set yet. All together, they take no more room than the lists do. */
export function newHubs({ offsets, neighbors }: Adjacency, ranks: number): Hubs {
  const words = Math.ceil((ranks + 1) / 32);
  const most = Math.min(Math.floor(neighbors.length / words), offsets.length - 1);
  let count = 0;
  while (count < most && MOST_GROWTH * (offsets[count + 1] - offsets[count]) >= words) count++;
  return { count, words, bits: sharedInts(count * words) };
}

/** Sets the bits of a range of hubs. */
export function mark({ middles, hubs: { words, bits }, from, to }: Range & { middles: Adjacency; hubs: Hubs }): void {
  const { offsets, neighbors } = middles;
  for (let hub = from; hub < to; hub++) {
    const own = bits.subarray(hub * words);
    for (let at = offsets[hub]; at < offsets[hub + 1]; at++) own[neighbors[at] >> 5] |= 1 << neighbors[at];
  }
}
