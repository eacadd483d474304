// Graphs whose edges run between two sides, such as users and items.
import { leadingPart } from '../../workers/graph/ids/parts.js';
import { type Blocks, type Range, sharedCopy, sharedInts } from '../engine/index.js';
import type { GraphParts } from './parts.js';

/** The nodes that are the source of an edge, and those that are a target, each in ascending order. */
export function nodesAtEnds({ nodes, edges }: GraphParts): Int32Array[] {
  const ends = new Uint8Array(nodes.count);
  for (const block of edges.blocks) for (let i = 0; i < block.length; i++) ends[block[i]] |= 1 << (i & 1);
  return [1, 2].map((end) => {
    const found = new Int32Array(ends.reduce((count, own) => count + Math.sign(own & end), 0));
    for (let node = 0, length = 0; node < ends.length; node++) if (ends[node] & end) found[length++] = node;
    return found;
  });
}

/** A copy of some edges, with the sources looked up in one array and the targets in another. */
export const mapEnds = (blocks: Blocks, maps: Int32Array[]): Int32Array[] =>
  blocks.map((block) => {
    const mapped = sharedInts(block.length);
    for (let i = 0; i < block.length; i++) mapped[i] = maps[i & 1][block[i]];
    return mapped;
  });

/** In a graph of two sides, turns round each edge that runs from the side with the second of these names, or to the first. */
export function oriented(graph: GraphParts, names: string[] | undefined): GraphParts {
  if (!names || !graph.nodes.sides) return graph;
  const [first, second] = names.map((name) => graph.nodes.startingWith(leadingPart(name)));
  const isIn = ({ from, to }: Range, node: number): boolean => node >= from && node < to;
  const blocks = graph.edges.blocks.map((block) => {
    let turned: Int32Array | undefined;
    for (let i = 0; i < block.length; i += 2) {
      if (!isIn(second, block[i]) && !isIn(first, block[i + 1])) continue;
      turned ??= sharedCopy(block);
      [turned[i], turned[i + 1]] = [block[i + 1], block[i]];
    }
    return turned ?? block;
  });
  return { ...graph, edges: { ...graph.edges, blocks } };
}
