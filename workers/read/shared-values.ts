// Counts the rows of each shared key, and keeps those that join records. On the way in, a pair is a record and a key,
// and the keys are the first nodes.

import { inBatches, keep } from '../engine/cache.js';

function countBatch(pairs: Int32Array, rows: Int32Array, from: number, to: number): void {
  let sum = 0;
  for (let i = from + 1; i < to; i += 2) sum ^= rows[pairs[i]];
  keep(sum);
  for (let i = from + 1; i < to; i += 2) Atomics.add(rows, pairs[i], 1);
}

export function count({ shard, rows }: { shard: Int32Array[]; rows: Int32Array }): void {
  for (const pairs of shard) inBatches(0, pairs.length, (from, to) => countBatch(pairs, rows, from, to));
}

export interface Counted {
  entry: number;
  rows: number;
}

export interface Choice {
  /** The keys that join records. */
  kept: number;
  ignored: number;
  /** The most shared of those that were ignored, and of the others. */
  leaders: Counted[][];
}

const LEADERS = 5;

/** Replaces each key's `rows` with its number among those that are kept, or -1, and moves its entry there. */
export function choose({
  rows,
  entries,
  least,
  most,
}: {
  rows: Int32Array;
  entries: Int32Array;
  least: number;
  most: number;
}): Choice {
  const choice: Choice = { kept: 0, ignored: 0, leaders: [[], []] };
  for (let key = 0; key < rows.length; key++) {
    const count = rows[key];
    rows[key] = -1;
    if (count < least) continue;
    const leaders = choice.leaders[count > most ? 0 : 1];
    if (leaders.length < LEADERS || count > leaders[LEADERS - 1].rows) {
      leaders.splice(leaders.findLastIndex((leader) => leader.rows >= count) + 1, 0, {
        entry: entries[key],
        rows: count,
      });
      leaders.splice(LEADERS);
    }
    if (count > most) {
      choice.ignored++;
    } else {
      entries[choice.kept] = entries[key];
      rows[key] = choice.kept++;
    }
  }
  return choice;
}

/** Keeps the pairs of those keys, in place, and numbers the records first. Returns the new length of each block. */
export function rewrite({
  shard,
  numbers,
  records,
}: {
  shard: Int32Array[];
  numbers: Int32Array;
  records: number;
}): number[] {
  return shard.map((pairs) => {
    let length = 0;
    for (let i = 0; i < pairs.length; i += 2) {
      const number = numbers[pairs[i + 1]];
      pairs[length] = pairs[i] - numbers.length;
      pairs[length + 1] = records + number;
      length += +(number >= 0) << 1;
    }
    return length;
  });
}
