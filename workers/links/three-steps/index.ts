// The metric l3 (Kovács et al. 2019): the sum over the paths u–a–b–v of a power of the degree of each of a, b and v.
import { Best, type LinkRows } from '../best.js';
import { adjacent, firstOfDegree } from '../lists.js';
import type { CandidateSearch, LinkMethod } from '../method.js';
import type { ThreeStepTask } from './tables.js';
import { boundOf, TopWalks } from './top.js';
import { type EndTaker, Walk } from './walk.js';

class NodeWalks implements CandidateSearch, EndTaker {
  private readonly best = new Best(0);
  /** A node with one neighbour is in the middle of no path to a candidate. */
  private readonly firstLeaf: number;
  private asked = 0;

  constructor(
    private readonly task: ThreeStepTask,
    private readonly walk: Walk,
  ) {
    this.firstLeaf = firstOfDegree(task.graph.offsets, 1);
  }

  get threshold(): number {
    return this.best.threshold;
  }

  find(u: number, wanted: number, rows: LinkRows, at: number): number {
    const { walk, best } = this;
    const { graph, tables } = this.task;
    best.capacity = wanted;
    this.asked = graph.nodes[u];
    walk.toMiddles(u, tables.first, this.firstLeaf);
    walk.toEnds(u, tables.second, tables.last, graph.nodes.length, this);
    walk.forgetMiddles();
    return best.drain(rows, at);
  }

  offer(v: number, score: number): void {
    const { graph, barred } = this.task;
    const node = graph.nodes[v];
    if (
      this.best.accepts(score, 0, node) &&
      !(barred && adjacent(barred, barred.ranks[this.asked], barred.ranks[node]))
    )
      this.best.add(score, 0, node);
  }
}

/** Walks from the end whose neighbours have the shorter lists. */
function scoreOf({ graph, tables }: ThreeStepTask, walk: Walk, u: number, v: number): number {
  const { first, second, last, paths } = tables;
  const isForward = paths[u] < paths[v] || (paths[u] === paths[v] && u < v);
  walk.toMiddles(isForward ? u : v, isForward ? first : second, graph.nodes.length);
  const sum = isForward ? walk.sumAt(v, second) : walk.sumAt(u, first);
  walk.forgetMiddles();
  return sum * last[v];
}

export function threeSteps(task: ThreeStepTask): LinkMethod {
  const { graph, tables } = task;
  return {
    favorsSparse: false,
    pairSearch: (workspace, best, onLink) => new TopWalks(task, new Walk(graph, workspace), best, onLink),
    candidateSearch: (workspace) => new NodeWalks(task, new Walk(graph, workspace)),
    pairScorer(workspace) {
      const walk = new Walk(graph, workspace);
      return (u, v) => scoreOf(task, walk, u, v);
    },
    pathsBeyond: (neighbor) => tables.paths[neighbor],
    stepsBeyond: (neighbor) => 1 + tables.paths[neighbor],
    boundOf: (u) => boundOf(task, u),
  };
}
