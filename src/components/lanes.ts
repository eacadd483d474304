// Feeds codes to the combiner of workers/components/absorb.ts. Tasks have no thread of their own, so each takes a
// lane: bitmaps that no other task is writing to.
import type { Lane } from '../../workers/components/absorb.js';
import type { CodedRows } from '../../workers/graph/ids/codes.js';
import type { PartCodes } from '../../workers/graph/ids/log.js';
import type { Ranking } from '../../workers/graph/ids/rank.js';
import { type Job, Reservation, sharedInts, totalLength } from '../engine/index.js';
import { rankBitmaps } from '../graph/index.js';
import { busiestNode } from './giant.js';

/** The bitmaps of all lanes take at most this share of the allowance, unless there is only one. */
const LANES_SHARE = 1 / 8;
/** A lane trades with the others once it has taken this many edges for each word of a bitmap. */
const EDGES_PER_TRADE = 4;
const LEAST_WORDS = 2 ** 10;
/** Enough for all codes of the dictionary, and for all small integers. */
const MOST_WORDS_BELOW = 2 ** 25;
const MOST_WORDS_ABOVE = 2 ** 26;

interface OwnLane extends Lane {
  /** The task that has the lane, while there is one. */
  running?: Promise<void>;
  edgesSinceTrade: number;
}

interface WaitingRows extends PartCodes {
  /** Whether a parser may have its memory afterwards. */
  isSpare: boolean;
}

export class Lanes {
  /** The edges that touched no star. */
  left: Int32Array[] = [];
  leftBytes = 0;
  /** Codes that have been combined. */
  readonly spares: PartCodes[] = [];
  /** The code of the bitmaps' first bit. */
  lowest = 0;
  private common: Int32Array = sharedInts(0);
  private readonly lanes: OwnLane[] = [];
  private readonly waiting: WaitingRows[] = [];
  private hasSeed = false;
  private readonly reservation = new Reservation();

  constructor(private readonly job: Job) {
    this.countMemory();
  }

  get bytes(): number {
    return this.leftBytes + this.common.byteLength * (2 * this.lanes.length + 1);
  }

  /** Returns at once, unless too many codes are waiting. */
  async add(codes: CodedRows): Promise<void> {
    await this.cover(codes);
    if (!this.hasSeed && codes.pairs.length > 0) await this.seedStar([codes.pairs]);
    await this.queue({ pairs: codes.pairs, singles: codes.singles, isSpare: true });
  }

  /** Ranks all codes so far. */
  async rank(): Promise<Ranking> {
    await this.drain();
    const bitmaps = this.lanes.flatMap(({ star, seen }) => [star, seen]);
    return rankBitmaps(this.job, bitmaps, this.lowest, this.common.length);
  }

  /** Runs a step during which the edges that were left do not count, so that the budget never refuses to contract them. */
  async withRoomToContract<T>(work: () => Promise<T>): Promise<T> {
    const { memory } = this.job;
    await this.drain();
    memory.reserve(this.bytes - this.leftBytes, this.reservation);
    return memory.step(work, 'The graph so far').finally(() => this.countMemory());
  }

  /** The star of all lanes together, by code. */
  async star(): Promise<Int32Array> {
    const { common: star, lanes } = this;
    await this.job.overRanges('giant.join', star.length, { star, owns: lanes.map((lane) => lane.star) });
    return star;
  }

  /** After `star`: replaces the star and the edges that were left with these edges, and keeps the codes. */
  async restart(blocks: Int32Array[]): Promise<void> {
    const { common, lanes } = this;
    await this.job.overRanges('giant.join', common.length, { star: lanes[0].seen, owns: [common] });
    for (const star of [common, ...lanes.map((lane) => lane.star)]) star.fill(0);
    this.hasSeed = false;
    this.job.memory.release(this.reservation);
    this.left = [];
    this.leftBytes = 0;
    this.countMemory();
    if (totalLength(blocks) > 0) await this.seedStar(blocks);
    for (const pairs of blocks) await this.queue({ pairs, singles: sharedInts(0), isSpare: false });
    await this.drain();
  }

