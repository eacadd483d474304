// Average linkage by chains of nearest neighbours. The score of two clusters is the sum of the weights between them,
// divided by both sizes. A join never gives a third cluster a higher score than it had with one of the two. So two
// clusters that are each other's best may join at once, whatever else is still to join, and the result is exact.
//
// In a round, each task owns some clusters. It sees the others as they were when the round began, which can only
// overrate them. A chain that leads to one of those waits for the next round.
import { inBatches, type Range, sharedInts } from '../engine/index.js';
import { ENTRY_WORDS, LENGTH, NEXT, type SumLists, sumsOf, VISITS, WorkingList } from './lists.js';
import { FIRST_RULE, type RuledArrays, RuledForest } from './ruled-forest.js';

/** The joins: for each node that has ceased to be a root, the root that it has joined, and at which score. Others have 0. */
export interface Dendrogram {
  parents: Int32Array;
  scores: Float64Array;
}

/** What is read of every neighbour. It stands in arrays of its own, which are small enough for the cache. */
export interface Linking extends SumLists {
  /** A root, which has the smallest node of its cluster, has minus its other records. Any other has one more than an ancestor. */
  links: Int32Array;
  /** Of each root when the round began: its size, which is what other tasks see, and its task. */
  sizes: Int32Array;
  owners: Uint8Array;
  cut: number;
}

/** The owner of a cluster that will join no other, and a task that sees all clusters as they are. */
export const FINISHED = 255;
const EVERY = -1;
/** A hub is visited again each time that its best neighbour joins another. So a long list waits after a few visits. */
const MOST_VISITS = 8;
const LONG_LIST = 64;
const WAITING = 2 ** 30;

/** Compares two fractions exactly. The result has the sign of their difference. */
function compare(sum: number, size: number, otherSum: number, otherSize: number): number {
  if (size === otherSize) return sum - otherSum;
  const product = sum * otherSize;
  const difference = product - otherSum * size;
  if (difference !== 0 || product <= Number.MAX_SAFE_INTEGER) return difference;
  return Number(BigInt(sum) * BigInt(otherSize) - BigInt(otherSum) * BigInt(size));
}

class Neighborhoods {
  forest: RuledForest | undefined;
  /** What `bestOf` has last found: the score of the best neighbour, and the length of the list. */
  score = Number.NaN;
  length = 0;
  private readonly sums: Float64Array;
  private readonly list = new WorkingList();

  constructor(
    private readonly linking: Linking,
    private readonly owner: number,
  ) {
    this.sums = sumsOf(linking.entries);
  }

  owns(record: number): boolean {
    return this.owner === EVERY || this.linking.owners[record] === this.owner;
  }

  rootOf(start: number): number {
    const { links } = this.linking;
    let record = start;
    for (let link = links[record]; link > 0; ) {
      const next = links[link - 1];
      if (next > 0) links[record] = next;
      record = link - 1;
      link = next;
    }
    return record;
  }

  /** The neighbour with the highest score, and of equal ones the smallest. If none reaches the cut, the cluster is finished, and this is -1. */
  bestOf(root: number): number {
    const {
      list,
      forest,
      linking: { nodes, links, sizes, owners, cut },
    } = this;
    const count = list.combine(0, this.read(root), true);
    const { others, sums } = list;
    let best = -1;
    let bestSum = 0;
    let bestSize = 1;
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const other = others[i];
      const isOwn = this.owns(other);
      const size = isOwn ? 1 - links[other] : sizes[other];
      const lead = compare(sums[i], size, bestSum, bestSize);
      if (lead > 0 || (lead === 0 && best >= 0 && nodes[other] < nodes[best])) {
        // What a rule forbids stays forbidden as clusters grow, so the entry can go.
        if (forest && isOwn && forest.verdictOn(nodes[root], nodes[other]) >= FIRST_RULE) continue;
        best = other;
        bestSum = sums[i];
        bestSize = size;
      }
      others[kept] = other;
      sums[kept++] = sums[i];
    }
    this.length = kept;
    this.score = bestSum / (bestSize * (1 - links[root]));
    if (this.score < cut) {
      owners[root] = FINISHED;
      return -1;
    }
    this.write(root, kept);
    return best;
  }

  join(root: number, other: number): void {
    const { nodes, starts, entries, links } = this.linking;
    // The other's segments go right behind the first of the root.
    let last = starts[other];
    while (entries[last + NEXT] >= 0) last = entries[last + NEXT];
    entries[last + NEXT] = entries[starts[root] + NEXT];
    entries[starts[root] + NEXT] = starts[other];
    entries[starts[root] + VISITS] = 0;
    links[root] += links[other] - 1;
    links[other] = root + 1;
    this.forest?.force(nodes[root], nodes[other]);
  }

  /** Copies the entries that lead to other clusters which are not finished, and returns their number. */
  private read(root: number): number {
    const {
      sums,
      list,
      linking: { starts, entries, owners },
    } = this;
    let count = 0;
    for (let segment = starts[root]; segment >= 0; segment = entries[segment + NEXT]) {
      const length = entries[segment + LENGTH];
      list.makeRoom(count + length);
      for (let at = segment + ENTRY_WORDS; at <= segment + ENTRY_WORDS * length; at += ENTRY_WORDS) {
        const other = this.owns(entries[at]) ? this.rootOf(entries[at]) : entries[at];
        list.others[count] = other;
        list.sums[count] = sums[(at >> 1) + 1];
        count += +(other !== root) & +(owners[other] !== FINISHED);
      }
    }
    return count;
  }

  private write(root: number, count: number): void {
    const {
      sums,
      list,
      linking: { starts, entries },
    } = this;
    for (let segment = starts[root], i = 0; i < count; segment = entries[segment + NEXT]) {
      const length = Math.min(entries[segment + LENGTH], count - i);
      for (let at = segment + ENTRY_WORDS; at <= segment + ENTRY_WORDS * length; at += ENTRY_WORDS) {
        entries[at] = list.others[i];
        sums[(at >> 1) + 1] = list.sums[i++];
      }
      entries[segment + LENGTH] = length;
      if (i === count) entries[segment + NEXT] = -1;
    }
  }
}

