// The metric l3 (Kovács et al. 2019): the sum over the paths u–a–b–v of a power of the degree of each of a, b and v.
import { Best, type LinkRows } from '../best.js';
import { mayGet } from '../items.js';
import { adjacent } from '../lists.js';
import type { CandidateSearch, LinkMethod, PairScorer } from '../method.js';
import type { ThreeStepTask } from './tables.js';
import { boundOf, TopWalks } from './top.js';
import { type EndTaker, Walk } from './walk.js';

class NodeWalks implements CandidateSearch, EndTaker {
  private readonly best = new Best(0);
  private asked = 0;

  constructor(
    private readonly task: ThreeStepTask,
    private readonly walk: Walk,
  ) {}

  get threshold(): number {
    return this.best.threshold;
  }

  find(u: number, wanted: number, rows: LinkRows, at: number): number {
    const { walk, best } = this;
    const { graph, tables } = this.task;
    best.capacity = wanted;
    this.asked = graph.nodes[u];
    walk.toMiddles(u, tables.first, tables.firstLeaf);
    walk.toEnds(u, tables.second, tables.last, graph.nodes.length, this);
    walk.forgetMiddles();
    return best.drain(rows, at);
  }

  offer(v: number, score: number): void {
    const node = this.task.graph.nodes[v];
    if (this.best.accepts(score, 0, node) && mayGet(this.task, this.asked, node)) this.best.add(score, 0, node);
  }
}

/** A search in a list takes about as long as so many steps of a walk. */
const LOOKUP_STEPS = 8;

/** Starts at the end whose neighbours have the shorter lists. The pairs of a hub share one walk, and those beside it need none. */
class PairWalks implements PairScorer {
  private start = -1;
  private weights: Float64Array | undefined;

  constructor(
    private readonly task: ThreeStepTask,
    private readonly walk: Walk,
  ) {}

  scoreOf(u: number, v: number): number {
    const { first, second, last, paths } = this.task.tables;
    const isForward = paths[u] < paths[v] || (paths[u] === paths[v] && u < v);
    return (isForward ? this.sum(u, first, v, second) : this.sum(v, second, u, first)) * last[v];
  }

  end(): void {
    this.walk.forgetMiddles();
  }

  private sum(start: number, near: Float64Array, end: number, far: Float64Array): number {
    const { walk } = this;
    const { graph } = this.task;
    const { offsets, neighbors } = graph;
    const degree = (rank: number): number => offsets[rank + 1] - offsets[rank];
    if (start === this.start && near === this.weights) return walk.sumAt(end, far);
    if (degree(start) > 0 && LOOKUP_STEPS * degree(start) * degree(end) < degree(neighbors[offsets[start]])) {
      let sum = 0;
      for (let at = offsets[end]; at < offsets[end + 1]; at++) {
        let middle = 0;
        for (let own = offsets[start]; own < offsets[start + 1]; own++)
          if (adjacent(graph, neighbors[at], neighbors[own])) middle += near[neighbors[own]];
        sum += middle * far[neighbors[at]];
      }
      return sum;
    }
    walk.forgetMiddles();
    walk.toMiddles(start, near, graph.nodes.length);
    this.start = start;
    this.weights = near;
    return walk.sumAt(end, far);
  }
}

export function threeSteps(task: ThreeStepTask): LinkMethod {
  const { graph, tables } = task;
  return {
    favorsSparse: false,
    pairSearch: (workspace, best, onLink) => new TopWalks(task, new Walk(graph, workspace), best, onLink),
    candidateSearch: (workspace) => new NodeWalks(task, new Walk(graph, workspace)),
    pairScorer: (workspace) => new PairWalks(task, new Walk(graph, workspace)),
    pathsBeyond: (neighbor) => tables.paths[neighbor],
    stepsBeyond: (neighbor) => 1 + tables.paths[neighbor],
    boundOf: (u) => boundOf(task, u),
  };
}
