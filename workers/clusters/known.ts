// Turns the rows of a file of clusters into arrays. src/clusters/known.ts says what those hold.
import { type Blocks, inBatches, prefetch } from '../engine/index.js';

export interface IndexTask {
  /** Pairs of a record and its cluster. */
  blocks: Blocks;
  /** Filled. */
  clusters: Int32Array;
  /** Given `places`, these are places at first, and become the nodes that have them. */
  nodes: Int32Array;
  places?: Int32Array;
}

/** The smallest record that has several rows, and the smallest that has several clusters. */
export interface Indexed {
  records: number;
  present: number;
  repeated?: number;
  differing?: number;
}

export function index({ blocks, clusters, nodes, places }: IndexTask): Indexed {
  const found: Indexed = { records: 0, present: 0 };
  if (places) {
    const nodeAt = new Int32Array(places.length);
    for (let node = 0; node < places.length; node++) nodeAt[places[node]] = node;
    for (let item = 0; item < nodes.length; item++) nodes[item] = nodes[item] < 0 ? -1 : nodeAt[nodes[item]];
  }
  clusters.fill(-1);
  const addRows = (pairs: Int32Array, from: number, to: number): void => {
    prefetch(clusters, pairs, 2 * from, 2 * to);
    for (let at = 2 * from; at < 2 * to; at += 2) {
      const record = pairs[at];
      if (clusters[record] < 0) clusters[record] = pairs[at + 1];
      else if (clusters[record] === pairs[at + 1]) found.repeated = Math.min(found.repeated ?? record, record);
      else found.differing = Math.min(found.differing ?? record, record);
    }
  };
  for (const pairs of blocks) inBatches(0, pairs.length / 2, (from, to) => addRows(pairs, from, to));
  inBatches(0, clusters.length, (from, to) => {
    for (let item = from; item < to; item++) {
      found.records += +(clusters[item] >= 0);
      found.present += +((clusters[item] | nodes[item]) >= 0);
    }
  });
  return found;
}