  /** Starts the star at a busy node. All lanes get that seed, which makes their stars one. */
  private async seedStar(blocks: Int32Array[]): Promise<void> {
    await this.drain();
    const position = busiestNode(blocks) - this.lowest;
    for (const star of [this.common, ...this.lanes.map((lane) => lane.star)]) star[position >>> 5] |= 1 << position;
    this.hasSeed = true;
  }

  private async queue(part: WaitingRows): Promise<void> {
    this.waiting.push(part);
    this.start();
    while (this.waiting.length > 2 * this.job.threads) await Promise.race(this.running());
  }

  /** Waits until all codes so far are combined. */
  async drain(): Promise<void> {
    while (this.running().length > 0) await Promise.all(this.running());
  }

  private running(): Promise<void>[] {
    return this.lanes.flatMap(({ running }) => running ?? []);
  }

  /** Widens the bitmaps to these codes, and to twice their size on a side that was too short. */
  private async cover({ lowestCode, highestCode }: CodedRows): Promise<void> {
    const below = -this.lowest / 32;
    const above = this.common.length - below;
    const widened = (words: number, codes: number): number =>
      32 * words >= codes ? words : Math.max(Math.ceil((1.125 * codes) / 32), 2 * words, LEAST_WORDS);
    const newBelow = Math.min(widened(below, -lowestCode), MOST_WORDS_BELOW);
    const newAbove = Math.min(widened(above, highestCode + 1), MOST_WORDS_ABOVE);
    if (newBelow === below && newAbove === above) return;
    await this.drain();
    const narrower = this.job.memory.reserve(this.bytes - this.leftBytes);
    const widen = (bits: Int32Array): Int32Array => {
      const wider = sharedInts(newBelow + newAbove);
      wider.set(bits, newBelow - below);
      return wider;
    };
    this.common = widen(this.common);
    for (const lane of this.lanes) Object.assign(lane, { star: widen(lane.star), seen: widen(lane.seen) });
    this.lowest = 0 - 32 * newBelow;
    this.job.memory.release(narrower);
    this.countMemory();
  }

  private countMemory(): void {
    this.job.memory.reserve(this.bytes, this.reservation);
  }

  private freeLane(): OwnLane | undefined {
    const { lanes, common, job } = this;
    const free = lanes.find(({ running }) => !running);
    const fits = 2 * common.byteLength * (lanes.length + 1) <= LANES_SHARE * job.memory.allowance;
    if (free || (lanes.length > 0 && (lanes.length >= job.threads || !fits))) return free;
    const [star, seen] = [sharedInts(common.length), sharedInts(common.length)];
    return lanes[lanes.push({ star, seen, edgesSinceTrade: Number.POSITIVE_INFINITY }) - 1];
  }

  /** Gives waiting codes to the free lanes. */
  private start(): void {
    while (this.waiting.length > 0) {
      const lane = this.freeLane();
      if (!lane) return;
      lane.running = this.absorb(lane, this.waiting.splice(0, 2));
      // A lane that fails stays taken, and the failure is raised by whoever waits for it next.
      lane.running.catch(() => {});
    }
  }

  private async absorb(lane: OwnLane, parts: WaitingRows[]): Promise<void> {
    const { star, seen } = lane;
    const edges = parts.map((codes) => codes.pairs);
    const trades = lane.edgesSinceTrade >= EDGES_PER_TRADE * star.length;
    lane.edgesSinceTrade = (trades ? 0 : lane.edgesSinceTrade) + totalLength(edges) / 2;
    const left = await this.job.task('absorb.absorb', {
      star,
      seen,
      lowest: this.lowest,
      edges,
      singles: parts.map((codes) => codes.singles),
      common: trades ? this.common : undefined,
    });
    if (left.length > 0) this.left.push(left);
    this.leftBytes += left.byteLength;
    this.countMemory();
    this.spares.push(...parts.filter(({ isSpare }) => isSpare));
    lane.running = undefined;
    this.start();
  }
}
