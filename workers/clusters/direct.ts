// Clusters of direct matches: in a given order, each record that has no cluster starts one with its free neighbours.
import type { RankedGraph } from '../graph/neighbors.js';
import { EDGE_WORDS, SOURCE } from './order.js';

export interface DirectTask {
  lists: RankedGraph;
  /** The records in order, as the edges of order.ts from each to itself. */
  order: Int32Array;
  /** Filled for each vertex. A shared value gets the label of the first leader that has it, or else of one of its records. */
  labels: Int32Array;
}

export function takeNeighbors({ lists: { offsets, neighbors, nodes, ranks }, order, labels }: DirectTask): void {
  const records = order.length / EDGE_WORDS;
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
  for (let at = SOURCE; at < order.length; at += EDGE_WORDS) if (labels[order[at]] < 0) take(order[at], order[at]);
  for (let value = records; value < labels.length; value++)
    if (labels[value] < 0) labels[value] = labels[nodes[neighbors[offsets[ranks[value]]]]];
}

/** Names each cluster by its record of the highest score, and of equal ones by the smallest. */
export function nameByScore({ labels, scores }: { labels: Int32Array; scores: Float64Array }): void {
  const best = labels.slice(0, scores.length);
  for (let node = 0; node < scores.length; node++)
    if (scores[node] > scores[best[labels[node]]]) best[labels[node]] = node;
  for (let vertex = 0; vertex < labels.length; vertex++) labels[vertex] = best[labels[vertex]];
}
