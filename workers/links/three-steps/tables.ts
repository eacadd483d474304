// What a search by three steps knows of each rank beforehand. A path u–a–b–v weighs first[a] × second[b] × last[v].
import type { Range } from '../../engine/index.js';
import type { ItemChoice } from '../items.js';
import { firstOfDegree } from '../lists.js';

export interface PathTables {
  /** The ranks from this on have one neighbour at most, so they are in the middle of no path to a candidate. */
  firstLeaf: number;
  first: Float64Array;
  second: Float64Array;
  last: Float64Array;
  /** Over the neighbours b that lead on to a further node: the sum of `second`, its greatest value, and their further nodes. */
  onward: Float64Array;
  heaviest: Float64Array;
  paths: Float64Array;
}

export interface ThreeStepTask extends ItemChoice {
  metric: 'l3';
  tables: PathTables;
}

/** Gives a range of ranks their degree to the power of −`exponent`. */
export function fillWeights(task: Range & { offsets: Int32Array; exponent: number; weights: Float64Array }): void {
  const { offsets, exponent, weights, from, to } = task;
  for (let rank = from; rank < to; ) {
    const degree = offsets[rank + 1] - offsets[rank];
    const end = Math.min(firstOfDegree(offsets, degree - 1), to);
    weights.fill(Math.max(degree, 1) ** -exponent, rank, end);
    rank = end;
  }
}

/** Fills the other tables for a range of ranks, once the weights are there. */
export function fillOnward({ graph, tables, from, to }: Range & Omit<ThreeStepTask, 'metric'>): void {
  const { offsets, neighbors } = graph;
  const { firstLeaf, second, onward, heaviest, paths } = tables;
  for (let a = from; a < to; a++) {
    for (let at = offsets[a]; at < offsets[a + 1] && neighbors[at] < firstLeaf; at++) {
      const b = neighbors[at];
      onward[a] += second[b];
      heaviest[a] = Math.max(heaviest[a], second[b]);
      paths[a] += offsets[b + 1] - offsets[b] - 1;
    }
  }
}
