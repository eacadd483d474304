// Holds the keys that the parsers deliver, within the memory budget, and turns them into nodes at the end.
import { sharedInts } from '../../workers/arrays.js';
import type { IdTable } from '../../workers/ids/table.js';
import type { Parsed } from '../../workers/read/layout.js';
import { combine, newForest } from '../components/forest.js';
import type { Job } from '../engine/job.js';
import { byteCount } from '../engine/shards.js';
import type { Contents } from '../graph.js';
import { GrowingDictionary } from '../ids/dictionary.js';
import { ORDER_BYTES, orderIds } from '../ids/order.js';
import { type Ranking, rankKeys, renumber } from '../ids/rank.js';
import { counted } from '../units.js';

/**
 * Contracting takes a key, a parent and a new edge for each node: 16 bytes. With as much again for the
 * batch, at least half of every batch is new edges, so the work stays linear.
 */
const CONTRACTION_BYTES = 32;

/** Once contracting has begun, a batch is this share of the allowance, or this many times what contracting leaves. */
const BATCH_SHARE = 1 / 6;
const BATCH_FACTOR = 4;

const LEAST_KEY_LIMIT = 2 ** 20;
const PIPE_KEY_LIMIT = 2 ** 27;
const KEYS_PER_BYTE = 4;

/**
 * Integers below this limit are ranked through a bitmap, at 3/8 of a byte for each possible one, and larger ones
 * go to the dictionary. The limit follows the size of the input, so that memory never follows the largest id.
 */
function keyLimitFor(job: Job, inputBytes: number): number {
  const bySize = Number.isFinite(inputBytes) ? KEYS_PER_BYTE * inputBytes : PIPE_KEY_LIMIT;
  return Math.floor(Math.max(LEAST_KEY_LIMIT, Math.min(bySize, job.budget.allowance / 4, 2 ** 31)));
}

/** Ids may stand in for nodes while the largest is within this factor of their number. */
const MOST_SPREAD = 1.25;

export interface Numbered extends Contents {
  /** How many of the ids are integers. */
  integers: number;
}

export class KeyStore {
  private edges: Int32Array[] = [];
  /** Pairs that belong together and are no edges. */
  private ties: Int32Array[] = [];
  contracted = false;
  readonly dictionary: GrowingDictionary;
  readonly keyLimit: number;
  private loners: Int32Array[] = [];
  private blockBytes = 0;
  private batchBytes = Number.POSITIVE_INFINITY;
  /** Blocks that were contracted. They are freed a little later, when no finished task refers to them any more. */
  private spentBytes = 0;
  private highestKey = -1;

  /** With `componentsOnly`, edges that do not fit are contracted. Without, they are refused. */
  constructor(
    private readonly job: Job,
    inputBytes: number,
    private readonly componentsOnly: boolean,
  ) {
    this.dictionary = new GrowingDictionary(job, inputBytes);
    this.keyLimit = keyLimitFor(job, inputBytes);
  }

  get bytes(): number {
    return this.blockBytes + this.dictionary.bytes;
  }

  /** `share` is how much of all input has been read, if that is known. */
  async add(
    { edges, loners, highestKey }: Pick<Parsed, 'edges' | 'loners' | 'highestKey'>,
    areTies: boolean,
    share = 1,
  ): Promise<void> {
    for (const block of edges) (areTies ? this.ties : this.edges).push(block);
    this.loners.push(...loners);
    this.blockBytes += byteCount(edges) + byteCount(loners);
    this.highestKey = Math.max(this.highestKey, highestKey);
    const { budget } = this.job;
    this.job.dropped(this.spentBytes);
    this.spentBytes = 0;
    if (this.componentsOnly) {
      const isOverBudget = 2 * this.blockBytes + this.dictionary.bytes > budget.allowance;
      if (isOverBudget || this.blockBytes > this.batchBytes) await this.contract();
    } else if (this.bytes > budget.allowance) {
      const wayOut =
        'Raise --memory if the machine has it. Only ccf components, with the default algorithm and no --edges, can do without them.';
      budget.require(this.bytes / Math.min(share, 1), 'Holding all edges', wayOut);
    }
  }

  /** Adds the nodes from 1 to `count`. */
  async declare(count: number): Promise<void> {
    this.job.budget.require(this.bytes + 16 * count, `A graph of ${counted(count, 'node')}`);
    const keys = sharedInts(count);
    await this.job.overRanges('arrays.fillSequence', count, { array: keys, first: 1 });
    await this.add({ edges: [], loners: [keys], highestKey: count }, false);
  }

  /** Gives each id its node, in the order of the ids, and rewrites the edges and ties as nodes. */
  async number(kind: IdTable['kind'], respelled: boolean): Promise<Numbered> {
    const { job } = this;
    const ranking = await this.rank();
    const { keys } = ranking;
    const areSmallIntegers = kind === 'integer' && !(keys[0] < 0);
    job.budget.require(
      this.bytes + keys.length * (4 + (areSmallIntegers ? 0 : ORDER_BYTES)),
      `Numbering ${counted(keys.length, 'id')}`,
    );
    const ordered = areSmallIntegers ? undefined : await orderIds(job, keys, this.dictionary, { kind, respelled });
    const { ids, integers } = ordered ?? { ids: { kind, values: keys }, integers: keys.length };
    const contents = { ids, integers, blocks: this.edges, ties: this.ties };
    const largest = keys[keys.length - 1];
    const hasFewGaps = areSmallIntegers && largest >= keys.length && largest < MOST_SPREAD * keys.length;
    if (this.componentsOnly && hasFewGaps)
      return { ...contents, unranked: { table: ranking.table, lowest: ranking.lowest } };
    await renumber(job, [...this.edges, ...this.ties], ranking, ordered?.nodes);
    return contents;
  }

  private rank(): Promise<Ranking> {
    const blocks = [...this.edges, ...this.ties, ...this.loners];
    // Entry 0 is never used, so with no names the lowest key is 0.
    const lowest = this.dictionary.wordsUsed > 1 ? -this.dictionary.wordsUsed : 0;
    return rankKeys(this.job, blocks, lowest, this.highestKey);
  }

  /** Replaces all that is held with one edge for each node, which keeps the nodes and their components. */
  private async contract(): Promise<void> {
    this.spentBytes += this.blockBytes;
    this.edges = await this.spanningEdges();
    this.ties = [];
    this.loners = [];
    this.blockBytes = byteCount(this.edges);
    this.contracted = true;
    this.batchBytes = Math.max(this.job.budget.allowance * BATCH_SHARE, BATCH_FACTOR * this.blockBytes);
  }

  private async spanningEdges(): Promise<Int32Array[]> {
    const { job } = this;
    const ranking = await this.rank();
    const { keys } = ranking;
    const wayOut = 'Raise --memory if the machine has it, or use ccf spark.';
    job.budget.require(
      CONTRACTION_BYTES * keys.length + this.dictionary.bytes,
      `A graph of ${counted(keys.length, 'node')} so far`,
      wayOut,
    );
    const blocks = [...this.edges, ...this.ties];
    await renumber(job, blocks, ranking);
    const forest = await newForest(job, keys.length);
    await combine(job, blocks, [forest], { showProgress: false });
    return job.overRanges('forest.spanningEdges', keys.length, { forest, keys });
  }
}
