// The candidates of one node and their sums, side by side.
//
// A plain array by rank has the place of each candidate. Hubs have the lowest ranks, so the cells that are hit most stay
// in the cache. But most nodes of a sparse graph have a few candidates from all over it, and would wait for memory at
// each. So as long as there are few, their places are hashed into the start of that array.

import { lowerBound } from '../lists.js';
import { SLACK } from '../method.js';
import type { Workspace } from '../workspace.js';
import type { Hubs } from './hubs.js';
import type { Scorer } from './scorer.js';

const HASH_BITS = 12;
const HASH_CELLS = 2 ** HASH_BITS;
const MOST_HASHED = HASH_CELLS / 4;
/** With no more ranks than this, the plain array fits the cache. */
const CACHED_RANKS = 2 ** 16;
const MOST_PLACE = 2 ** 31 - 1;

export class Sums {
  found = 0;
  readonly candidates: Int32Array;
  readonly values: Float64Array;
  private readonly places: Int32Array;
  /** Places are stored from `first` on. What earlier nodes left is below that, and needs no clearing. */
  private first = 0;
  /** Holds the highest number that was stored, from one task to the next. */
  private readonly last: Int32Array;
  private isHashed = false;
  /** A candidate is promising if its sum is above `bar`, unless it is below `weakBar` and its rank below `weakRank`. */
  private bar = 0;
  private weakBar = 0;
  private weakRank = 0;

  constructor(
    private readonly scorer: Scorer,
    { places, last, candidates, sums }: Workspace,
  ) {
    this.places = places;
    this.last = last;
    this.candidates = candidates;
    this.values = sums;
  }

  clear(): void {
    this.found = 0;
    this.isHashed = this.places.length > CACHED_RANKS;
    this.forgetPlaces();
  }

  /** Adds `weight` for a stretch of ranks. Backwards, equals come by rising id, so that few of many ties enter a heap. */
  add(ranks: Int32Array, from: number, to: number, weight: number): void {
    if (this.isHashed && this.found + to - from > MOST_HASHED) this.spread();
    if (this.isHashed) this.addHashed(ranks, from, to, weight);
    else this.addPlain(ranks, from, to, weight);
    this.last[0] = this.first + this.found - 1;
  }

  /** Adds `weight` for those candidates that are in an ascending stretch of ranks. */
  lookUp(ranks: Int32Array, from: number, to: number, weight: number): void {
    const { candidates, values, found } = this;
    for (let i = 0; i < found; i++) {
      const at = lowerBound(ranks, from, to, candidates[i]);
      if (at < to && ranks[at] === candidates[i]) values[i] += weight;
    }
  }

  /** Adds `weight` for those candidates that are neighbours of a hub, by its bits. */
  lookUpBits({ words, bits }: Hubs, hub: number, weight: number): void {
    const { candidates, values, found } = this;
    const start = Math.imul(hub, words);
    for (let i = 0; i < found; i++) {
      const v = candidates[i];
      values[i] += weight * ((bits[(start + (v >> 5)) | 0] >>> v) & 1);
    }
  }

  /** From now on, a candidate of u is promising if it could reach `score` with `unseen` more in its sum. */
  aimAt(u: number, score: number, unseen = 0): void {
    this.bar = this.scorer.metric.leastSum(score, this.scorer.degree(u), 0) / SLACK - unseen;
    if (!this.scorer.metric.favorsSparse) return;
    // Most candidates have the least count that is above the bar. With so little they must be sparse, as their ranks tell.
    this.weakBar = Math.max(Math.floor(this.bar) + 1, 1);
    this.weakRank = this.scorer.firstSparseEnough(u, this.weakBar + unseen, score);
  }

  /** The first place, from `from` on, of a promising candidate; or `found`. */
  next(from: number): number {
    const { candidates, values, found, bar, weakBar, weakRank } = this;
    let i = from;
    for (; i + 4 <= found; i += 4) {
      if (values[i] > bar || values[(i + 1) | 0] > bar || values[(i + 2) | 0] > bar || values[(i + 3) | 0] > bar) break;
    }
    while (i < found && (values[i] <= bar || (candidates[i] < weakRank && values[i] <= weakBar))) i++;
    return i;
  }

  /** Whether more than `most` are promising. */
  hasMoreThan(most: number): boolean {
    let count = 0;
    for (let i = this.next(0); i < this.found && count <= most; i = this.next(i + 1)) count++;
    return count > most;
  }

  /** Keeps only the promising. No candidate can be added after that. */
  sift(): void {
    const { candidates, values, found, bar, weakBar, weakRank } = this;
    let kept = 0;
    for (let i = 0; i < found; i++) {
      const sum = values[i];
      if (sum <= bar) continue;
      const v = candidates[i];
      if (v < weakRank && sum <= weakBar) continue;
      candidates[kept] = v;
      values[kept++] = sum;
    }
    this.found = kept;
  }

  private forgetPlaces(): void {
    const { places, last } = this;
    if (last[0] >= MOST_PLACE - places.length) {
      places.fill(0);
      last[0] = 0;
    }
    this.first = last[0] + 1;
  }

  /** Goes over to the plain array. */
  private spread(): void {
    this.isHashed = false;
    this.forgetPlaces();
    for (let i = 0; i < this.found; i++) this.places[this.candidates[i]] = this.first + i;
  }

  private addHashed(ranks: Int32Array, from: number, to: number, weight: number): void {
    const { places, first, candidates, values } = this;
    let { found } = this;
    for (let at = to - 1; at >= from; at--) {
      const v = ranks[at];
      let cell = Math.imul(v, 0x9e3779b1 | 0) >>> (32 - HASH_BITS);
      let place = (places[cell] - first) | 0;
      while (place >= 0 && candidates[place] !== v) {
        cell = (cell + 1) & (HASH_CELLS - 1);
        place = (places[cell] - first) | 0;
      }
      if (place >= 0) values[place] += weight;
      else {
        places[cell] = first + found;
        candidates[found] = v;
        values[found++] = weight;
      }
    }
    this.found = found;
  }

  /** By fours, because V8's own work for each turn of a loop is more than one addition. */
  private addPlain(ranks: Int32Array, from: number, to: number, weight: number): void {
    const { places, first, candidates, values } = this;
    let { found } = this;
    for (let at = to - 1; at >= from; ) {
      for (; at - 3 >= from; at -= 4) {
        const a = (places[ranks[at]] - first) | 0;
        const b = (places[ranks[(at - 1) | 0]] - first) | 0;
        const c = (places[ranks[(at - 2) | 0]] - first) | 0;
        const d = (places[ranks[(at - 3) | 0]] - first) | 0;
        if ((a | b | c | d) < 0) break;
        values[a] += weight;
        values[b] += weight;
        values[c] += weight;
        values[d] += weight;
      }
      for (const stop = Math.max(at - 7, from); at >= stop; at--) {
        const v = ranks[at];
        const place = (places[v] - first) | 0;
        if (place >= 0) values[place] += weight;
        else {
          places[v] = first + found;
          candidates[found] = v;
          values[found++] = weight;
        }
      }
    }
    this.found = found;
  }
}
