// Hands out the memory of this thread's kernels, as a stack. It holds nothing between tasks: each one runs inside
// `withHeap`, and awaits nothing there.
import { copyBytes } from './arrays.js';
import { collectGarbage } from './garbage.js';
import { instantiate, kernels } from './kernels.js';

export const PAGE = 2 ** 16;
/** Kernels load and store past the end of a region by less than this. */
const MARGIN = 64;
/** Addresses come back from the kernels as signed 32-bit integers. */
const MOST_BYTES = 2 ** 31 - PAGE;

const viewsOf = ({ buffer }: WebAssembly.Memory) => ({
  bytes: Buffer.from(buffer),
  words: new Int32Array(buffer),
  doubles: new Float64Array(buffer),
});

/** Views of the memory. A `take` may replace them. */
export const heap = viewsOf(kernels.memory);

/**
 * What build.js gives an instance at its start. Only a very long row or a very large page takes more. Growing is to
 * be avoided: it detaches a buffer, after which V8 checks every typed array on every access.
 */
const KEPT_BYTES = heap.bytes.length;

const bottom = MARGIN * Math.ceil(kernels.heapStart.value / MARGIN);
let top = bottom;

/** The address of `length` bytes with stale contents. Pages that are never touched cost nothing. */
export function take(length: number): number {
  const start = top;
  const end = start + MARGIN * (Math.ceil(length / MARGIN) + 1);
  if (!(end <= MOST_BYTES)) throw new RangeError('one task has reached its memory limit of 2 GiB');
  if (end > heap.bytes.length) {
    const wanted = Math.min(end + (end >> 2), MOST_BYTES);
    kernels.memory.grow(Math.ceil((wanted - heap.bytes.length) / PAGE));
    Object.assign(heap, viewsOf(kernels.memory));
  }
  top = end;
  return start;
}

/** Gives the memory back to the system, with all other garbage. No task may be using it. */
export function releaseHeap(): void {
  Object.assign(kernels, instantiate());
  Object.assign(heap, viewsOf(kernels.memory));
  collectGarbage();
}

/** Runs `work`, and then takes back what it took. Calls may nest. With `release`, the memory goes back to the system. */
export function withHeap<T>(work: () => T, release = false): T {
  const before = top;
  try {
    return work();
  } finally {
    top = before;
    if (top === bottom && (release || heap.bytes.length > KEPT_BYTES)) releaseHeap();
  }
}

/** Memory that is used again and again, and moves when it has to grow. */
export class Region {
  at = 0;
  private length = -1;

  /** The address of at least `length` bytes with stale contents. */
  reserve(length: number): number {
    if (length > this.length) {
      this.length = Math.max(length, Math.ceil(1.5 * this.length));
      this.at = take(this.length);
    }
    return this.at;
  }
}

export const bytesAt = (start: number, end: number): Buffer => heap.bytes.subarray(start, end);

export const wordsAt = (start: number, end: number): Int32Array => heap.words.subarray(start >> 2, end >> 2);

/** Copies words to the heap, and returns their address. */
export function putWords(words: ArrayLike<number>): number {
  const at = take(4 * words.length);
  if (words instanceof Int32Array) copyBytes(words, heap.bytes, at);
  else heap.words.set(words, at >> 2);
  return at;
}

/** Makes an entry, as assembly/entry.ts describes it, of some text. Returns its address. */
export function putText(text: string): number {
  const entry = take(8 + Buffer.byteLength(text));
  heap.words[(entry >> 2) + 1] = heap.bytes.write(text, entry + 8, Buffer.byteLength(text));
  return entry;
}

/** Puts an entry of ASCII on the heap, without the calls into Node, which take longer than to copy a short text. */
export function putAscii(text: string): number {
  const entry = take(8 + text.length);
  const { bytes, words } = heap;
  words[(entry >> 2) + 1] = text.length;
  for (let i = 0; i < text.length; i++) bytes[entry + 8 + i] = text.charCodeAt(i);
  return entry;
}
