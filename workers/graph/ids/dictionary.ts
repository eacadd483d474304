// Gives ids that are not small integers their codes. The dictionary is a list of volumes, of which only the last takes
// new ids. Most inputs need one.
import { threadId } from 'node:worker_threads';
import { copyBytes } from '../../engine/index.js';
import { entryWords } from './table.js';
import { kernelsOn, type Volume, type VolumeKernels, WINDOW_HEAD } from './volume.js';

export type Dictionary = readonly Volume[];

const CACHE_LINE = 64;
const LENGTH_BITS = 2 ** 31 - 1;

/** There is a window for each thread, unless names take megabytes. Then a thread may spin for another's one call. */
function withWindow<T>({ memory, windows, windowCount, windowBytes }: Volume, work: (window: Int32Array) => T): T {
  const size = WINDOW_HEAD + windowBytes;
  for (let i = threadId; ; i++) {
    const window = new Int32Array(memory.buffer, windows + size * (i % windowCount), size / 4);
    if (Atomics.compareExchange(window, 0, 0, 1) !== 0) continue;
    try {
      return work(window);
    } finally {
      Atomics.store(window, 0, 0);
    }
  }
}

function internIn(kernels: VolumeKernels, window: Int32Array, names: Int32Array, mayAdd: boolean): number | undefined {
  const room = window.subarray(WINDOW_HEAD / 4);
  for (let done = 0; done < names.length; ) {
    const some = names.subarray(done, done + room.length);
    copyBytes(some, room, 0);
    const words = kernels.intern(room.byteOffset, some.byteLength, window.byteOffset + CACHE_LINE, mayAdd) / 4;
    const firstWords = entryWords(some[1] & LENGTH_BITS);
    if (words === 0 && mayAdd) return 4 * firstWords;
    copyBytes(room.subarray(0, words), some, 0);
    // A name that does not fit a volume's windows is not in that volume.
    done += words || firstWords;
  }
  return undefined;
}

/** One task's use of the dictionary. */
export class Interner {
  private readonly kernels: VolumeKernels[] = [];

  constructor(private readonly dictionary: Dictionary) {}

  /**
   * `names` is a run of entries, each with a hash in place of its code. Replaces the hashes with the codes. If the
   * dictionary has to grow for that, returns the bytes of the name at which it stopped.
   */
  intern(names: Int32Array): number | undefined {
    const { dictionary, kernels } = this;
    let overflow: number | undefined = 4 * entryWords(names[1]);
    for (const [i, volume] of dictionary.entries()) {
      kernels[i] ??= kernelsOn(volume);
      overflow = withWindow(volume, (window) => internIn(kernels[i], window, names, i === dictionary.length - 1));
    }
    return overflow;
  }
}
