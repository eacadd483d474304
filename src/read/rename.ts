// Gives the nodes at the two ends of a graph's edges other ids: with the name of their side in front, or without it.
import { leadingPart } from '../../workers/read/join.js';
import { type Range, type RunOptions, sharedCopy } from '../engine/index.js';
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

/** Turns round each edge whose source is on a side with the second of these names, or whose target is on one with the first. */
export function oriented(graph: GraphParts, names: string[] | undefined): GraphParts {
  if (!names || !sideNamesOf(graph)) return graph;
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
  const [plainId, turned] = [plainIdsOf(pairs), oriented(pairs, sideNamesOf(graph))];
  const { nodes, maps, origins } = await renamed(
    pairs,
    nodesAtEnds(turned),
    (node, end) => prefixes[end] + plainId(node),
    options,
  );
  const edges = { vertices: nodes.count, blocks: mapEnds(turned.edges.blocks, maps) };
  const sided = { ...pairs, nodes: new Nodes(nodes.ids, true), edges, origins };
  return areAlien(sided, graph) ? pairs : sided;
}
