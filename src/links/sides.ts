// The graph in which links are searched. To recommend, its sources and targets are two sides, each with ids of its own.
import { integerSpelledBy } from '../../workers/graph/ids/spelling.js';
import { CcfError, type RunOptions, sharedBytes, sharedInts, totalLength, usageError } from '../engine/index.js';
import { type EdgeList, type GraphParts, type Id, mapEnds, type Nodes, nodesAtEnds, oriented } from '../graph/index.js';
import { type Translation, translate, unknownNotice } from '../graph/translation.js';
import { onSidesOf, plainIdOf, renamed } from '../read/pairs.js';

export interface Side {
  nodes: Nodes;
  /** Node n of the side is the vertex `first + n`. */
  first: number;
  /** For each of its nodes, the one that the graph was read with. Absent if that is the same. */
  origins?: Int32Array;
}

export interface SidedGraph {
  edges: EdgeList;
  /** One side that has all vertices, or those of the sources and of the targets. */
  sides: Side[];
  /** Pairs that are no edges, and are never suggested: the items that users have rated below the limit. */
  seen?: EdgeList;
  /** Marks the items that may be suggested, unless all may. */
  allowed?: Uint8Array;
}

export const oneSide = ({ nodes, edges, origins }: GraphParts & Pick<Side, 'origins'>): SidedGraph => ({
  edges,
  sides: [{ nodes, first: 0, origins }],
});

/** A side for which `mayBeIntegers` holds has integer ids if all of its own are one, in its usual spelling. */
async function twoSides(graph: GraphParts, mayBeIntegers: boolean[], options: RunOptions): Promise<SidedGraph> {
  const plainId = (node: number): Id => plainIdOf(graph.nodes, node);
  const integerId = (node: number): Id | undefined => {
    const text = String(plainId(node));
    const integer = integerSpelledBy(text);
    return String(integer) === text ? integer : undefined;
  };
  const sides = [] as Side[];
  const maps = [] as Int32Array[];
  let vertices = 0;
  for (const [end, old] of nodesAtEnds(graph).entries()) {
    const areIntegers = mayBeIntegers[end] && old.every((node) => integerId(node) !== undefined);
    const own = await renamed(graph.nodes, [old], areIntegers ? (node) => integerId(node) as Id : plainId, options);
    const [map] = own.maps;
    for (const node of old) map[node] += vertices;
    sides.push({ nodes: own.nodes, first: vertices, origins: own.origins });
    maps.push(map);
    vertices += own.nodes.count;
  }
  const leftOut =
    graph.leftOut && oriented({ ...graph, edges: { vertices, blocks: graph.leftOut } }, graph.nodes.sides);
  // A pair with an end that has no edge becomes a self-loop.
  const seen = mapEnds(leftOut?.edges.blocks ?? [], maps);
  for (const pairs of seen)
    for (let i = 0; i < pairs.length; i += 2) if ((pairs[i] | pairs[i + 1]) < 0) pairs.fill(0, i, i + 2);
  const edges = { vertices, blocks: mapEnds(graph.edges.blocks, maps) };
  return { edges, sides, seen: totalLength(seen) > 0 && vertices > 0 ? { vertices, blocks: seen } : undefined };
}

const parted = new WeakMap<EdgeList, SidedGraph>();

type SideOptions = RunOptions & { recommend: boolean };

/** The two sides of a graph are parted once. */
export async function sidedGraph(graph: GraphParts, options: SideOptions): Promise<SidedGraph> {
  if (!options.recommend) return oneSide(graph);
  if (!graph.leftOut && graph.stats.belowWeight + (graph.stats.aboveWeight ?? 0) > 0)
    throw usageError(
      'To recommend under a limit, give readGraph recommend: true too, so that it keeps what users have seen.',
    );
  const werePrefixed = graph.nodes.sides !== undefined && !graph.stats.idsAreSaidText;
  const sided =
    parted.get(graph.edges) ??
    (await twoSides(oriented(graph, graph.nodes.sides), [werePrefixed, werePrefixed], options));
  // Another call may have been quicker.
  if (!parted.has(graph.edges)) parted.set(graph.edges, sided);
  return parted.get(graph.edges) ?? sided;
}

/** The vertices of a side that have these ids, and the ids that it lacks. Both are distinct, and the vertices ascend. */
export function verticesWith(ids: readonly Id[], { nodes, first }: Side): { vertices: Int32Array; unknown: string[] } {
  const found = Int32Array.from(ids, (id) => nodes.nodeOf(id));
  const unknown = [...new Set(ids.filter((_, i) => found[i] < 0).map(String))];
  const known = found.sort().filter((node, i) => node >= 0 && node !== found[i - 1]);
  return { vertices: known.map((node) => first + node), unknown };
}

/** Marks the items with these ids, if any are given, and adds a notice of the other ids to the `notices`. */
export function allowedIn(
  { edges, sides }: SidedGraph,
  ids: Id[] | undefined,
  notices: string[],
): SidedGraph['allowed'] {
  if (!ids) return undefined;
  const { vertices, unknown } = verticesWith(ids, sides[1]);
  const place = 'among the items that have an edge';
  const lacking = unknownNotice('of --candidates', unknown.length, unknown, 'Nobody gets those.', place);
  if (vertices.length === 0)
    throw new CcfError('input', `No item can be suggested: ${lacking[0] ?? '--candidates has no ids.'}`);
  notices.push(...lacking);
  const allowed = sharedBytes(edges.vertices);
  for (const vertex of vertices) allowed[vertex] = 1;
  return allowed;
}

/** Pairs that go with a graph, and for each of their vertices that of the graph, or -1. */
export type SidedPairs = SidedGraph & Translation;

export async function sidedPairs(
  graph: GraphParts,
  { sides }: SidedGraph,
  pairs: GraphParts,
  options: SideOptions,
): Promise<SidedPairs> {
  const own = options.recommend
    ? await twoSides(
        oriented(pairs, graph.nodes.sides),
        sides.map(({ nodes }) => nodes.ids.kind === 'integer'),
        options,
      )
    : oneSide(await onSidesOf(graph, pairs, options));
  const all: Translation = { known: sharedInts(own.edges.vertices), unknown: 0, examples: [] };
  for (const [i, { nodes, first }] of own.sides.entries()) {
    const { known, unknown, examples } = await translate(nodes, sides[i].nodes, options);
    for (let node = 0; node < known.length; node++)
      all.known[first + node] = known[node] < 0 ? -1 : sides[i].first + known[node];
    all.unknown += unknown;
    all.examples.push(...examples.filter((id) => !all.examples.includes(id)));
  }
  return { ...own, ...all };
}
