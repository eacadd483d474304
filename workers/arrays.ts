// Typed arrays that threads share, and the working arrays that a thread keeps to itself.

/** A half-open range of indices: one task's share of an array. */
export interface Range {
  from: number;
  to: number;
}

export const sharedBytes = (length: number): Uint8Array => new Uint8Array(new SharedArrayBuffer(length));
export const sharedInts = (length: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * length));
export const sharedDoubles = (length: number): Float64Array => new Float64Array(new SharedArrayBuffer(8 * length));

export function sharedCopy(values: Int32Array): Int32Array {
  const copy = sharedInts(values.length);
  copy.set(values);
  return copy;
}

export const totalLength = (arrays: readonly ArrayLike<unknown>[]): number =>
  arrays.reduce((sum, array) => sum + array.length, 0);

export const powerOfTwoFrom = (least: number): number => (least <= 1 ? 1 : 2 * (1 << (31 - Math.clz32(least - 1))));

/** A thread's reusable working array: each call gives at least `length` elements, with stale contents. */
export function scratchInts(): (length: number) => Int32Array {
  let held = new Int32Array(0);
  return (length) => {
    if (held.length < length) held = new Int32Array(powerOfTwoFrom(length));
    return held;
  };
}

/** Fills the range with consecutive integers, so that `array[i]` is `first + i`. */
export function fillSequence({ array, first, from, to }: Range & { array: Int32Array; first: number }): void {
  for (let i = from; i < to; i++) array[i] = first + i;
}
