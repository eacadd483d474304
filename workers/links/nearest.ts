// The metric `nearest`: the users who are most like a user vote for their items. assembly/votes.ts counts the votes.
//
// User v is like user u by the sum of the weights of their common items, times the weight of v. A vote is worth that
// likeness, and an item's votes are multiplied by its damping. Votes are whole numbers, so no order of adding matters.
import { threadId } from 'node:worker_threads';
import { compile, type Range } from '../engine/index.js';
import type { RankedGraph } from '../graph/neighbors.js';
import { Best, type LinkRows } from './best.js';
import { type ItemChoice, mayGet } from './items.js';
import { adjacent, firstOfDegree, lowerBound } from './lists.js';
import type { NodeMethod } from './method.js';

export interface NearestLimits {
  /** So many users vote. */
  voters: number;
  /** Of an item, only so many users count: those with the fewest items. Of a voter, so many of its most common items. */
  longest: number;
}

/** What one thread counts in. It keeps the votes for its last user. */
export interface Ballot {
  /** Not zero while a thread has it, and one more than that user's rank. */
  state: Int32Array;
  /** The memory of the kernels. */
  score: Float64Array;
  tally: Int32Array;
  sums: Int32Array;
  keys: Int32Array;
}

/** All arrays lie in the `memory`. The users have the first places, and the items the others, both in the order of ranks. */
export interface Electorate extends NearestLimits {
  memory: WebAssembly.Memory;
  users: number;
  /** The place of each rank, and the rank at each place. */
  places: Int32Array;
  ranks: Int32Array;
  /** The graph's lists, with four times the place of each neighbour. */
  lists: Int32Array;
  /** By place: the two addresses between which a list is followed, the weight, and an item's damping. */
  spans: Int32Array;
  weights: Float32Array;
  dampings: Float32Array;
  ballots: Ballot[];
}

export type NearestTask = ItemChoice & { metric: 'nearest'; electorate: Electorate };

/** Of the degree of a common item, of the degree of a voter, and of the popularity of a suggested item. */
export const EXPONENTS = { item: 0.5, voter: 0.6, popularity: 0.2 };

/** Fills the electorate for a range of ranks, once their places are there. */
export function enrol(task: Range & { graph: RankedGraph; electorate: Electorate }): void {
  const { offsets, neighbors } = task.graph;
  const { places, lists, spans, weights, dampings, longest, users } = task.electorate;
  // A user with one item has nothing else to vote for.
  const firstLeaf = firstOfDegree(offsets, 1);
  for (let rank = task.from; rank < task.to; rank++) {
    const place = places[rank];
    const isUser = place < users;
    const degree = offsets[rank + 1] - offsets[rank] || 1;
    const end = isUser ? offsets[rank + 1] : lowerBound(neighbors, offsets[rank], offsets[rank + 1], firstLeaf);
    spans[2 * place] = lists.byteOffset + 4 * Math.max(offsets[rank], isUser ? 0 : end - longest);
    spans[2 * place + 1] = lists.byteOffset + 4 * end;
    weights[place] = degree ** -(isUser ? EXPONENTS.voter : EXPONENTS.item);
    dampings[place] = degree ** -EXPONENTS.popularity;
  }
  for (let at = offsets[task.from]; at < offsets[task.to]; at++) lists[at] = 4 * places[neighbors[at]];
}

type VoteKernels = Awaited<ReturnType<typeof import('#votes').instantiate>>;

let module: WebAssembly.Module | undefined;

class Count {
  private readonly kernels: VoteKernels;
  private readonly best = new Best(0);

  constructor(private readonly task: NearestTask) {
    const { memory, spans, weights, dampings, users, voters, longest } = task.electorate;
    module ??= compile('#votes');
    this.kernels = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as VoteKernels;
    this.kernels.open(spans.byteOffset, weights.byteOffset, dampings.byteOffset, voters, longest);
    this.kernels.setItems(users, weights.length);
  }

  find(u: number, wanted: number, rows: LinkRows, at: number): number {
    const { kernels, best, task } = this;
    const { graph, electorate } = task;
    const { state, score } = this.ballotFor(u);
    best.capacity = wanted;
    for (let place = kernels.next(0); place >= 0; place = kernels.next(best.threshold)) {
      const rank = electorate.ranks[place];
      const item = graph.nodes[rank];
      if (best.accepts(score[0], 0, item) && !adjacent(graph, u, rank) && mayGet(task, graph.nodes[u], item))
        best.add(score[0], 0, item);
    }
    state[1] = 0;
    Atomics.store(state, 0, 0);
    return best.drain(rows, at);
  }

  scoreOf(u: number, item: number): number {
    const { state } = this.ballotFor(u);
    const score = this.kernels.scoreOf(4 * this.task.electorate.places[item]);
    Atomics.store(state, 0, 0);
    return score;
  }

  /** Takes a ballot, with the votes for u. Where there are fewer than threads, one may spin for another's one user. */
  private ballotFor(u: number): Ballot {
    const { kernels } = this;
    const { ballots, places } = this.task.electorate;
    let own = threadId;
    while (Atomics.compareExchange(ballots[own % ballots.length].state, 0, 0, 1) !== 0) own++;
    const ballot = ballots[own % ballots.length];
    const { state, score, tally, sums, keys } = ballot;
    kernels.use(sums.byteOffset, keys.byteOffset, tally.byteOffset, score.byteOffset);
    if (state[1] !== u + 1) kernels.vote(4 * places[u]);
    state[1] = u + 1;
    return ballot;
  }
}

export function nearest(task: NearestTask): NodeMethod {
  const { offsets } = task.graph;
  const { voters, longest } = task.electorate;
  const usersOf = (item: number): number => Math.min(offsets[item + 1] - offsets[item], longest);
  return {
    candidateSearch: () => new Count(task),
    pairScorer: () => new Count(task),
    pathsBeyond: (item) => (offsets[item + 1] - offsets[item] - 1) * longest,
    stepsBeyond: (item) => usersOf(item) + voters,
  };
}
