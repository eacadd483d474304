// The exact top K links by three steps, for a score that is the same from both ends.
//
// Each pair is met from its node of higher degree, u. A score takes one middle node for each neighbour of the other end, so
// that end's degree bounds it: before the walk, to pass over u, and after two steps, to pass over the ends of low degree.
import type { RankedGraph } from '../../graph/neighbors.js';
import type { Best } from '../best.js';
import { firstOfDegree } from '../lists.js';
import { type PairSearch, SLACK } from '../method.js';
import type { PathTables, ThreeStepTask } from './tables.js';
import type { EndTaker, Walk } from './walk.js';

/** No pair of u and a node with no more neighbours than u has a higher score. */
export function boundOf(
  { offsets, neighbors }: RankedGraph,
  { first, onward, heaviest }: PathTables,
  u: number,
): number {
  const degree = offsets[u + 1] - offsets[u];
  let bound = 0;
  for (let at = offsets[u]; at < offsets[u + 1]; at++) {
    const a = neighbors[at];
    bound += first[a] * Math.min(onward[a], degree * heaviest[a]);
  }
  return bound;
}

export class TopWalks implements PairSearch, EndTaker {
  threshold = 0;
  /** It takes all ties as it goes. */
  readonly tiedAt = 0;
  private u = 0;
  private readonly firstLeaf: number;

  constructor(
    private readonly task: ThreeStepTask,
    private readonly walk: Walk,
    private readonly best: Best,
    private readonly onLink?: (score: number) => void,
  ) {
    this.firstLeaf = firstOfDegree(task.graph.offsets, 1);
  }

  visit(u: number): void {
    const { walk } = this;
    const { graph, tables } = this.task;
    const bound = boundOf(graph, tables, u);
    if (bound === 0 || bound * SLACK < this.threshold) return;
    this.u = u;
    walk.toMiddles(u, tables.first, this.firstLeaf);
    const limit = firstOfDegree(graph.offsets, Math.ceil(this.leastDegree() / SLACK) - 1);
    if (limit > u + 1) walk.toEnds(u, tables.second, tables.last, limit, this);
    walk.forgetMiddles();
  }

  offer(v: number, score: number): void {
    const { u, best } = this;
    const { nodes } = this.task.graph;
    const a = Math.min(nodes[u], nodes[v]);
    const b = Math.max(nodes[u], nodes[v]);
    if (v < u || !best.accepts(score, a, b)) return;
    best.add(score, a, b);
    this.onLink?.(score);
    this.threshold = Math.max(this.threshold, best.threshold);
  }

  /** How many middle nodes it takes to reach the threshold. By Cauchy and Schwarz, k of them give at most √(k × the sum of all squares). */
  private leastDegree(): number {
    const { u, threshold } = this;
    const { middles, reached, count } = this.walk;
    const { second } = this.task.tables;
    let most = 0;
    let squares = 0;
    for (let i = 0; i < count; i++) {
      const b = reached[i];
      // Through u itself, only its neighbours are reached.
      const weight = b === u ? 0 : middles[b] * second[b];
      most = Math.max(most, weight);
      squares += weight * weight;
    }
    return most === 0 ? Number.POSITIVE_INFINITY : Math.max(threshold / most, (threshold * threshold) / squares);
  }
}
