// The reducers of the published variants of CCF-Iterate (Kardes, Agrawal, Wang and Sun, ICNC 2014).
//
// For a key whose smallest value m is below the key, a reducer emits (key, m), and a new pair (v, m)
// for each value v other than m. It emits over its own partition, which always has the room.
import { scratchInts } from '../engine/index.js';
import { type Groups, gather, keyOf, type Partition, sortRange } from '../engine/shuffle.js';

export interface Reduced {
  /** The number of pairs now at the start of the partition. */
  kept: number;
  newPairs: number;
  /** The number of keys, which only `groups` counts. */
  seen?: number;
}

function smallestOf(values: Int32Array, from: number, to: number): number {
  let smallest = values[from];
  for (let i = from + 1; i < to; i++) smallest = Math.min(smallest, values[i]);
  return smallest;
}

function firstInOrder(values: Int32Array, from: number, to: number): number {
  sortRange(values, from, to);
  return values[from];
}

/** Emits (v, minimum) at `end` for each other value v, and returns the new end. */
function emitOthers(
  values: Int32Array,
  from: number,
  to: number,
  minimum: number,
  pairs: Int32Array,
  end: number,
): number {
  let at = end;
  for (let i = from; i < to; i++) {
    if (values[i] === minimum) continue;
    pairs[at] = values[i];
    pairs[at + 1] = minimum;
    at += 2;
  }
  return at;
}

function reduceGroups(partition: Partition, { starts, values }: Groups, minimumOf: typeof smallestOf): Reduced {
  const { pairs, index, bits, slots } = partition;
  let end = 0;
  let keys = 0;
  for (let slot = 0; slot < slots; slot++) {
    const from = starts[slot];
    const to = starts[slot + 1];
    if (from === to) continue;
    const key = keyOf(slot, index, bits);
    const minimum = minimumOf(values, from, to);
    if (minimum >= key) continue;
    keys++;
    pairs[end] = key;
    pairs[end + 1] = minimum;
    end = emitOthers(values, from, to, minimum, pairs, end + 2);
  }
  return { kept: end / 2, newPairs: end / 2 - keys };
}

/** Gathers a key's values, then finds their minimum. */
export const offline = (partition: Partition): Reduced => reduceGroups(partition, gather(partition), smallestOf);

/** Secondary sort: a key's values are put in order, and the first is the minimum. */
export const secondary = (partition: Partition): Reduced => reduceGroups(partition, gather(partition), firstInOrder);

const minimaScratch = scratchInts();
const pairedScratch = scratchInts();

/** Keeps up each key's minimum as values arrive, and gathers no group. */
export function online({ pairs, count, bits, slots }: Partition): Reduced {
  const minima = minimaScratch(slots).fill(2 ** 31 - 1, 0, slots);
  const paired = pairedScratch(slots).fill(0, 0, slots);
  for (let i = 0; i < count; i++) {
    const slot = pairs[2 * i] >> bits;
    minima[slot] = Math.min(minima[slot], pairs[2 * i + 1]);
  }
  let end = 0;
  let newPairs = 0;
  for (let i = 0; i < count; i++) {
    const key = pairs[2 * i];
    const value = pairs[2 * i + 1];
    const minimum = minima[key >> bits];
    if (minimum >= key) continue;
    if (value !== minimum) newPairs++;
    else if (paired[key >> bits]++ > 0) continue;
    pairs[end++] = value === minimum ? key : value;
    pairs[end++] = minimum;
  }
  return { kept: end / 2, newPairs };
}

/** Pairs a key and all its values with their minimum, that minimum included. Needs room for one more pair a key. */
export function groups(partition: Partition): Reduced {
  const { pairs, index, bits, slots } = partition;
  const { starts, values } = gather(partition);
  let end = 0;
  let newPairs = 0;
  let seen = 0;
  for (let slot = 0; slot < slots; slot++) {
    const from = starts[slot];
    const to = starts[slot + 1];
    if (from === to) continue;
    const key = keyOf(slot, index, bits);
    const minimum = Math.min(key, smallestOf(values, from, to));
    seen++;
    pairs[end++] = key;
    pairs[end++] = minimum;
    for (let i = from; i < to; i++) {
      if (minimum < key && values[i] !== minimum && values[i] !== key) newPairs++;
      pairs[end++] = values[i];
      pairs[end++] = minimum;
    }
  }
  return { kept: end / 2, newPairs, seen };
}
