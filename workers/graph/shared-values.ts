// Counts the rows of each value of a key, and keeps those that join records. A pair is a record and a value.
import { inBatches, keep } from '../engine/index.js';

function countBatch(pairs: Int32Array, rows: Int32Array, from: number, to: number): void {
  let sum = 0;
  for (let i = from + 1; i < to; i += 2) sum ^= rows[pairs[i]];
  keep(sum);
  for (let i = from + 1; i < to; i += 2) Atomics.add(rows, pairs[i], 1);
}

export function count({ shard, rows }: { shard: Int32Array[]; rows: Int32Array }): void {
  for (const pairs of shard) inBatches(0, pairs.length, (from, to) => countBatch(pairs, rows, from, to));
}

export interface KeptValues {
  /** The values that join records. */
  kept: number;
  ignored: number;
  /** The most shared of those that were ignored, and of the others. */
  leaders: { entry: number; rows: number }[][];
}

/** The summary names so many of the most shared values. */
export const LISTED_VALUES = 5;

export interface ChooseTask {
  rows: Int32Array;
  entries: Int32Array;
  /** A value is kept if it is in so many rows. */
  least: number;
  most: number;
}

/** Replaces each value's `rows` with its number among those that are kept, or -1, and moves its entry there. */
export function choose({ rows, entries, least, most }: ChooseTask): KeptValues {
  const choice: KeptValues = { kept: 0, ignored: 0, leaders: [[], []] };
  for (let value = 0; value < rows.length; value++) {
    const count = rows[value];
    rows[value] = -1;
    if (count < least) continue;
    const leaders = choice.leaders[count > most ? 0 : 1];
    if (leaders.length < LISTED_VALUES || count > leaders[LISTED_VALUES - 1].rows) {
      leaders.splice(leaders.findLastIndex((leader) => leader.rows >= count) + 1, 0, {
        entry: entries[value],
        rows: count,
      });
      leaders.splice(LISTED_VALUES);
    }
    if (count > most) {
      choice.ignored++;
    } else {
      entries[choice.kept] = entries[value];
      rows[value] = choice.kept++;
    }
  }
  return choice;
}

/** Keeps the pairs of those values, in place, with the vertices from `first` on. Returns the shortened blocks. */
export function rewrite(task: { shard: Int32Array[]; numbers: Int32Array; first: number }): Int32Array[] {
  const { shard, numbers, first } = task;
  return shard.map((pairs) => {
    let length = 0;
    for (let i = 0; i < pairs.length; i += 2) {
      const number = numbers[pairs[i + 1]];
      pairs[length] = pairs[i];
      pairs[length + 1] = first + number;
      length += +(number >= 0) << 1;
    }
    return pairs.subarray(0, length);
  });
}
