// The shortest chain between two nodes and, of several, that with the smallest nodes from the start on.
//
// A breadth-first search goes from each end, the smaller one first, until they meet. That from the goal then goes on
// to the start, through those nodes alone that lie on a shortest chain. From there, each step is to the smallest
// neighbour that is nearer to the goal.
import { type EdgeLists, type EdgeVisitor, edgeVisitor } from '../graph/edge-lists.js';

export interface ChainTask {
  lists: EdgeLists;
  /** The start and the goal. */
  ends: number[];
  /** Weaker edges do not count. */
  least: number;
  /** The vertices from this number on are shared values. A step through one leads to a node. */
  nodes: number;
}

export interface Chain {
  nodes: number[];
  /** For each step, the shared value that it goes through, or else the strength of its best edge. */
  through: number[];
}

class BreadthFirst {
  /** One more than the distance of each vertex, or 0. */
  readonly levels: Int32Array;
  level = 1;
  private readonly queue: Int32Array;
  private start = 0;
  private end = 1;

  constructor(
    private readonly forEdges: EdgeVisitor,
    vertices: number,
    origin: number,
  ) {
    this.levels = new Int32Array(vertices);
    this.queue = new Int32Array(vertices);
    this.levels[origin] = 1;
    this.queue[0] = origin;
  }

  /** The number of vertices on the last level. */
  get width(): number {
    return this.end - this.start;
  }

  /** Adds a level, of the vertices that `admits` takes. */
  spread(admits: (vertex: number) => boolean): void {
    const { levels, queue, end } = this;
    this.level++;
    const reach = (other: number): void => {
      if (levels[other] !== 0 || !admits(other)) return;
      levels[other] = this.level;
      queue[this.end++] = other;
    };
    while (this.start < end) this.forEdges(queue[this.start++], reach);
  }
}

/** The levels from the goal, for all vertices on shortest chains at least. */
function levelsFromGoal({ lists, ends }: ChainTask, forEdges: EdgeVisitor): Int32Array | undefined {
  const [forth, back] = ends.map((end) => new BreadthFirst(forEdges, lists.vertices, end));
  for (let haveMet = false; !haveMet; ) {
    const [own, other] = forth.width < back.width ? [forth, back] : [back, forth];
    if (own.width === 0) return undefined;
    own.spread((vertex) => {
      haveMet ||= other.levels[vertex] !== 0;
      return true;
    });
  }
  for (let level = forth.level - 1; level > 0; level--) back.spread((vertex) => forth.levels[vertex] === level);
  return back.levels;
}

/** Gives nothing if there is no chain. The ends differ. */
export function chain(task: ChainTask): Chain | undefined {
  const forAllEdges = edgeVisitor(task.lists);
  const forEdges: EdgeVisitor = (vertex, visit) =>
    forAllEdges(vertex, (other, strength) => strength >= task.least && visit(other, strength));
  const levels = levelsFromGoal(task, forEdges);
  if (!levels) return undefined;
  const found: Chain = { nodes: [task.ends[0]], through: [] };
  // A record may have the same value in many rows.
  const walked = new Set<number>();
  for (let at = task.ends[0]; levels[at] > 1; ) {
    let best = { node: Number.POSITIVE_INFINITY, through: 0 };
    forEdges(at, (other, strength) => {
      if (levels[other] !== levels[at] - 1) return;
      if (other < task.nodes) {
        if (other < best.node || (other === best.node && strength > best.through))
          best = { node: other, through: strength };
        return;
      }
      if (walked.has(other)) return;
      walked.add(other);
      forEdges(other, (node) => {
        if (levels[node] !== levels[at] - 2) return;
        if (node < best.node || (node === best.node && other < best.through)) best = { node, through: other };
      });
    });
    found.nodes.push(best.node);
    found.through.push(best.through);
    at = best.node;
  }
  return found;
}
