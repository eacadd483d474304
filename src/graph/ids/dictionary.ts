// The main thread's side of the shared dictionary: it grows the last volume, or starts the next, while no task uses them.
import type { Dictionary } from '../../../workers/graph/ids/dictionary.js';
import { SLOT_BYTES, type Volume } from '../../../workers/graph/ids/volume.js';
import { type CcfError, type Job, memoryError, powerOfTwoFrom, Reservation, sumOf } from '../../engine/index.js';
import {
  entriesOf,
  entryBytesIn,
  LOAD,
  laidOut,
  newMemory,
  nextIdIn,
  noAddresses,
  type VolumeEntries,
} from './volume.js';

const MOST_IDS = 2 ** 30;
export const MOST_ID_BYTES = 2 ** 33 - 4;
/** Ordering holds one volume twice, so its entries take at most this share of the allowance. */
const VOLUME_SHARE = 1 / 16;
const MOST_VOLUME_BYTES = 2 ** 31;

const LEAST_SLOTS = 2 ** 10;
/** Growing makes the threads parse their parts again. So a table that is needed at all soon suits its input. */
const INPUT_BYTES_PER_SLOT = 64;
const MOST_FIRST_SLOTS = 2 ** 21;
const FIRST_BYTES_PER_SLOT = 64;
/** Up to this size, a table grows fourfold if the budget is ample. */
const MOST_FOURFOLD_SLOTS = 2 ** 25;
/** A table with this share of the ids that it may have is the reason for an overflow, or soon would be. */
const CROWDED = 3 / 4;

export const volumeBytesFor = ({ memory }: Job): number =>
  Math.ceil(Math.min(VOLUME_SHARE * memory.allowance, MOST_VOLUME_BYTES));

export class GrowingDictionary {
  current: Dictionary = [];
  private readonly firstSlots: number;
  /** For each volume: what it held when it last grew, whose table stays until entries take its place; and its memory. */
  private accounts: { floor: number; reservation: Reservation }[] = [];
  private readonly running = new Set<Promise<unknown>>();
  private growing: Promise<void> | undefined;

  constructor(
    private readonly job: Job,
    inputBytes: number,
  ) {
    const slots = Math.min(inputBytes, volumeBytesFor(job)) / INPUT_BYTES_PER_SLOT;
    this.firstSlots = powerOfTwoFrom(Math.max(Math.ceil(Math.min(slots, MOST_FIRST_SLOTS)), LEAST_SLOTS));
  }

  /** The ids so far, and the bytes of their entries. */
  get size(): { ids: number; bytes: number } {
    const last = this.current.at(-1);
    return { ids: last ? nextIdIn(last) : 0, bytes: sumOf(this.current.map(entryBytesIn)) };
  }

  /** Makes the first volume, once it is known to be needed. Otherwise each parser has to find that out. */
  open(): void {
    if (this.current.length === 0) this.growing ??= this.grow(0);
  }

  /** Runs a parser, and again after growing if it overflowed. Interning an id twice does no harm. */
  async parse<T extends { overflow?: number } | undefined>(parser: (dictionary: Dictionary) => Promise<T>): Promise<T> {
    for (;;) {
      while (this.growing) await this.growing;
      const dictionary = this.current;
      const running = parser(dictionary);
      this.running.add(running);
      const parsed = await running.finally(() => this.running.delete(running));
      this.countMemory();
      if (parsed?.overflow === undefined) return parsed;
      if (dictionary === this.current) this.growing ??= this.grow(parsed.overflow);
    }
  }

  /** Ends interning, and hands over the volumes. */
  empty(): VolumeEntries[] {
    const volumes = this.current.map((volume, i) => entriesOf(volume, this.accounts[i].reservation));
    this.current = [];
    this.accounts = [];
    return volumes;
  }

  private countMemory(): void {
    for (const [i, volume] of this.current.entries()) {
      const { floor, reservation } = this.accounts[i];
      this.job.memory.reserve(Math.max(entryBytesIn(volume), floor) + SLOT_BYTES * volume.slotCount, reservation);
    }
  }

  private async grow(nameBytes: number): Promise<void> {
    await Promise.allSettled(this.running);
    const { job, current } = this;
    if (this.size.bytes > MOST_ID_BYTES) throw tooManyIds();
    const last = current.at(-1);
    const grown = last && this.enlarged(last, nameBytes);
    const volume = grown ?? this.nextVolume(this.size.ids, nameBytes);
    if (volume.mostIds > MOST_IDS) throw tooManyIds();
    job.memory.require(SLOT_BYTES * volume.slotCount, 'The dictionary of ids');
    const slots = new Int32Array(volume.memory.buffer, volume.slots, (SLOT_BYTES / 4) * volume.slotCount);
    await job.overRanges('arrays.touch', slots.length, { array: slots });
    if (grown) await job.overRanges('volume.rehash', last.slotCount, { volume, old: last.slots });
    const index = current.length - (grown ? 1 : 0);
    const reservation = this.accounts[index]?.reservation ?? new Reservation();
    this.accounts[index] = { floor: reservation.bytes, reservation };
    this.current = [...current.slice(0, index), volume];
    this.countMemory();
    this.growing = undefined;
  }

  private nextVolume(firstId: number, nameBytes: number): Volume {
    const { job, firstSlots: slotCount } = this;
    const entryBytes = Math.min(FIRST_BYTES_PER_SLOT * slotCount, volumeBytesFor(job));
    const volume = laidOut(newMemory(firstId), { firstId, entryBytes, slotCount, nameBytes, threads: job.threads });
    if (!volume) throw noAddresses();
    return volume;
  }

  /** The volume with more room, unless it is full. */
  private enlarged(volume: Volume, nameBytes: number): Volume | undefined {
    const { job } = this;
    const used = entryBytesIn(volume);
    const firstId = volume.mostIds - LOAD * volume.slotCount;
    const isCrowded = nextIdIn(volume) - firstId > CROWDED * LOAD * volume.slotCount;
    // A larger table is for at least twice the entries.
    if ((isCrowded ? 2 : 1) * used >= volumeBytesFor(job)) return undefined;
    const slotCount = isCrowded ? this.slotsAfter(volume.slotCount) : volume.slotCount;
    const wanted = Math.max((2 * used * slotCount) / volume.slotCount, FIRST_BYTES_PER_SLOT * this.firstSlots);
    return laidOut(volume.memory, {
      firstId,
      entryBytes: Math.min(wanted, volumeBytesFor(job)),
      slotCount,
      nameBytes: Math.max(nameBytes, volume.windowBytes),
      threads: job.threads,
    });
  }

  private slotsAfter(present: number): number {
    const fourfold = 4 * present;
    const bytes = sumOf(this.accounts.map(({ reservation }) => reservation.bytes));
    const isAmple = bytes + SLOT_BYTES * fourfold < this.job.memory.allowance / 16;
    return isAmple && fourfold <= MOST_FOURFOLD_SLOTS ? fourfold : 2 * present;
  }
}

export const tooManyIds = (): CcfError =>
  memoryError('There are more text or 64-bit ids than one machine takes (2^29 ids, or 8 GiB of them). Use ccf spark.');
