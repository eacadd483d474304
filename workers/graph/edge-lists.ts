// Neighbour lists that know their edges. Edge e has the ends 2e and 2e + 1, and the list of a vertex holds its own ends.
// The neighbour and the weight are looked up in the edge list, so a search pays only for the edges that it visits.
import { type Blocks, copyBytes, firstWhere } from '../engine/index.js';
import { gather, type Partition, partitionOf } from '../engine/shuffle.js';

export interface EdgeLists extends Pick<Partition, 'bits' | 'slots'> {
  vertices: number;
  /** For each partition of the shuffle, the lists of its vertices, one after the other. */
  ends: Int32Array[];
  /** For each partition in turn, where the list of each slot starts in it, and then where the last one ends. */
  starts: Int32Array;
  blocks: Blocks;
  /** A weight times the sign is the strength of its edge. */
  weights?: Float64Array[];
  sign: number;
}

/** Turns a partition of (vertex, end) pairs into lists, in its own place. */
export function groupEnds({ partition, starts }: { partition: Partition; starts: Int32Array }): void {
  const { pairs, count, index, slots } = partition;
  const groups = gather(partition);
  copyBytes(groups.values.subarray(0, count), pairs, 0);
  copyBytes(groups.starts.subarray(0, slots + 1), starts, 4 * index * (slots + 1));
}

/** The block of an end is looked up from that of the last multiple of 2 to this power. */
const STRIDE_BITS = 12;

/** Calls `visit` for each edge of a vertex. Without weights, every strength is 0. */
export type EdgeVisitor = (vertex: number, visit: (neighbor: number, strength: number) => void) => void;

export function edgeVisitor({ bits, slots, starts, ends, blocks, weights, sign }: EdgeLists): EdgeVisitor {
  const firsts = new Int32Array(blocks.length + 1);
  for (const [i, block] of blocks.entries()) firsts[i + 1] = firsts[i] + block.length;
  const blockAt = new Int32Array((firsts[blocks.length] >> STRIDE_BITS) + 1).map((_, stride) =>
    firstWhere(blocks.length, (block) => firsts[block + 1] > stride << STRIDE_BITS),
  );
  return (vertex, visit) => {
    const partition = partitionOf(vertex, bits);
    const list = ends[partition];
    const slot = partition * (slots + 1) + (vertex >> bits);
    for (let at = starts[slot]; at < starts[slot + 1]; at++) {
      let block = blockAt[list[at] >> STRIDE_BITS];
      while (firsts[block + 1] <= list[at]) block++;
      const end = list[at] - firsts[block];
      visit(blocks[block][end ^ 1], weights ? sign * weights[block][end >> 1] : 0);
    }
  };
}
