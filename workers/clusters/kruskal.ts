// Clusters that obey rules, by Kruskal's method: the edges are taken in order, and each joins two clusters unless a rule
// forbids it. Components are independent, so each belongs to one task, and the tasks share their arrays.
import { BATCH, inBatches, prefetch, type Range } from '../engine/index.js';
import { EDGE_WORDS, SOURCE, TARGET } from './order.js';
import { type Keeper, keeperOf, type Rule } from './rules.js';
import { ValueCounts } from './value-counts.js';

// What became of an edge. One that was refused has FIRST_RULE plus the place of the first rule that it would break.
export const WITHIN = 0;
export const JOINED = 1;
export const FIRST_RULE = 2;

export interface ForestTask {
  /** For each vertex, the task that has its component, from 1; or 0 if none has. */
  owners: Uint8Array;
  owner: number;
  /** Zeros at first. A root has minus the number of its other vertices, and any other one more than its parent. */
  parents: Int32Array;
  rules: { rule: Rule; arrays: Int32Array[] }[];
}

/** Few trees are higher than this. */
const WARMED_LEVELS = 2;

class RuledForest {
  private readonly parents: Int32Array;
  private readonly keepers: Keeper[];
  /** All that have a cell for each vertex. */
  private readonly arrays: Int32Array[];

  /** A `listener` is told of each join. */
  constructor({ parents, rules, owners, owner }: ForestTask, listener?: Keeper) {
    this.parents = parents;
    this.arrays = [parents, ...rules.flatMap(({ arrays }) => arrays)];
    const context = {
      owns: (vertex: number) => owners[vertex] === owner,
      rootOf: (vertex: number) => this.rootOf(vertex),
    };
    this.keepers = rules.map(({ rule, arrays }) => keeperOf(rule, { ...context, arrays }));
    if (listener) this.keepers.push(listener);
  }

  /** Joining by size keeps the trees low, so no path is shortened. */
  rootOf(vertex: number): number {
    const { parents } = this;
    let root = vertex;
    for (let link = parents[root]; link > 0; link = parents[root]) root = link - 1;
    return root;
  }

  /** Moves some vertices up their trees, and draws what a join will read of them into the cache. */
  approachRoots(vertices: Int32Array, count: number, arrays = this.arrays): void {
    const { parents } = this;
    for (let level = 0; level < WARMED_LEVELS; level++) {
      prefetch(parents, vertices, 0, count);
      for (let i = 0; i < count; i++) {
        const link = parents[vertices[i]];
        vertices[i] += (link - 1 - vertices[i]) & -(link > 0);
      }
    }
    for (const array of arrays) prefetch(array, vertices, 0, count);
  }

  join(source: number, target: number): number {
    const { parents, keepers } = this;
    const a = this.rootOf(source);
    const b = this.rootOf(target);
    if (a === b) return WITHIN;
    const large = parents[a] <= parents[b] ? a : b;
    const small = a ^ b ^ large;
    for (let i = 0; i < keepers.length; i++) if (!keepers[i].allows(large, small)) return FIRST_RULE + i;
    for (let i = 0; i < keepers.length; i++) keepers[i].merge(large, small);
    parents[large] += parents[small] - 1;
    parents[small] = large + 1;
    return JOINED;
  }
}

/** Gives the components to `tasks` tasks: all of them, or those whose label is marked in `chosen`. */
export function assign(
  task: Range & { labels: Int32Array; owners: Uint8Array; tasks: number; chosen?: Uint8Array },
): void {
  const { labels, owners, tasks, chosen, from, to } = task;
  // Neighbouring labels go to one task, so that tasks seldom write to one line of the cache.
  for (let vertex = from; vertex < to; vertex++)
    owners[vertex] = chosen?.[labels[vertex]] === 0 ? 0 : 1 + ((labels[vertex] >> 6) % tasks);
}

