// Clusters of direct matches: in a given order, each record that has no cluster starts one with its free neighbours.
import { lookUp } from '../engine/index.js';
import type { RankedGraph } from '../graph/neighbors.js';
import type { EdgeBlock } from './order.js';

export interface DirectTask {
  lists: RankedGraph;
  order: Int32Array;
  /** Filled for each vertex. A shared value gets the label of the first leader that has it, or else of one of its records. */
  labels: Int32Array;
}

export function takeNeighbors({ lists: { offsets, neighbors, nodes, ranks }, order, labels }: DirectTask): void {
  const records = order.length;
  const take = (vertex: number, leader: number): void => {
    labels[vertex] = leader;
    for (let at = offsets[ranks[vertex]]; at < offsets[ranks[vertex] + 1]; at++) {
      const other = nodes[neighbors[at]];
      if (labels[other] >= 0) continue;
      // The records of a shared value are all neighbours.
      if (other >= records) take(other, leader);
      else labels[other] = leader;
    }
  };
  labels.fill(-1);
  for (let at = 0; at < order.length; at++) if (labels[order[at]] < 0) take(order[at], order[at]);
  for (let value = records; value < labels.length; value++)
    if (labels[value] < 0) labels[value] = labels[nodes[neighbors[offsets[ranks[value]]]]];
}

/** Moves each record that is no label to the label among its neighbours that it matches best; of equal ones, to the first in the `order`. */
export function moveToNearest(task: Pick<DirectTask, 'order' | 'labels'> & { blocks: EdgeBlock[] }): void {
  const { order, labels } = task;
  const places = new Int32Array(labels.length);
  for (let place = 0; place < order.length; place++) places[order[place]] = place;
  const strengths = new Float64Array(labels.length).fill(-Infinity);
  for (const { pairs, weights, sign } of task.blocks as Required<EdgeBlock>[])
    for (let end = 0; end < pairs.length; end++) {
      const record = pairs[end];
      const leader = pairs[end ^ 1];
      if (labels[leader] !== leader || labels[record] === record) continue;
      const strength = sign * weights[end >> 1];
      if (strength < strengths[record] || (strength === strengths[record] && places[leader] > places[labels[record]]))
        continue;
      strengths[record] = strength;
      labels[record] = leader;
    }
}

/** Names each cluster by its record of the highest first score, then second, and so on, and of equal ones by the smallest. */
export function nameByScore({ labels, scores }: { labels: Int32Array; scores: Float64Array[] }): void {
  const best = labels.slice(0, scores[0].length);
  for (let node = 0; node < best.length; node++) {
    const rival = best[labels[node]];
    let key = 0;
    while (key < scores.length - 1 && scores[key][node] === scores[key][rival]) key++;
    if (scores[key][node] > scores[key][rival]) best[labels[node]] = node;
  }
  lookUp(best, labels);
}
