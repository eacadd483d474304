// Takes the attributes of records out of the pairs that were read. Such a pair is a node and a negative number.
import type { Range } from '../engine/index.js';

export function shift({ array, by, from, to }: Range & { array: Int32Array; by: number }): void {
  for (let i = from; i < to; i++) array[i] += by;
}

export interface ExtractTask {
  pairs: Int32Array;
  /** For each attribute, in ascending order: the number of its first value, and the array that is filled. */
  attributes: { first: number; values: Int32Array }[];
}

export interface Extracted {
  /** The other pairs. */
  rest: Int32Array;
  /** For each attribute, pairs of a node and a value other than that which it had already. */
  others: number[][];
}

export function extract({ pairs, attributes }: ExtractTask): Extracted {
  const others = attributes.map((): number[] => []);
  let length = 0;
  for (let i = 0; i < pairs.length; i += 2) {
    const node = pairs[i];
    const other = pairs[i + 1];
    if (other >= 0) {
      pairs[length++] = node;
      pairs[length++] = other;
      continue;
    }
    let place = attributes.length - 1;
    while (attributes[place].first > other) place--;
    const value = other - attributes[place].first + 1;
    const earlier = Atomics.compareExchange(attributes[place].values, node, 0, value);
    if (earlier !== 0 && earlier !== value) others[place].push(node, value);
  }
  return { rest: pairs.subarray(0, length), others };
}
