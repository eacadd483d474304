// The round loop that every form of CCF shares. The main thread times each round and checks for convergence.
import type { Star } from '../../workers/components/giant.js';
import type { Partition } from '../../workers/engine/shuffle.js';
import { type Blocks, type Job, keptPairs, since } from '../engine/index.js';

export interface Round {
  /** The pairs that the reducers found between two values of one key. */
  newPairs: number;
  /** The pairs that the round hands on. */
  pairs: number;
  ms: number;
}

/** All that says which nodes belong together. */
export interface Connections {
  /** The ends of the pairs are below this. */
  nodes: number;
  blocks: Blocks;
  /** More nodes that belong together, and their number. Only an algorithm that does not need the rows gets a star. */
  star?: Star & { members: number };
}

/** What an algorithm is given. */
export interface Problem extends Connections {
  job: Job;
  dedup: boolean;
  report(round: Round): void;
}

/** Returns the label of each node: the smallest node of its component. */
export type Algorithm = (problem: Problem) => Promise<Int32Array>;

/** What combining and reducing leave in a round of the default algorithm. */
export interface Reduction {
  /** For each node, a node of its component that is no larger, and that points at itself. */
  pointers: Int32Array;
  newPairs: number;
  /** Each new pair at least once. Both its nodes point at themselves. */
  pairs: Int32Array[];
}

/** CCF-Dedup: leaves the distinct pairs of shuffled partitions. */
export const distinctPairs = async (job: Job, partitions: Partition[]): Promise<Int32Array[]> =>
  keptPairs(partitions, await job.smallTasks('dedup.dedup', partitions, (partition) => partition));

export interface RoundOutcome extends Omit<Round, 'ms'> {
  /** By default, the first round with no new pair is the last. */
  converged?: boolean;
}

export async function runRounds(
  report: Problem['report'],
  round: (number: number) => Promise<RoundOutcome>,
): Promise<void> {
  for (let number = 1; ; number++) {
    const start = performance.now();
    const { newPairs, pairs, converged = newPairs === 0 } = await round(number);
    report({ newPairs, pairs, ms: since(start) });
    if (converged) return;
  }
}
