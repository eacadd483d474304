// What labelling a graph gives.
import { sharedInts } from '../../workers/engine/arrays.js';
import type { Tally } from '../../workers/graph/sizes.js';
import { countMembers } from '../../workers/graph/sizes.js';
import type { Job } from '../engine/job.js';
import { sumOf } from '../engine/shards.js';
import type { Graph, Id } from '../graph/graph.js';
import type { Component } from './members.js';
import { componentsOf } from './members.js';
import type { AlgorithmName, Round } from './options.js';

/** Iterating gives the components by ascending id. */
export interface Components<I extends Id = Id> extends Iterable<Component<I>> {
  /** For each node, the smallest node of its component. `graph.idOf` gives its id. */
  readonly labels: Int32Array;
  /** For each label, the number of nodes that have it; 0 for a node that is no label. */
  readonly sizes: Int32Array;
  readonly count: number;
  /** The number of nodes in the largest component. */
  readonly largest: number;
  readonly algorithm: AlgorithmName;
  readonly threads: number;
  readonly rounds: readonly Round[];
  /** The smallest id in the component of this id, or `undefined` if it is not in the graph. */
  componentOf(id: Id): I | undefined;
  /** @internal How many components have each size, by ascending size. */
  readonly sizeTally: Tally[];
}

export type Labelling = Pick<Components, 'labels' | 'algorithm' | 'rounds'>;

/** Each thread that counts members reads all labels, so more than this gain nothing. */
const MOST_COUNTERS = 8;

/** @internal */
export async function sizesOf(job: Job, labels: Int32Array): Promise<Int32Array> {
  const sizes = sharedInts(labels.length);
  const owners = 2 ** Math.floor(Math.log2(Math.min(job.threads, MOST_COUNTERS)));
  await job.overRanges('arrays.touch', sizes.length, { array: sizes });
  await job.tasks(
    'sizes.countMembers',
    Array.from({ length: owners }, (_, owner) => ({ labels, sizes, owner, owners })),
  );
  return sizes;
}

/** @internal Without `counted`, the sizes are counted when they are first asked for. */
export function resultOf<I extends Id>(
  job: Job,
  graph: Graph<I>,
  { labels, algorithm, rounds }: Labelling,
  sizeTally: Tally[],
  counted?: Int32Array,
): Components<I> {
  let sizes = counted;
  const result: Components<I> = {
    labels,
    get sizes() {
      if (sizes) return sizes;
      sizes = sharedInts(labels.length);
      countMembers({ labels, sizes, owner: 0, owners: 1 });
      return sizes;
    },
    count: sumOf(sizeTally.map(({ count }) => count)),
    largest: sizeTally.at(-1)?.value ?? 0,
    algorithm,
    threads: job.threads,
    rounds,
    sizeTally,
    componentOf(id) {
      const node = graph.nodeOf(id);
      return node < 0 ? undefined : graph.idOf(labels[node]);
    },
    [Symbol.iterator]: () => componentsOf(graph, labels, result.sizes),
  };
  return result;
}
