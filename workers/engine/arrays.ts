// Typed arrays that threads share, and the working arrays that a thread keeps to itself.
import { inBatches } from './cache.js';

/** A half-open range of indices: one task's share of an array. */
export interface Range {
  from: number;
  to: number;
}

/** Pairs of integers, such as edges, in any number of arrays. */
export type Blocks = readonly Int32Array[];

/** Between these sizes, glibc's malloc keeps what is freed: hundreds of megabytes in a program that is idle. */
const [LEAST_KEPT_BYTES, MOST_KEPT_BYTES] = [2 ** 17, 2 ** 25];

/** A buffer that may grow does not come from malloc. Its views must state their length, or V8 checks that on each access. */
const sharedBuffer = (bytes: number): SharedArrayBuffer =>
  new SharedArrayBuffer(
    bytes,
    bytes >= LEAST_KEPT_BYTES && bytes <= MOST_KEPT_BYTES ? { maxByteLength: bytes } : undefined,
  );

export const sharedBytes = (length: number): Uint8Array => new Uint8Array(sharedBuffer(length), 0, length);
export const sharedInts = (length: number): Int32Array => new Int32Array(sharedBuffer(4 * length), 0, length);
export const sharedDoubles = (length: number): Float64Array => new Float64Array(sharedBuffer(8 * length), 0, length);

export const bufferOf = ({ buffer, byteOffset, length }: Uint8Array): Buffer => Buffer.from(buffer, byteOffset, length);

/** Room that a new array gets beyond its values, so that it can take the next ones too. Untouched room is free. */
const HEADROOM = 1.25;

/** A copy in shared memory: in that of `spare`, an earlier copy which is no longer needed, if it has the room. */
export function sharedCopy(values: Int32Array, spare?: Int32Array): Int32Array {
  const hasRoom = spare && spare.buffer.byteLength >= values.byteLength;
  const buffer = hasRoom ? spare.buffer : sharedBuffer(Math.ceil((spare ? HEADROOM : 1) * values.byteLength));
  const copy = new Int32Array(buffer, 0, values.length);
  copyBytes(values, copy, 0);
  return copy;
}

/** `at` counts bytes. `Buffer.fill` is a plain memcpy; with shared memory, `set` and `copy` go by words or bytes. */
export function copyBytes(
  { buffer, byteOffset, byteLength }: ArrayBufferView,
  target: ArrayBufferView,
  at: number,
): void {
  if (byteLength === 0) return;
  Buffer.from(target.buffer, target.byteOffset + at, byteLength).fill(new Uint8Array(buffer, byteOffset, byteLength));
}

export const totalLength = (arrays: readonly ArrayLike<unknown>[]): number =>
  arrays.reduce((sum, array) => sum + array.length, 0);

/** A binary search: the first index below `length` at which `holds` is true, as it is at all later ones; or `length`. */
export function firstWhere(length: number, holds: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high; ) {
    const middle = Math.floor((low + high) / 2);
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The parts one after the other, in `whole`, which has their length. */
export function concatenated<T extends Uint8Array | Int32Array | Float64Array>(parts: readonly T[], whole: T): T {
  let at = 0;
  for (const part of parts) {
    copyBytes(part, whole, at);
    at += part.byteLength;
  }
  return whole;
}

export const powerOfTwoFrom = (least: number): number => (least <= 1 ? 1 : 2 * (1 << (31 - Math.clz32(least - 1))));

/** A thread's reusable working array: each call gives at least `length` elements, with stale contents. */
export function scratchInts(): (length: number) => Int32Array {
  let held = new Int32Array(0);
  return (length) => {
    if (held.length < length) held = new Int32Array(powerOfTwoFrom(length));
    return held;
  };
}

function fillBatch(array: Int32Array, first: number, step: number, from: number, to: number): void {
  for (let i = from; i < to; i++) array[i] = first + Math.imul(step, i);
}

/** Fills the range so that `array[i]` is `first + step * i`. */
export function fillSequence(task: Range & { array: Int32Array; first: number; step?: number }): void {
  const { array, first, step = 1 } = task;
  inBatches(task.from, task.to, (from, to) => fillBatch(array, first, step, from, to));
}

/** Writes the zeros that a new array already reads as. A page that is read before it is written faults twice. */
export function touch({ array, from, to }: Range & { array: Int32Array }): void {
  const PAGE_WORDS = 1024;
  for (let i = from; i < to; i += PAGE_WORDS) array[i] = 0;
}

/** Zeros for one thread, which may read them first. */
export const touchedInts = (length: number): Int32Array => new Int32Array(length).fill(0);

export const sumOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

/** For each count, the sum of those before it. */
export function startsOf(counts: readonly number[]): number[] {
  let sum = 0;
  return counts.map((count) => {
    sum += count;
    return sum - count;
  });
}