/** Each task gets so many runs of records at first, because large components come early. */
const RUNS = 16;

export function start({ sizes, owners, tasks, from, to }: Linking & Range & { tasks: number }): void {
  const run = Math.ceil(owners.length / (RUNS * tasks));
  for (let record = from; record < to; record++) {
    sizes[record] = 1;
    owners[record] = ((record / run) | 0) % tasks;
  }
}

/** Joins some pairs of nodes before any other, with a score that reaches every cut. */
export function joinKnown(task: Linking & Dendrogram & { together: Int32Array }): void {
  const { nodes, parents, scores, together } = task;
  const neighborhoods = new Neighborhoods(task, EVERY);
  const records = new Int32Array(nodes.length);
  for (let record = 0; record < nodes.length; record++) records[nodes[record]] = record;
  for (let at = 0; at < together.length; at += 2) {
    const [root, other] = [at, at + 1]
      .map((end) => neighborhoods.rootOf(records[together[end]]))
      .sort((a, b) => nodes[a] - nodes[b]);
    if (root === other) continue;
    neighborhoods.join(root, other);
    parents[nodes[other]] = nodes[root];
    scores[nodes[other]] = Number.MAX_VALUE;
  }
}

/** Pairs each unfinished cluster in a range with its best neighbour. */
export function findBest(task: Linking & Range): Int32Array {
  const { starts, entries, links, sizes, owners, from, to } = task;
  const neighborhoods = new Neighborhoods(task, EVERY);
  // Room that stays untouched is free.
  const pairs = sharedInts(2 * (to - from));
  let length = 0;
  for (let root = from; root < to; root++) {
    const best = +(links[root] <= 0) & +(owners[root] !== FINISHED) ? neighborhoods.bestOf(root) : -1;
    if (best < 0) continue;
    sizes[root] = 1 - links[root];
    entries[starts[root] + VISITS] = 0;
    pairs[length++] = root;
    pairs[length++] = best;
  }
  return pairs.subarray(0, length);
}

/** Gives the clusters of some pairs to so many tasks, by their components. One task needs none. */
export function assign(task: { owners: Uint8Array; pairs: Int32Array; tasks: number; components?: Int32Array }): void {
  const { owners, pairs, tasks, components } = task;
  for (let i = 0; i < pairs.length; i += 2) owners[pairs[i]] = components ? (components[pairs[i]] >> 6) % tasks : 0;
}

export interface ChainsTask extends Linking, Dendrogram {
  owner: number;
  ruled?: RuledArrays;
  cancelled: Int32Array;
  /** For each task, how many records it has passed. */
  passed: Int32Array;
}

/** A forest that knows what the rules must know of the task's own clusters. */
function forestOf(ruled: RuledArrays, nodes: Int32Array, neighborhoods: Neighborhoods): RuledForest {
  const owned = new Uint8Array(nodes.length);
  for (let record = 0; record < nodes.length; record++)
    if (neighborhoods.owns(neighborhoods.rootOf(record))) owned[nodes[record]] = 1;
  const forest = new RuledForest(ruled, (node) => owned[node] === 1);
  for (let record = 0; record < nodes.length; record++)
    if (neighborhoods.owns(neighborhoods.rootOf(record)))
      forest.force(nodes[neighborhoods.rootOf(record)], nodes[record]);
  return forest;
}

/** Goes from a cluster to its best neighbour, and on, until two are each other's best. */
function followChain(
  { nodes, starts, entries, parents, scores, cancelled }: ChainsTask,
  neighborhoods: Neighborhoods,
  chain: number[],
): void {
  const isOpen = (root: number): boolean => neighborhoods.owns(root) && entries[starts[root] + VISITS] < WAITING;
  while (chain.length > 0 && cancelled[0] === 0) {
    const top = chain[chain.length - 1];
    if (!isOpen(top)) {
      for (const root of chain) entries[starts[root] + VISITS] = WAITING;
      return;
    }
    const best = neighborhoods.bestOf(top);
    const isTiring = ++entries[starts[top] + VISITS] > MOST_VISITS && neighborhoods.length > LONG_LIST;
    if (best < 0) {
      chain.pop();
    } else if (chain.length > 1 && best === chain[chain.length - 2]) {
      const root = nodes[top] < nodes[best] ? top : best;
      const other = top ^ best ^ root;
      neighborhoods.join(root, other);
      parents[nodes[other]] = nodes[root];
      scores[nodes[other]] = neighborhoods.score;
      chain.pop();
      chain.pop();
      if (chain.length === 0) chain.push(root);
    } else if (isOpen(best) && !isTiring) {
      chain.push(best);
    } else {
      entries[starts[top] + VISITS] = WAITING;
    }
  }
}

export function followChains(task: ChainsTask): void {
  const { links, owners, owner, ruled } = task;
  const neighborhoods = new Neighborhoods(task, owner);
  neighborhoods.forest = ruled && forestOf(ruled, task.nodes, neighborhoods);
  inBatches(0, links.length, (from, to) => {
    for (let root = from; root < to; root++)
      if (+(owners[root] === owner) & +(links[root] <= 0)) followChain(task, neighborhoods, [root]);
    task.passed[owner] = to;
  });
}
