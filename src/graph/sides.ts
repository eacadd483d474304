// Graphs whose edges run between two sides, such as users and items.
import { type Blocks, sharedInts } from '../engine/index.js';
import type { GraphParts, Loaded } from './parts.js';

/** The names that stand before the ids of the sources and of the targets, if the graph was read as two sides. */
export function sideNamesOf({ stats }: Loaded): string[] | undefined {
  const names = stats.columns?.joins.flatMap(({ prefix }) => prefix ?? []) ?? [];
  return names.length > 1 ? names.slice(0, 2) : undefined;
}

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
