// Clusters that obey rules, by Kruskal's method: the edges are taken in order, and each joins two clusters unless a rule
// forbids it. Components are independent, so each belongs to one task, and the tasks share their arrays.

import { BATCH, inBatches, prefetch, type Range } from '../engine/index.js';
import { EDGE_WORDS, SOURCE, TARGET } from './order.js';
import { FIRST_RULE, type RuledArrays, RuledForest } from './ruled-forest.js';
import type { Keeper } from './rules.js';
import { ValueCounts } from './value-counts.js';

export interface ForestTask extends RuledArrays {
  /** For each vertex, the task that has its component, from 1; or 0 if none has. */
  owners: Uint8Array;
  owner: number;
}

const forestOf = (task: ForestTask, listener?: Keeper): RuledForest =>
  new RuledForest(task, (vertex) => task.owners[vertex] === task.owner, listener);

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
  const forest = forestOf(task);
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
  /** Pairs that are joined first, whatever the rules say. */
  together?: Int32Array;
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
  const { owners, owner, labels, verdicts, counting, together } = task;
  const counter = counting && new PairCounter(counting);
  const forest = forestOf(task, counter);
  for (let at = 0; together && at < together.length; at += 2)
    if (owners[together[at]] === owner) forest.force(together[at], together[at + 1]);
  inBatches(0, verdicts.length, (from, to) => joinBatch(task, forest, counter, from, to));
  for (let vertex = 0; vertex < labels.length; vertex++) if (owners[vertex] === owner) labels[vertex] = vertex;
  inBatches(0, labels.length, (from, to) => labelBatch(task, forest, from, to));
}

/** Gives each edge between the clusters of some labels the verdict of the first rule that forbids their join, if one does. */
export function judgeBetween(task: RuledArrays & Pick<JoinTask, 'edges' | 'verdicts' | 'labels'>): void {
  const { edges, verdicts, labels } = task;
  const forest = new RuledForest(task, () => true);
  for (let vertex = 0; vertex < labels.length; vertex++) forest.force(labels[vertex], vertex);
  for (let edge = 0; edge < verdicts.length; edge++) {
    const verdict = forest.verdictOn(edges[EDGE_WORDS * edge + SOURCE], edges[EDGE_WORDS * edge + TARGET]);
    verdicts[edge] = Math.max(verdict, FIRST_RULE) + (verdict < FIRST_RULE ? task.rules.length : 0);
  }
}
