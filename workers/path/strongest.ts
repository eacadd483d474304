// The weakest edge of the strongest chain between two nodes.
//
// A search spreads from each end, in turns, along the edges that reach a common level. When one has nothing left,
// every way out of it is weaker, so the level falls to the best of those. The level at which they touch is the answer.
import FlatQueue from 'flatqueue';
import { totalLength } from '../engine/index.js';
import { type EdgeLists, edgeVisitor } from '../graph/edge-lists.js';

/** Gives nothing if there is no chain. The ends differ. */
export function weakestEdge({ lists, ends }: { lists: EdgeLists; ends: number[] }): number | undefined {
  const forEdges = edgeVisitor(lists);
  const owners = new Uint8Array(lists.vertices);
  const sides = ends.map((end, i) => {
    owners[end] = i + 1;
    const reached = new Int32Array(lists.vertices);
    reached[0] = end;
    return { owner: i + 1, reached, count: 1, done: 0, weaker: new FlatQueue(totalLength(lists.blocks) / 2 + 1) };
  });
  /** Returns whether the other side has the node. */
  const touches = (side: (typeof sides)[number], node: number): boolean => {
    if (owners[node] !== 0) return owners[node] !== side.owner;
    owners[node] = side.owner;
    side.reached[side.count++] = node;
    return false;
  };

  let level = Number.POSITIVE_INFINITY;
  for (let turn = 0; ; turn ^= 1) {
    const side = sides[turn];
    const { weaker } = side;
    if (side.done === side.count) {
      if (weaker.length === 0) return undefined;
      level = Math.min(level, -weaker.values[0]);
      if (touches(side, weaker.pop() as number)) return level;
      continue;
    }
    let haveMet = false;
    forEdges(side.reached[side.done++], (other, strength) => {
      if (strength >= level) haveMet ||= touches(side, other);
      else if (owners[other] !== side.owner) weaker.push(other, -strength);
    });
    if (haveMet) return level;
  }
}
