// What is done to the rows of a table of records once their ids and values are numbered.
import { RECORD_LINE } from '../assembly/constants.js';
import { inBatches, prefetch, sharedInts } from '../engine/index.js';

export interface CellsTask {
  /** The node of each row, or -1. */
  nodes: Int32Array;
  /** For each cell, its row and its value; or the value of the first, from which the others count on. */
  records: Int32Array;
  values: Int32Array | number;
}

/** Gives a pair of a node and a value for each cell that has both. */
export function pairUp({ nodes, records, values }: CellsTask): Int32Array {
  const pairs = sharedInts(2 * records.length);
  let length = 0;
  inBatches(0, records.length, (first, last) => {
    let at = length;
    for (let cell = first; cell < last; cell++) {
      pairs[at] = nodes[records[cell]];
      pairs[at + 1] = typeof values === 'number' ? values + cell : values[cell];
      at += +(pairs[at] >= 0) << 1;
    }
    length = at;
  });
  return pairs.subarray(0, length);
}

/** Gives each node of some pairs its value, from 1. Returns the pairs of the nodes that had one already. */
export function spread({ pairs, values }: { pairs: Int32Array; values: Int32Array }): number[] {
  const repeats: number[] = [];
  inBatches(0, pairs.length / 2, (from, to) => {
    prefetch(values, pairs, 2 * from, 2 * to);
    for (let at = 2 * from; at < 2 * to; at += 2)
      if (Atomics.compareExchange(values, pairs[at], 0, pairs[at + 1] + 1) !== 0)
        repeats.push(pairs[at], pairs[at + 1] + 1);
  });
  return repeats;
}

/** Copies the two words of each line to `into`, with the node of its record in place of that record's row. */
export function numberLines({ lineRecords, nodes, into }: Record<'lineRecords' | 'nodes' | 'into', Int32Array>): void {
  for (let at = 0; at < lineRecords.length; at += 2) {
    into[at] = lineRecords[at] < 0 ? -1 : nodes[lineRecords[at]];
    into[at + 1] = lineRecords[at + 1];
  }
}

export function mark({ nodes, marks }: { nodes: Int32Array; marks: Int32Array }): void {
  for (let i = 0; i < nodes.length; i++) marks[nodes[i]] = 1;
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

/** Replaces each node with its new number. One that is -1 stays so. */
export function renumber({ nodes, numbers }: { nodes: Int32Array; numbers: Int32Array }): void {
  for (let i = 0; i < nodes.length; i++) nodes[i] = nodes[i] < 0 ? -1 : numbers[nodes[i]];
}

/** Gives the record on each line the number of its row, which goes on from `last`. Returns the new last. */
export function numberRows(task: Record<'lineRecords' | 'singles', Int32Array> & { last: number }): number {
  const { lineRecords, singles } = task;
  let row = task.last;
  for (let at = 0; at < lineRecords.length; at += 2) {
    row += +(lineRecords[at + 1] > RECORD_LINE / 2);
    if (lineRecords[at] >= 0) singles[lineRecords[at]] = row;
  }
  return row;
}
