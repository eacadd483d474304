// The exact top K links by three steps, for a score that is the same from both ends.
//
// Each pair is met from its node of higher degree, u. A score takes one middle node for each neighbour of the other end, so
// that end's degree bounds it: before the walk, to pass over u, and after two steps, to pass over the ends of low degree.
import type { Best } from '../best.js';
import { firstOfDegree } from '../lists.js';
import { type PairSearch, SLACK } from '../method.js';
import type { ThreeStepTask } from './tables.js';
import type { EndTaker, Walk } from './walk.js';

/** The most that the paths through one neighbour of u add to its pair with a node of no higher degree. */
function boundThrough({ graph: { offsets, neighbors }, tables }: ThreeStepTask, u: number, i: number): number {
  const a = neighbors[offsets[u] + i];
  return tables.first[a] * Math.min(tables.onward[a], (offsets[u + 1] - offsets[u]) * tables.heaviest[a]);
}

export function boundOf(task: ThreeStepTask, u: number): number {
  const { offsets } = task.graph;
  let bound = 0;
  for (let i = 0; i < offsets[u + 1] - offsets[u]; i++) bound += boundThrough(task, u, i);
  return bound;
}

/** The hubs that a first look leaves out may make up this share of the threshold. */
const HUB_SHARE = 1 / 2;

export class TopWalks implements PairSearch, EndTaker {
  threshold = 0;
  /** It takes all ties as it goes. */
  readonly tiedAt = 0;
  private u = 0;

  constructor(
    private readonly task: ThreeStepTask,
    private readonly walk: Walk,
    private readonly best: Best,
    private readonly onLink?: (score: number) => void,
  ) {}

  visit(u: number): void {
    const { walk } = this;
    const { graph, tables } = this.task;
    const bound = boundOf(this.task, u);
    if (bound === 0 || bound * SLACK < this.threshold) return;
    this.u = u;
    if (this.failsBesideHubs()) return;
    walk.toMiddles(u, tables.first, tables.firstLeaf);
    const limit = firstOfDegree(graph.offsets, Math.ceil(this.leastDegree(this.threshold)) - 1);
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

  /** A first look, which takes the bounds of u's hubs in place of their long lists. Most nodes get no further. */
  private failsBesideHubs(): boolean {
    const { u, task, walk, threshold } = this;
    const degree = task.graph.offsets[u + 1] - task.graph.offsets[u];
    let hubs = 0;
    let granted = 0;
    while (hubs < degree && granted + boundThrough(task, u, hubs) < HUB_SHARE * threshold)
      granted += boundThrough(task, u, hubs++);
    if (hubs === 0) return false;
    walk.toMiddles(u, task.tables.first, task.tables.firstLeaf, hubs);
    const fails = this.leastDegree(threshold - granted) > degree;
    walk.forgetMiddles();
    return fails;
  }

  /** How many middle nodes it takes at least to reach a score. By Cauchy and Schwarz, k of them give at most √(k × the sum of all squares). */
  private leastDegree(score: number): number {
    const { u } = this;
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
    return most === 0 ? Number.POSITIVE_INFINITY : Math.max(score / most, (score * score) / squares) / SLACK;
  }
}
