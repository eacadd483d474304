// Numbers 64-bit, hexadecimal and short text ids without the dictionary, where a look-up misses the cache twice. They are
// packed and logged as they come, and sorted at the end; workers/graph/ids/partition.ts has the steps. That takes memory for
// every row, so it is done only for files that are small beside the budget. Where a later id lacks the stem or is too long,
// all get a shorter stem or more room. At the first id that cannot be packed, or once the log is full, all that it has goes
// to the dictionary after all.
import type { IdForm } from '../../../workers/graph/ids/block.js';
import { BOTH_TRAITS, type IdLog, type LoggedIds, type PartCodes, type Stem } from '../../../workers/graph/ids/log.js';
import { SECTION_BUCKETS } from '../../../workers/graph/ids/partition.js';
import type { IdTable, Packing } from '../../../workers/graph/ids/table.js';
import {
  type Job,
  powerOfTwoFrom,
  Reservation,
  rangesOfAtMost,
  sharedInts,
  startsOf,
  sumOf,
} from '../../engine/index.js';
import { type GrowingDictionary, MOST_ID_BYTES, tooManyIds } from './dictionary.js';

/** The log takes at most this share of the allowance, and is kept for inputs of up to twice its bytes. */
const LOG_SHARE = 1 / 8;
const MOST_BYTES = 2 ** 32 - 2 ** 20;
/** Compressed input may hold this many bytes of ids for each of its own. */
const MOST_GROWTH = 16;
const LEAST_BYTES = 2 ** 20;
/** A bucket of this many ids stays in a core's cache. */
const BUCKET_IDS = 2 ** 14;
const MOST_BUCKETS = 2 ** 12;
const SAMPLES_PER_BUCKET = 16;
/** Only an id that fills much of the input makes a section larger than this, and then the dictionary suits it better. */
const MOST_SECTION_IDS = 2 ** 21;

export interface LoggedPart extends PartCodes {
  logged: LoggedIds;
}

const codesOf = ({ pairs, singles }: PartCodes): PartCodes => ({ pairs, singles });

const UNPACKED_IDS = 2 ** 18;

/** Ids that were packed without their stem differ in length, so a graph has them as entries. */
export async function withStems(job: Job, ids: IdTable): Promise<IdTable> {
  if (ids.packing?.stem === undefined) return ids;
  const ranges = rangesOfAtMost(ids.values.length, UNPACKED_IDS);
  const sizes = await job.tasks('log.unpackRange', ranges, (range) => ({ ...range, ids }));
  if (4 * sumOf(sizes) > MOST_ID_BYTES) throw tooManyIds();
  const words = job.memory.ints(sumOf(sizes));
  const parts = startsOf(sizes).map((first, i) => ({
    ...ranges[i],
    first,
    target: words.subarray(first, first + sizes[i]),
  }));
  await job.tasks('log.unpackRange', parts, (part) => ({ ...part, ids }));
  job.memory.release(ids.words);
  return { kind: ids.kind, values: ids.values, words };
}

export class PackedLog {
  shared: IdLog;
  private packing: Packing | undefined;
  private readonly reservation = new Reservation();

  /** Gives nothing if an input of so many bytes is too large for a log. */
  static for(job: Job, inputBytes: number): PackedLog | undefined {
    const bytes = Math.min(LOG_SHARE * job.memory.allowance, MOST_BYTES);
    return inputBytes <= 2 * bytes
      ? new PackedLog(job, Math.min(bytes, MOST_GROWTH * inputBytes + LEAST_BYTES))
      : undefined;
  }

  private constructor(
    private readonly job: Job,
    bytes: number,
  ) {
    // Untouched room is free.
    this.shared = { words: sharedInts(Math.floor(bytes / 4)), used: sharedInts(1) };
  }

  /**
   * Returns whether a task whose ids did not fit the log as it was `tried` may try again. A log that is empty or has a stem
   * takes theirs.
   */
  adapts(tried: IdLog, stem?: Stem): boolean {
    const isOpen = tried.stem ? stem?.text !== tried.stem.text || stem.size > tried.stem.size : tried.used[0] === 0;
    if (stem && isOpen && tried === this.shared) this.shared = { ...tried, stem };
    return tried !== this.shared;
  }

  /** Takes note of a part's ids, and returns whether they are packed as all before them. */
  accepts({ packing }: LoggedIds): boolean {
    const { shape, traits } = this.packing ?? packing;
    this.packing = { ...packing, traits: traits | packing.traits };
    this.job.memory.reserve(4 * this.shared.used[0], this.reservation);
    return shape === packing.shape && this.packing.traits !== BOTH_TRAITS;
  }

  /** Whether its ids are in the order that they have in this form. */
  suits({ kind, respelled }: IdForm): boolean {
    return kind === this.kind && !(respelled && this.shared.stem);
  }

