// A clustering is a plain value, whichever method has found it. Its sizes and its members are functions of it.
import { countMembers, type Tally } from '../../workers/graph/sizes.js';
import { type Cost, type Job, sharedInts, sumOf } from '../engine/index.js';
import type { Id, Nodes } from './nodes.js';
import { tallyOf } from './tally.js';

export interface ClusterNames {
  names: Nodes;
  /** For each label, its name among those. */
  ofLabels: Int32Array;
}

export interface Clustering {
  nodes: Nodes;
  /** For each node, the node that stands for its cluster. That one is its own label. */
  labels: Int32Array;
  /** Given unless each cluster is named by the id of its label. */
  names?: ClusterNames;
}

export const nameOf = ({ nodes, names }: Clustering, label: number): Id =>
  names ? names.names.idOf(names.ofLabels[label]) : nodes.idOf(label);

export interface SizedClustering extends Clustering {
  /** The number of clusters, and the nodes in the largest. */
  count: number;
  largest: number;
  /** How many clusters have each size, by ascending size. */
  sizeTally: Tally[];
  /** For each label, the nodes that have it. If it has not been kept, `sizesOf` counts it again. */
  sizes?: Int32Array;
}

/** A clustering takes a label and a size for each node. */
export const LABELLING_COST: Cost = { edge: 0, node: 8 };

/** Each thread that counts members reads all labels, so more than this gain nothing. */
const MOST_COUNTERS = 8;

export async function countSizes(job: Job, labels: Int32Array): Promise<Int32Array> {
  const sizes = job.memory.ints(labels.length);
  const owners = 2 ** Math.floor(Math.log2(Math.min(job.threads, MOST_COUNTERS)));
  await job.overRanges('arrays.touch', sizes.length, { array: sizes });
  const counting = { labels, sizes, owners };
  await job.tasks('sizes.countMembers', Array.from({ length: owners }), (_, owner) => ({ ...counting, owner }));
  return sizes;
}

/** Adds the figures that follow from the `sizes` of its labels, and does not keep those. */
export async function withFigures(job: Job, clustering: Clustering, sizes: Int32Array): Promise<SizedClustering> {
  const sizeTally = await tallyOf(job, sizes, clustering.labels);
  const count = sumOf(sizeTally.map((tally) => tally.count));
  const largest = sizeTally.at(-1)?.value ?? 0;
  return { ...clustering, count, largest, sizeTally };
}

export function sizesOf(clustering: SizedClustering): Int32Array {
  if (!clustering.sizes) {
    clustering.sizes = sharedInts(clustering.labels.length);
    countMembers({ labels: clustering.labels, sizes: clustering.sizes, owner: 0, owners: 1 });
  }
  return clustering.sizes;
}

/** Links the nodes of each cluster, and returns a function that lists the ids of one label in ascending order. */
export function memberLister({ nodes, labels }: Clustering): (label: number) => Id[] {
  // For each label its first member, and for each node the next. Both are one more than the node, so that 0 is none.
  const [first, next] = [new Int32Array(labels.length), new Int32Array(labels.length)];
  for (let node = labels.length - 1; node >= 0; node--) {
    next[node] = first[labels[node]];
    first[labels[node]] = node + 1;
  }
  return (label) => {
    const members: Id[] = [];
    for (let link = first[label]; link !== 0; link = next[link - 1]) members.push(nodes.idOf(link - 1));
    return members;
  };
}
