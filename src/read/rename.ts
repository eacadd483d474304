// Gives the nodes at the two ends of a graph's edges other ids: with the name of their side in front, or without it.
import { leadingPart } from '../../workers/read/join.js';
import type { RunOptions } from '../engine/index.js';
import { type GraphParts, type Id, mapEnds, Nodes, nodesAtEnds, sideNamesOf, translate } from '../graph/index.js';
import { loadArrays } from './arrays.js';

/** Gives the id of a node as its file has it. */
export function plainIdsOf(graph: GraphParts): (node: number) => Id {
  const { nodes } = graph;
  if (!sideNamesOf(graph)) return (node) => nodes.idOf(node);
  return (node) => {
    const id = String(nodes.idOf(node));
    return id.slice(id.indexOf(':') + 1);
  };
}

export interface Renamed {
  nodes: Nodes;
  /** For each list of old nodes, a map from those to the new. */
  maps: Int32Array[];
  /** The old node of each new one. */
  origins: Int32Array;
}

/** The nodes that some of a graph's become under new ids. */
export async function renamed(
  graph: GraphParts,
  lists: Int32Array[],
  idOf: (node: number, list: number) => Id,
  { threads, memory, signal }: RunOptions,
): Promise<Renamed> {
  // Read as self-loops, the ids come back as nodes in the order in which they were given.
  function* loops(): Generator<[Id, Id]> {
    for (const [list, nodes] of lists.entries()) {
      for (const node of nodes) {
        const id = idOf(node, list);
        yield [id, id];
      }
    }
  }
  const { nodes, edges } = await loadArrays(loops(), { threads, memory, signal });
  const origins = new Int32Array(nodes.count);
  let [block, at] = [0, 0];
  const maps = lists.map((old) => {
    const map = new Int32Array(graph.nodes.count);
    for (const node of old) {
      if (at === edges.blocks[block].length) [block, at] = [block + 1, 0];
      map[node] = edges.blocks[block][at];
      origins[map[node]] = node;
      at += 2;
    }
    return map;
  });
  return { nodes, maps, origins };
}

/** Whether there are pairs, and the graph has none of their ids. */
export const areAlien = ({ nodes }: GraphParts, graph: GraphParts): boolean =>
  nodes.count > 0 && translate(nodes, graph.nodes).unknown === nodes.count;

/** Pairs that go with a graph of two sides may lack the names of those, or have others. Then they get the graph's. */
export async function onSidesOf(
  graph: GraphParts,
  pairs: GraphParts,
  options: RunOptions,
): Promise<GraphParts & Partial<Pick<Renamed, 'origins'>>> {
  const prefixes = sideNamesOf(graph)?.map(leadingPart);
  if (!prefixes || !areAlien(pairs, graph)) return pairs;
  const plainId = plainIdsOf(pairs);
  const { nodes, maps, origins } = await renamed(
    pairs,
    nodesAtEnds(pairs),
    (node, end) => prefixes[end] + plainId(node),
    options,
  );
  const edges = { vertices: nodes.count, blocks: mapEnds(pairs.edges.blocks, maps) };
  const sided = { ...pairs, nodes: new Nodes(nodes.ids, true), edges, origins };
  return areAlien(sided, graph) ? pairs : sided;
}
