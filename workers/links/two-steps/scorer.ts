// What every metric of two steps shares, in every mode: the sum over the common neighbours of one pair, by looking them up.
//
// Nodes are ranks here. A sum always runs from the neighbour of least degree to the greatest. So a pair has the same score,
// to the last bit, from either side and whichever lists were scanned; and since rounding is monotonic,
// a sum over more neighbours is an exact bound.
import { prefetch } from '../../engine/index.js';
import { type Adjacency, degreeOf, offsetOf, type RankedGraph } from '../../graph/neighbors.js';
import { firstOfDegree, lowerBound } from '../lists.js';
import { SLACK } from '../method.js';
import { type Hubs, NO_HUBS } from './hubs.js';
import { type Metric, metrics, type TwoStepName } from './metrics.js';
import type { Middles } from './middles.js';

export interface TwoStepTask {
  /** The nodes that may be paired. Their lists have the ranks of the middles. */
  graph: RankedGraph;
  middles: Middles;
  metric: TwoStepName;
  logBase: number;
  hubs?: Hubs;
}

/** In lists of 2^31 entries, no more ranks than this can have this degree or more. */
const TABULATED = 46_341;

/** What `prefetchAll` is about to read. */
const places = new Int32Array(2048);

export class Scorer {
  readonly metric: Metric;
  readonly hubs: Hubs;
  readonly neighbors: Int32Array;
  readonly nodes: Int32Array;
  readonly ranks: Int32Array;
  readonly offsets: Int32Array;
  readonly edges: Adjacency;
  /** The lists of the middles. */
  readonly onward: Int32Array;
  private readonly blocks: Int32Array;
  private readonly middleOffsets: Int32Array;
  private readonly middleBlocks: Int32Array;
  private readonly middleDegrees: Int32Array;
  private readonly logBase: number;
  /** Filled on demand: by degree, and then by rank for the hubs, whose degrees are further apart. */
  private readonly weights = new Float64Array(2 * TABULATED);
  /** For each degree, the first rank that has it or less. Filled on demand. */
  private readonly firstRanks = new Int32Array(TABULATED);

  constructor({ graph, middles, metric, logBase, hubs = NO_HUBS }: TwoStepTask) {
    // The objects of a message are not kept: V8 forgets their shapes between tasks, and with them the code.
    this.hubs = { count: hubs.count, words: hubs.words, bits: hubs.bits };
    this.nodes = graph.nodes;
    this.ranks = graph.ranks;
    this.metric = metrics[metric];
    this.offsets = graph.offsets;
    this.neighbors = graph.neighbors;
    this.blocks = graph.blocks;
    this.edges = { offsets: middles.edges.offsets, neighbors: middles.edges.neighbors };
    this.onward = middles.neighbors;
    this.middleOffsets = middles.offsets;
    this.middleBlocks = middles.blocks;
    this.middleDegrees = middles.degrees;
    this.logBase = logBase;
  }

  degree(rank: number): number {
    return degreeOf(this.blocks, this.offsets, rank);
  }

  /** Where the list of this rank starts in `neighbors`. */
  offset(rank: number): number {
    return offsetOf(this.blocks, this.offsets, rank);
  }

  /** The length of a middle's list. */
  lengthOf(middle: number): number {
    return degreeOf(this.middleBlocks, this.middleOffsets, middle);
  }

  /** Where a middle's list starts in `onward`. */
  startOf(middle: number): number {
    return offsetOf(this.middleBlocks, this.middleOffsets, middle);
  }

  /** The degree of the i-th rank in a middle's list, counted from its sparse end. */
  sparseDegreeIn(middle: number, i: number): number {
    return this.degree(this.onward[this.middleOffsets[middle + 1] - 1 - i]);
  }

  /** Reads both ends of the lists of the neighbours of u from the `from`-th to before the `to`-th. */
  prefetch(u: number, from: number, to: number): number {
    const { neighbors, onward } = this;
    const list = this.offset(u);
    let loaded = 0;
    for (let at = list + from; at < list + to; at++) {
      const start = this.startOf(neighbors[at]);
      loaded ^= onward[start] ^ onward[start + this.lengthOf(neighbors[at]) - 1];
    }
    return loaded;
  }

  /** Reads the lists of some nodes, and then both ends of their neighbours' lists, in loops in which the waits overlap. */
  prefetchAll(ranks: Int32Array, count: number): void {
    const { neighbors, offsets } = this;
    prefetch(offsets, ranks, 0, count);
    let length = 0;
    for (let i = 0; i < count; i++) if (offsets[ranks[i]] < neighbors.length) places[length++] = offsets[ranks[i]];
    prefetch(neighbors, places, 0, length);
    length = 0;
    for (let i = 0; i < count; i++) {
      const end = offsets[ranks[i] + 1];
      for (let at = offsets[ranks[i]]; at < end && length < places.length; at++, length += 2) {
        places[length] = this.startOf(neighbors[at]);
        places[length + 1] = places[length] + this.lengthOf(neighbors[at]) - 1;
      }
    }
    prefetch(this.onward, places, 0, length);
  }

  /** The i-th neighbour of u, hubs first. */
  neighbor(u: number, i: number): number {
    return this.neighbors[this.offsets[u] + i];
  }

  weight(middle: number): number {
    const length = this.lengthOf(middle);
    // A middle that leads to one node is common to no pair.
    if (length < 2) return 0;
    const degree = this.middleDegrees.length > 0 ? this.middleDegrees[middle] : length;
    const at = degree < TABULATED ? degree : TABULATED + middle;
    const weight = this.weights[at];
    return weight > 0 ? weight : this.tabulate(at, degree);
  }

  /** The weight of a middle if its list has v, and else 0. */
  weightIfListed(middle: number, v: number): number {
    const { hubs, onward } = this;
    const weight = this.weight(middle);
    if (middle < hubs.count) return weight * ((hubs.bits[Math.imul(middle, hubs.words) + (v >> 5)] >>> v) & 1);
    const start = this.startOf(middle);
    const end = start + this.lengthOf(middle);
    const at = lowerBound(onward, start, end, v);
    return at < end && onward[at] === v ? weight : 0;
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
    for (let at = this.offset(u), end = at + count; at < end; at++) length += this.lengthOf(this.neighbors[at]);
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
    const weight = this.metric.weight(degree, this.logBase);
    // A subgraph may have more hubs than the table has places.
    if (at < this.weights.length) this.weights[at] = weight;
    return weight;
  }
}