/** Marks the labels of the components that break a rule, by trying to join each vertex to its label. */
export function findBroken(task: ForestTask & { labels: Int32Array; broken: Uint8Array }): void {
  const { labels, broken, owners, owner, parents } = task;
  const forest = new RuledForest(task);
  inBatches(0, labels.length, (from, to) => {
    prefetch(parents, labels, from, to);
    for (let vertex = from; vertex < to; vertex++) {
      const label = labels[vertex];
      if (owners[vertex] === owner && broken[label] === 0 && forest.join(label, vertex) >= FIRST_RULE)
        broken[label] = 1;
    }
  });
}

/** Has the joins counted by a truth: how many pairs of its records each brings together, and how many of them rightly. */
export interface PairCounting {
  /** The true cluster of each node, or 0. */
  values: Int32Array;
  /** Three arrays of zeros, with a cell for each node. */
  arrays: Int32Array[];
  /** Filled with those two numbers for each edge that joins. */
  gains: Float64Array;
}

class PairCounter implements Keeper {
  /** The place of the edge that is being taken. */
  edge = 0;
  private readonly counts: ValueCounts;

  constructor(private readonly counting: PairCounting) {
    this.counts = new ValueCounts(counting.values, counting.arrays[0], counting.arrays[1]);
  }

  allows(): boolean {
    return true;
  }

  merge(large: number, small: number): void {
    const { values, gains, arrays } = this.counting;
    const others = arrays[2];
    const added = others[small] + +(values[small] !== 0);
    gains[2 * this.edge] = added * (others[large] + +(values[large] !== 0));
    gains[2 * this.edge + 1] = this.counts.merge(large, small);
    others[large] += added;
  }
}

export interface JoinTask extends ForestTask {
  /** As order.ts sorts them, and a verdict for each, which is filled. */
  edges: Int32Array;
  verdicts: Uint8Array;
  /** Each vertex of the task gets the smallest of its cluster. */
  labels: Int32Array;
  counting?: PairCounting;
}

const picked = new Int32Array(BATCH);
const ends = new Int32Array(2 * BATCH);

function joinBatch(
  task: JoinTask,
  forest: RuledForest,
  counter: PairCounter | undefined,
  from: number,
  to: number,
): void {
  const { edges, owners, owner, verdicts } = task;
  let count = 0;
  for (let edge = from; edge < to; edge++) {
    picked[count] = edge;
    ends[2 * count] = edges[EDGE_WORDS * edge + SOURCE];
    ends[2 * count + 1] = edges[EDGE_WORDS * edge + TARGET];
    count += +(owners[edges[EDGE_WORDS * edge + SOURCE]] === owner);
  }
  forest.approachRoots(ends, 2 * count);
  for (let i = 0; i < count; i++) {
    if (counter) counter.edge = picked[i];
    verdicts[picked[i]] = forest.join(ends[2 * i], ends[2 * i + 1]);
  }
}

/** The vertices ascend, so the first of a cluster leaves the smallest at its root. */
function labelBatch({ owners, owner, parents, labels }: JoinTask, forest: RuledForest, from: number, to: number): void {
  let count = 0;
  for (let vertex = from; vertex < to; vertex++) {
    picked[count] = ends[count] = vertex;
    count += +(owners[vertex] === owner);
  }
  forest.approachRoots(ends, count, [parents, labels]);
  for (let i = 0; i < count; i++) {
    const root = forest.rootOf(ends[i]);
    labels[root] = Math.min(labels[root], picked[i]);
    labels[picked[i]] = labels[root];
  }
}

export function joinInOrder(task: JoinTask): void {
  const { owners, owner, labels, verdicts, counting } = task;
  const counter = counting && new PairCounter(counting);
  const forest = new RuledForest(task, counter);
  inBatches(0, verdicts.length, (from, to) => joinBatch(task, forest, counter, from, to));
  for (let vertex = 0; vertex < labels.length; vertex++) if (owners[vertex] === owner) labels[vertex] = vertex;
  inBatches(0, labels.length, (from, to) => labelBatch(task, forest, from, to));
}
