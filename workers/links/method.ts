// What the modes of link prediction ask of a way to score pairs.
// Nodes are ranks here, but for those in a heap.
import type { Best, LinkRows } from './best.js';
import type { Workspace } from './workspace.js';

/** Covers the rounding of a bound that was summed in another order than its score. */
export const SLACK = 1 + 1e-6;

/** Finds the best links of the whole graph. Visits to all nodes meet each pair once. */
export interface PairSearch {
  /** The score that a pair must beat or tie. */
  threshold: number;
  /** The last threshold at which a possible tie was passed over. */
  readonly tiedAt: number;
  visit(u: number): void;
}

/** Finds the best candidates of one node at a time. */
export interface CandidateSearch {
  /** Draws into the cache what the first `count` of these nodes, which are next, will need. */
  prefetch?(ranks: Int32Array, count: number): void;
  /** Writes them as second nodes from row `at` on, best first, and returns their number. */
  find(u: number, wanted: number, rows: LinkRows, at: number): number;
}

export interface PairScorer {
  /** The score of two different nodes. */
  scoreOf(u: number, v: number): number;
  /** Leaves the workspace as it was found. */
  end?(): void;
}

/** Answers questions about given nodes and pairs. */
export interface NodeMethod {
  /** `stamp` is the same number for all tasks of one search, and for no other. */
  candidateSearch(workspace: Workspace, stamp: number): CandidateSearch;
  pairScorer(workspace: Workspace): PairScorer;
  /** No more paths than this go on from a node, once it has been reached in one step. */
  pathsBeyond(neighbor: number): number;
  /** About the work that this neighbour gives a node that has it. */
  stepsBeyond(neighbor: number): number;
}

/** Also finds the best links of the whole graph. */
export interface LinkMethod extends NodeMethod {
  /** Whether the threshold rises soonest when the nodes of least degree are visited first. */
  favorsSparse: boolean;
  /** `onLink` takes the score of each link that is found. Without it, only ties with the threshold are wanted. */
  pairSearch(workspace: Workspace, best: Best, onLink?: (score: number) => void): PairSearch;
  /** A visit to this node is spared once the threshold is above this. */
  boundOf(u: number): number;
}
