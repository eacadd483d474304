// The main thread's side of the shared dictionary: it grows the arrays while no task is using them.
import { powerOfTwoFrom, sharedInts } from '../../workers/arrays.js';
import { BATCH, type Dictionary, INTEGERS, KEYS, WORDS } from '../../workers/ids/dictionary.js';
import type { Parsed } from '../../workers/read/layout.js';
import type { Job } from '../engine/job.js';
import { CcfError } from '../errors.js';

const MOST_WORDS = 2 ** 31 - 1;
const MOST_SLOTS = 2 ** 30;
/** The share of the slots that may be taken. */
const LOAD = 3 / 4;
/** A slot takes two words, and its share of the list of entries. */
const SLOT_BYTES = 8 + 4 * LOAD;
/** A name takes at least this many words in a batch. */
const NAME_WORDS = 4;
/** Pages that no entry has reached cost nothing, so the words grow in large steps. */
const WORDS_GROWTH = 8;
const WORDS_PER_SLOT = 8;

const LEAST_SLOTS = 2 ** 10;
/** Growing makes the threads parse their parts again. So a table that is needed at all soon suits its input. */
const INPUT_BYTES_PER_SLOT = 64;
const MOST_FIRST_SLOTS = 2 ** 21;
/** Up to this size, a table grows fourfold if the budget is ample. */
const MOST_HASTY_SLOTS = 2 ** 25;

export class GrowingDictionary {
  current: Dictionary;
  private readonly firstSlots: number;
  private readonly running = new Set<Promise<unknown>>();
  private growing: Promise<void> | undefined;

  constructor(
    private readonly job: Job,
    inputBytes: number,
  ) {
    const bytes = Math.min(inputBytes, job.budget.allowance);
    this.firstSlots = powerOfTwoFrom(Math.ceil(Math.min(bytes / INPUT_BYTES_PER_SLOT, MOST_FIRST_SLOTS)));
    this.current = {
      slots: sharedInts(2 * LEAST_SLOTS),
      entries: sharedInts(LOAD * LEAST_SLOTS),
      words: sharedInts(WORDS_PER_SLOT * LEAST_SLOTS),
      used: sharedInts(3),
    };
    // Entry 0 stands for none, and is empty.
    this.current.used[WORDS] = 2;
  }

  get wordsUsed(): number {
    return this.current.used[WORDS];
  }

  get hasIntegers(): boolean {
    return this.current.used[INTEGERS] === 1;
  }

  get bytes(): number {
    const { slots, used } = this.current;
    return slots.byteLength + 4 * (used[KEYS] + used[WORDS]);
  }

  /** Runs a parser, and again after growing if it overflowed. Interning an id twice does no harm. */
  async parse(parser: (dictionary: Dictionary) => Promise<Parsed>): Promise<Parsed> {
    for (;;) {
      while (this.growing) await this.growing;
      const dictionary = this.current;
      const running = parser(dictionary);
      this.running.add(running);
      const parsed = await running.finally(() => this.running.delete(running));
      if (parsed.overflow === undefined) return parsed;
      if (dictionary === this.current) this.growing ??= this.grow(parsed.overflow);
    }
  }

  /** Ends interning, and makes room for `extraWords` of entries that need no slots. */
  seal(extraWords: number): Dictionary {
    const slotBytes = this.current.slots.byteLength;
    this.current = { ...this.current, slots: sharedInts(0), words: this.wordsWithRoom(extraWords) };
    this.job.dropped(slotBytes);
    return this.current;
  }

  private async grow(nameWords: number): Promise<void> {
    await Promise.allSettled(this.running);
    const { job } = this;
    const { slots: old, entries: oldEntries, words: oldWords, used } = this.current;
    const slotCount = this.slotsFor(used[KEYS] + Math.ceil(nameWords / NAME_WORDS) + BATCH * job.threads);
    let { slots, entries } = this.current;
    if (2 * slotCount > old.length) {
      job.budget.require(this.bytes + SLOT_BYTES * slotCount, 'The dictionary of ids');
      slots = sharedInts(2 * slotCount);
      entries = sharedInts(LOAD * slotCount);
      entries.set(oldEntries);
      await job.overRanges('arrays.touch', slots.length, { array: slots });
      await job.overRanges('dictionary.rehash', old.length / 2, { old, slots });
    }
    // Every thread may be storing a batch like this one. New slots get the words that their ids are likely to take.
    const likely = slots === old ? 0 : Math.min(WORDS_PER_SLOT * slotCount, 2 ** 28);
    const room = Math.max(nameWords * job.threads, likely);
    const words = this.wordsWithRoom(Math.min(room, Math.max(MOST_WORDS - this.wordsUsed, nameWords)));
    this.current = { slots, entries, words, used };
    this.growing = undefined;
    job.dropped(
      (slots === old ? 0 : old.byteLength + oldEntries.byteLength) + (words === oldWords ? 0 : 4 * this.wordsUsed),
    );
  }

  private slotsFor(keys: number): number {
    if (keys > LOAD * MOST_SLOTS) throw tooManyIds();
    const present = this.current.slots.length / 2;
    const least = Math.max(powerOfTwoFrom(Math.ceil(keys / LOAD)), this.firstSlots);
    if (least <= present) return present;
    const hasty = Math.min(4 * present, MOST_HASTY_SLOTS);
    return this.bytes + SLOT_BYTES * hasty < this.job.budget.allowance / 4 ? Math.max(least, hasty) : least;
  }

  private wordsWithRoom(room: number): Int32Array {
    const { words, used } = this.current;
    if (used[WORDS] + room <= words.length) return words;
    if (used[WORDS] + room > MOST_WORDS) throw tooManyIds();
    const larger = sharedInts(Math.min(WORDS_GROWTH * (used[WORDS] + room), used[WORDS] + room + 2 ** 28, MOST_WORDS));
    larger.set(words.subarray(0, used[WORDS]));
    return larger;
  }
}

const tooManyIds = (): CcfError =>
  new CcfError(
    'memory',
    'There are more text or 64-bit ids than one machine takes (2^29 ids, or 8 GiB of them). Use ccf spark.',
  );
