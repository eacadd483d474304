// Random reads from large arrays. Each waits for memory, and the processor overlaps the waits only of loads that are
// close together in the code it runs. So kernels work in batches, and first draw a batch's cells into the cache.

export const BATCH = 1024;

const warmed = new Int32Array(1);

/** Takes the sum of the early loads, so that the compiler keeps them. */
export function keep(sum: number): void {
  warmed[0] = sum;
}

/** Reads the cells of `array` at the indices from `from` to `to`, in a loop of loads alone. */
export function prefetch(array: Int32Array, indices: Int32Array, from: number, to: number): void {
  let sum = 0;
  for (let i = from; i + 8 <= to; i += 8) {
    sum ^=
      array[indices[i]] ^
      array[indices[(i + 1) | 0]] ^
      array[indices[(i + 2) | 0]] ^
      array[indices[(i + 3) | 0]] ^
      array[indices[(i + 4) | 0]] ^
      array[indices[(i + 5) | 0]] ^
      array[indices[(i + 6) | 0]] ^
      array[indices[(i + 7) | 0]];
  }
  keep(sum);
}

/** Replaces the indices from `from` to `to` with the cells of `array` that they point to. */
export function lookUp(array: Int32Array, indices: Int32Array, from = 0, to = indices.length): Int32Array {
  let i = from;
  // Unrolled, so that the loads are close enough for their misses to overlap.
  for (; i + 4 <= to; i += 4) {
    const a = array[indices[i]];
    const b = array[indices[(i + 1) | 0]];
    const c = array[indices[(i + 2) | 0]];
    const d = array[indices[(i + 3) | 0]];
    indices[i] = a;
    indices[(i + 1) | 0] = b;
    indices[(i + 2) | 0] = c;
    indices[(i + 3) | 0] = d;
  }
  for (; i < to; i++) indices[i] = array[indices[i]];
  return indices;
}

/**
 * Runs a kernel on each batch of a range. Being called often, it is also compiled soon, and once: V8 compiles a
 * function that is caught in a long loop twice.
 */
export function inBatches(from: number, to: number, kernel: (from: number, to: number) => void): void {
  for (let at = from; at < to; at += BATCH) kernel(at, Math.min(at + BATCH, to));
}
