// A volume of the dictionary: one shared WebAssembly memory, in which assembly/dictionary.ts works. In order, it has
//   - two counters: the end of the entries, and the number of the next id;
//   - borders: for each 64 KiB of the memory, the address of an entry that starts there, or 0;
//   - entries, as assembly/entry.ts describes them. The n-th id of the whole dictionary has the code ~n;
//   - the slots of the hash table;
//   - windows, to which the threads copy their names.
// When a volume grows, its slots and windows move up, and entries take their place.
import { compile, inBatches, PAGE, type Range } from '../../engine/index.js';

export interface Volume {
  memory: WebAssembly.Memory;
  /** How far the two counters may go. */
  mostEnd: number;
  mostIds: number;
  slots: number;
  slotCount: number;
  windows: number;
  windowCount: number;
  /** The room for names in a window. */
  windowBytes: number;
}

/** The first page is the module's own. */
export const COUNTERS = PAGE;
export const BORDERS = 2 * PAGE;
export const ENTRIES = BORDERS + 4 * PAGE;
export const SLOT_BYTES = 8;
/** Before its names, a window has a lock and the cells of a batch. */
export const WINDOW_HEAD = 2048;

export type VolumeKernels = Awaited<ReturnType<typeof import('#dictionary').instantiate>>;

let module: WebAssembly.Module | undefined;

export function kernelsOn({ memory, mostEnd, mostIds, slots, slotCount }: Volume): VolumeKernels {
  module ??= compile('#dictionary');
  const kernels = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as VolumeKernels;
  kernels.open(COUNTERS, BORDERS, mostEnd, mostIds, slots, slotCount);
  return kernels;
}

/** Moves a range of the slots of the table at `old` to the volume's new one. */
export function rehash({ volume, old, from, to }: Range & { volume: Volume; old: number }): void {
  const kernels = kernelsOn(volume);
  inBatches(from, to, (start, end) => kernels.rehash(old + SLOT_BYTES * start, old + SLOT_BYTES * end));
}
