// The main thread's side of the shared dictionary: it grows the arrays while no task is using them.
import { powerOfTwoFrom, sharedInts } from '../../workers/arrays.js';
import { BATCH, type Dictionary, ENTRIES, WORDS } from '../../workers/ids/dictionary.js';
import type { Parsed } from '../../workers/read/layout.js';
import type { Job } from '../engine/job.js';
import { CcfError } from '../errors.js';

const MOST_WORDS = 2 ** 31 - 1;
/** Slots take two words each, and stay half empty. */
const SLOT_WORDS = 4;
const MOST_SLOT_WORDS = 2 ** 31;
/** A name takes at least this many words in a chunk. */
const NAME_WORDS = 4;
/** Pages that no entry has reached cost nothing, so the words grow in large steps. */
const WORDS_GROWTH = 8;

/** Growing makes the threads parse their chunks again, so a large input starts with room for a million ids. */
const FIRST_SIZE_INPUT = 2 ** 27;
const INPUT_BYTES_PER_WORD = 32;

export class GrowingDictionary {
  current: Dictionary;
  private readonly running = new Set<Promise<unknown>>();
  private growing: Promise<void> | undefined;

  /** Untouched pages cost nothing, so the first size suits the input, whether or not it has such ids. */
  constructor(
    private readonly job: Job,
    inputBytes: number,
  ) {
    const bytes = Math.min(inputBytes, job.budget.allowance / 4, FIRST_SIZE_INPUT);
    const slotWords = powerOfTwoFrom(Math.max(Math.ceil(bytes / INPUT_BYTES_PER_WORD), SLOT_WORDS));
    this.current = { slots: sharedInts(slotWords), words: sharedInts(2 * slotWords), used: sharedInts(2) };
    this.current.used[WORDS] = 1;
  }

  get wordsUsed(): number {
    return this.current.used[WORDS];
  }

  get bytes(): number {
    return this.current.used[ENTRIES] === 0 ? 0 : this.current.slots.byteLength + 4 * this.wordsUsed;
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
    const slotBytes = Math.min(this.bytes, this.current.slots.byteLength);
    this.current = { ...this.current, slots: sharedInts(0), words: this.wordsWithRoom(extraWords) };
    this.job.dropped(slotBytes);
    return this.current;
  }

  private async grow(nameWords: number): Promise<void> {
    await Promise.allSettled(this.running);
    const { job } = this;
    const before = this.bytes;
    const { slots: old, used } = this.current;
    const entries = used[ENTRIES] + Math.ceil(nameWords / NAME_WORDS) + BATCH * job.threads;
    if (SLOT_WORDS * entries > MOST_SLOT_WORDS) throw tooManyIds();
    const slotWords = powerOfTwoFrom(SLOT_WORDS * entries);
    job.budget.require(before + 4 * slotWords, 'The dictionary of ids');

    const slots = slotWords > old.length ? sharedInts(slotWords) : old;
    if (slots !== old) await job.overRanges('dictionary.rehash', old.length / 2, { old, slots });
    // Leases waste at most what they give, and every thread may be storing a chunk like this one.
    const words = this.wordsWithRoom(
      Math.min(2 * nameWords * job.threads, Math.max(MOST_WORDS - this.wordsUsed - 1, 2 * nameWords)),
    );
    this.current = { slots, words, used };
    this.growing = undefined;
    job.dropped(before);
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