  private get kind(): IdTable['kind'] {
    return this.packing?.shape === 0 ? 'integer' : 'text';
  }

  release(): void {
    this.job.memory.release(this.reservation);
  }

  /** Gives a part the codes of the dictionary, and returns their range. */
  intern(
    part: LoggedPart,
    growing: GrowingDictionary,
    codeLimit: number,
  ): Promise<{ lowestCode: number; highestCode: number }> {
    const task = { ...codesOf(part), packed: this.wordsOf(part), packing: part.logged.packing, codeLimit };
    return growing.parse((dictionary) => this.job.task('log.internPart', { ...task, dictionary }));
  }

  /**
   * Replaces the codes of all parts with their nodes, and gives the ids of those. Gives nothing if the parts should be
   * interned instead.
   */
  async number(parts: LoggedPart[]): Promise<IdTable | undefined> {
    const { job, shared } = this;
    if (shared.stem && !(await this.widen(parts, shared.stem))) return undefined;
    const packing = { ...(this.packing as Packing), size: parts[0].logged.packing.size, stem: shared.stem?.text };
    const size = packing.size / 4;
    const words = sumOf(parts.map(({ logged }) => logged.to - logged.from));
    const buckets = Math.min(Math.max(powerOfTwoFrom(words / size / BUCKET_IDS), SECTION_BUCKETS), MOST_BUCKETS);
    const sample = this.sampleOf(parts, Math.ceil(words / size / (SAMPLES_PER_BUCKET * buckets)), size);
    const splitters = await job.task('partition.chooseSplitters', { sample, packing, buckets });
    const ends = sharedInts(parts.length * buckets);
    const tasks = parts.map((part, i) => ({
      ...codesOf(part),
      packed: this.wordsOf(part),
      packing,
      ends: ends.subarray(buckets * i, buckets * (i + 1)),
    }));
    await job.smallTasks('partition.groupPart', tasks, (task) => ({ ...task, splitters }));

    const upTo = Array.from({ length: buckets / SECTION_BUCKETS }, (_, i) =>
      sumOf(tasks.map((task) => task.ends[SECTION_BUCKETS * (i + 1) - 1])),
    );
    if (upTo.some((ids, i) => ids - (upTo[i - 1] ?? 0) > MOST_SECTION_IDS)) return undefined;
    const table = { words: sharedInts(words), used: sharedInts(1) };
    const placed = sharedInts(2 * upTo.length);
    const starts = Int32Array.from(parts, ({ logged }) => logged.from);
    const sections = { words: shared.words, packing, starts, ends, table, taken: sharedInts(1), placed };
    await job.tasks('partition.rankSections', upTo.slice(0, job.threads), () => sections);
    const counts = upTo.map((_, section) => placed[2 * section + 1]);
    const firsts = Int32Array.from(startsOf(counts));
    const ids = job.memory.hold(table.words.subarray(0, table.used[0]));
    await job.smallTasks('partition.numberPart', tasks, (task) => ({ ...task, firsts }));
    const values = job.memory.ints(sumOf(counts));
    await job.smallTasks('arrays.fillSequence', [...counts.keys()], (section) => {
      const array = values.subarray(firsts[section]);
      return { array, first: placed[2 * section], step: size, from: 0, to: counts[section] };
    });
    return { kind: this.kind, values, words: ids, packing };
  }

  /** Packs the parts with the last stem, if they had an earlier one. Returns whether the log has room for that. */
  private async widen(parts: LoggedPart[], stem: Stem): Promise<boolean> {
    const { words, used } = this.shared;
    const narrow = parts.filter(({ logged: { packing } }) => packing.stem !== stem.text || packing.size !== stem.size);
    const lengths = narrow.map(({ logged: { from, to, packing } }) => ((to - from) / packing.size) * stem.size);
    if (used[0] + sumOf(lengths) > words.length) return false;
    await this.job.tasks('log.widenPart', narrow, (part, i) => {
      const [packed, { packing }] = [this.wordsOf(part), part.logged];
      const from = Atomics.add(used, 0, lengths[i]);
      part.logged = { from, to: from + lengths[i], packing: { ...packing, stem: stem.text, size: stem.size } };
      return { packed, packing, stem, target: this.wordsOf(part) };
    });
    this.job.memory.reserve(4 * used[0], this.reservation);
    return true;
  }

  private wordsOf({ logged }: LoggedPart): Int32Array {
    return this.shared.words.subarray(logged.from, logged.to);
  }

  private sampleOf(parts: LoggedPart[], stride: number, size: number): Int32Array {
    const sample: number[] = [];
    // An odd stride takes sources and targets alike.
    let at = 0;
    for (const part of parts) {
      const words = this.wordsOf(part);
      for (; at < words.length; at += size * (stride | 1))
        for (let word = 0; word < size; word++) sample.push(words[at + word]);
      at -= words.length;
    }
    return Int32Array.from(sample);
  }
}
