// Lays out a volume of the dictionary, as workers/graph/ids/volume.ts describes it, and reads what it holds.
import { PAGE } from '../../../workers/engine/heap.js';
import { BORDERS, COUNTERS, ENTRIES, SLOT_BYTES, type Volume, WINDOW_HEAD } from '../../../workers/graph/ids/volume.js';
import { type CcfError, memoryError, powerOfTwoFrom, type Reservation } from '../../engine/index.js';

/** The share of the slots that may be taken. */
export const LOAD = 3 / 4;
const MOST_PAGES = 2 ** 16;
const LEAST_WINDOW_BYTES = 2 ** 16;
const MOST_WINDOWS_BYTES = 2 ** 28;

export interface VolumeSizes {
  firstId: number;
  entryBytes: number;
  slotCount: number;
  /** The longest name that has to fit a window. */
  nameBytes: number;
  threads: number;
}

const pagesFor = (bytes: number): number => Math.ceil(bytes / PAGE);

const countersOf = ({ memory }: Pick<Volume, 'memory'>): Uint32Array => new Uint32Array(memory.buffer, COUNTERS, 2);

export const entryBytesIn = (volume: Volume): number => countersOf(volume)[0] - ENTRIES;

export const nextIdIn = (volume: Volume): number => countersOf(volume)[1];

export const noAddresses = (cause?: unknown): CcfError =>
  memoryError('The dictionary of ids cannot allocate its addresses.', cause);

/** A volume without ids. */
export function newMemory(firstId: number): WebAssembly.Memory {
  try {
    const memory = new WebAssembly.Memory({ initial: pagesFor(ENTRIES), maximum: MOST_PAGES, shared: true });
    countersOf({ memory }).set([ENTRIES, firstId]);
    return memory;
  } catch (cause) {
    throw noAddresses(cause);
  }
}

/** Puts empty slots and windows behind all that a memory has, unless it cannot grow that far. Untouched pages are free. */
export function laidOut(memory: WebAssembly.Memory, sizes: VolumeSizes): Volume | undefined {
  const { firstId, entryBytes, slotCount, nameBytes, threads } = sizes;
  const windowBytes = Math.max(powerOfTwoFrom(nameBytes), LEAST_WINDOW_BYTES);
  const windowCount = Math.min(threads, Math.ceil(MOST_WINDOWS_BYTES / windowBytes));
  const mostEnd = ENTRIES + entryBytes + 2 * windowBytes;
  const before = pagesFor(memory.buffer.byteLength);
  const slots = PAGE * Math.max(pagesFor(mostEnd), before);
  const windows = slots + SLOT_BYTES * slotCount;
  // The kernel reads a little past the last name.
  const pages = pagesFor(windows + windowCount * (WINDOW_HEAD + windowBytes)) + 1;
  if (pages >= MOST_PAGES) return undefined;
  try {
    memory.grow(pages - before);
  } catch {
    // Node may have been started with a lower limit on a memory's size.
    return undefined;
  }
  return { memory, mostEnd, mostIds: firstId + LOAD * slotCount, slots, slotCount, windows, windowCount, windowBytes };
}

/** The entries of a volume, and the places among their words at which one starts about every 64 KiB. */
export interface VolumeEntries {
  entries: Int32Array;
  starts: number[];
  /** The memory of the whole volume. */
  reservation: Reservation;
}

export function entriesOf(volume: Volume, reservation: Reservation): VolumeEntries {
  const { buffer } = volume.memory;
  const entries = new Int32Array(buffer, ENTRIES, entryBytesIn(volume) / 4);
  const borders = new Uint32Array(buffer, BORDERS, pagesFor(ENTRIES + entries.byteLength)).filter(Boolean);
  const starts = Array.from([ENTRIES, ...borders], (address) => (address - ENTRIES) / 4);
  return { entries, starts: starts.filter((start) => start < entries.length), reservation };
}
