// What every metric of two steps shares, in every mode: the sum over the common neighbours of one pair, by looking them up.
//
// Nodes are ranks here. A sum always runs from the neighbour of least degree to the greatest. So a pair has the same score,
// to the last bit, from either side and whichever lists were scanned; and since rounding is monotonic,
// a sum over more neighbours is an exact bound.
import { degreeOf, offsetOf, type RankedGraph } from '../../graph/neighbors.js';
import { firstOfDegree, lowerBound } from '../lists.js';
import { SLACK } from '../method.js';
import { type Hubs, NO_HUBS } from './hubs.js';
import { type Metric, metrics, type TwoStepName } from './metrics.js';

export interface TwoStepTask {
  graph: RankedGraph;
  metric: TwoStepName;
  logBase: number;
  hubs?: Hubs;
}

/** At least as many ranks as can have this degree or more, in lists of 2^31 entries. */
const TABULATED = 46_341;

export class Scorer {
  readonly metric: Metric;
  readonly hubs: Hubs;
  readonly neighbors: Int32Array;
  readonly nodes: Int32Array;
  readonly ranks: Int32Array;
  readonly offsets: Int32Array;
  private readonly blocks: Int32Array;
  private readonly logBase: number;
  /** Filled on demand: by degree, and then by rank for the hubs, whose degrees are further apart. */
  private readonly weights = new Float64Array(2 * TABULATED);
  /** For each degree, the first rank that has it or less. Filled on demand. */
  private readonly firstRanks = new Int32Array(TABULATED);

  constructor({ graph, metric, logBase, hubs = NO_HUBS }: TwoStepTask) {
    // The objects of a message are not kept: V8 forgets their shapes between tasks, and with them the code.
    this.hubs = { count: hubs.count, words: hubs.words, bits: hubs.bits };
    this.nodes = graph.nodes;
    this.ranks = graph.ranks;
    this.metric = metrics[metric];
    this.offsets = graph.offsets;
    this.neighbors = graph.neighbors;
    this.blocks = graph.blocks;
    this.logBase = logBase;
  }

  degree(rank: number): number {
    return degreeOf(this.blocks, this.offsets, rank);
  }

  /** Where the list of this rank starts in `neighbors`. */
  offset(rank: number): number {
    return offsetOf(this.blocks, this.offsets, rank);
  }

  /** Reads both ends of the lists of the neighbours of u from the `from`-th to before the `to`-th. */
  prefetch(u: number, from: number, to: number): number {
    const { neighbors } = this;
    const list = this.offset(u);
    let loaded = 0;
    for (let at = list + from; at < list + to; at++) {
      const start = this.offset(neighbors[at]);
      loaded ^= neighbors[start] ^ neighbors[start + this.degree(neighbors[at]) - 1];
    }
    return loaded;
  }

  /** The i-th neighbour of u, hubs first. */
  neighbor(u: number, i: number): number {
    return this.neighbors[this.offsets[u] + i];
  }

  weight(rank: number): number {
    const degree = this.degree(rank);
    // A node with one neighbour is common to no pair.
    if (degree < 2) return 0;
    const at = degree < TABULATED ? degree : TABULATED + rank;
    const weight = this.weights[at];
    return weight > 0 ? weight : this.tabulate(at, degree);
  }

  /** The sum of a pair that shares all of the first `count` neighbours of u, and no other. */
  sumOfFirst(u: number, count: number): number {
    let total = 0;
    for (let i = count - 1; i >= 0; i--) total += this.weight(this.neighbor(u, i));
    return total;
  }

  /** The length of the lists of the first `count` neighbours of u. */
  lengthOfFirst(u: number, count: number): number {
    let length = 0;
    for (let at = this.offset(u), end = at + count; at < end; at++) length += this.degree(this.neighbors[at]);
    return length;
  }

  /** The sum over those of the first `count` neighbours of u that v has too. */
  sumOfShared(u: number, v: number, count: number): number {
    const { neighbors } = this;
    const start = this.offset(v);
    let end = start + this.degree(v);
    let total = 0;
    for (let i = count - 1; i >= 0 && end > start; i--) {
      const shared = this.neighbor(u, i);
      const at = lowerBound(neighbors, start, end, shared);
      if (at < end && neighbors[at] === shared) total += this.weight(shared);
      end = at;
    }
    return total;
  }

  /** A rank before which all degrees are too high to reach `score` with u, by a sum of at most `sum`. */
  firstSparseEnough(u: number, sum: number, score: number): number {
    if (!this.metric.favorsSparse || score === 0) return 0;
    return this.firstOfDegree(Math.floor(this.metric.mostDegree(sum, this.degree(u), score)));
  }

  /** A rank from which on all degrees are too low to share enough neighbours with u for this score. */
  firstTooSparse(u: number, score: number): number {
    const degree = this.degree(u);
    const needed = this.metric.leastSum(score, degree, 0) / SLACK;
    let shared = 0;
    for (let [i, sum] = [degree - 1, 0]; i >= 0 && sum < needed; i--) {
      const weight = this.weight(this.neighbor(u, i));
      sum += weight;
      // A leaf of u is shared with nobody.
      if (weight > 0) shared++;
    }
    return this.firstOfDegree(shared - 1);
  }

  /** The first rank of this degree or less. */
  private firstOfDegree(degree: number): number {
    const isTabulated = degree >= 0 && degree < TABULATED;
    if (isTabulated && this.firstRanks[degree] > 0) return this.firstRanks[degree];
    const low = firstOfDegree(this.offsets, degree);
    if (isTabulated) this.firstRanks[degree] = low;
    return low;
  }

  private tabulate(at: number, degree: number): number {
    this.weights[at] = this.metric.weight(degree, this.logBase);
    return this.weights[at];
  }
}
