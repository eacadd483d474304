// What is done to the records of a table once they are numbered.
import { RECORD_LINE, UNJUDGED } from '../assembly/constants.js';
import { inBatches } from '../engine/index.js';
import { type Ranks, rankOf } from '../graph/ids/rank.js';

export interface LinesTask {
  /** As the parser gave them, and their place among those of the whole table. */
  lineRecords: Int32Array;
  into: Int32Array;
  /** Absent if the codes are ranks already. */
  ranks?: Ranks;
  nodeOfRank?: Int32Array;
  /** The node of each record among those that are kept, and the shared values that come before the records. */
  numbers?: Int32Array;
  sharedValues: number;
}

/** Turns the code of each line into its node, or into -1. */
export function numberLines({ lineRecords, into, ranks, nodeOfRank, numbers, sharedValues }: LinesTask): void {
  const rankFor = (code: number): number => (ranks ? rankOf(ranks.table, ranks.lowest, code) : code);
  inBatches(0, lineRecords.length / 2, (from, to) => {
    for (let at = 2 * from; at < 2 * to; at += 2) {
      const hasRecord = lineRecords[at + 1] > RECORD_LINE / 2 && lineRecords[at] !== UNJUDGED;
      into[at] = hasRecord ? rankFor(lineRecords[at]) : -1;
      into[at + 1] = lineRecords[at + 1];
    }
    for (let at = 2 * from; at < 2 * to; at += 2) {
      if (into[at] < 0) continue;
      const node = nodeOfRank ? nodeOfRank[into[at]] : into[at];
      into[at] = (numbers ? numbers[node] : node) - sharedValues;
    }
  });
}

/** Sets the cell of each node in some pairs to 1. A negative number is the value of an attribute. */
export function markListed({ pairs, marks }: { pairs: Int32Array; marks: Int32Array }): void {
  for (let i = 0; i < pairs.length; i += 2) marks[pairs[i]] = 1;
}

/** Replaces the marks with new numbers, or -1, and moves the `values` of the marked nodes to the front. Returns how many. */
export function numberMarked({ marks, values }: { marks: Int32Array; values: Int32Array }): number {
  let count = 0;
  for (let node = 0; node < marks.length; node++) {
    if (marks[node] !== 0) values[count] = values[node];
    marks[node] = marks[node] !== 0 ? count++ : -1;
  }
  return count;
}

/** Keeps the pairs whose nodes have new numbers, with those, at the front of their block. Returns how many. */
export function keepPairs({
  pairs,
  weights,
  numbers,
}: {
  pairs: Int32Array;
  weights?: Float64Array;
  numbers: Int32Array;
}): number {
  let count = 0;
  for (let i = 0; i < pairs.length; i += 2) {
    const other = pairs[i + 1];
    const [a, b] = [numbers[pairs[i]], other < 0 ? other : numbers[other]];
    if (a < 0 || (b < 0 && other >= 0)) continue;
    pairs[2 * count] = a;
    pairs[2 * count + 1] = b;
    if (weights) weights[count] = weights[i >> 1];
    count++;
  }
  return count;
}
