// Reads a file of pairs that goes with a graph, whose ids may have sides or parts.

import { statSync } from 'node:fs';
import { extname } from 'node:path';
import { leadingPart } from '../../workers/graph/ids/parts.js';
import { CcfError, inputError, Job, type RunOptions } from '../engine/index.js';
import {
  type GraphParts,
  type Id,
  type Loaded,
  mapEnds,
  Nodes,
  nodesAtEnds,
  oriented,
  translate,
  withinLimits,
  workOn,
} from '../graph/index.js';
import { loadIds } from './arrays.js';
import { heldTables } from './bytes/inputs.js';
import { loadGraph } from './edges.js';
import type { ColumnRef } from './options.js';
import { directionOf, planAfter, type ReadPlan } from './plan.js';

export function canReadTwice(path: string): boolean {
  const found = path === '-' ? undefined : statSync(path, { throwIfNoEntry: false });
  return Boolean(heldTables.has(path) || found?.isFile() || found?.isDirectory());
}

/** Whether there are pairs, and the graph has none of their ids. */
const shareNoId = async ({ nodes }: GraphParts, graph: Loaded, run: RunOptions): Promise<boolean> =>
  nodes.count > 0 && (await translate(nodes, graph.nodes, run)).unknown === nodes.count;

/** The flags of the edges that may describe the pairs too. Single columns that have names are found by those instead. */
function layoutFlags({ stats }: Loaded, path: string, reading: ReadPlan): Partial<ReadPlan> | undefined {
  const { source, target, inputFormat } = reading;
  if (inputFormat === 'adjacency' && extname(path) === extname(stats.files[0].name)) return { inputFormat };
  const areNamed = stats.columns?.joins.every(({ prefix, names }) => prefix !== undefined && names.length === 1);
  return areNamed || (source ?? target) === undefined ? undefined : { source, target };
}

/**
 * Ids of several parts, and those of two sides, may be given whole, or else as the edges have them. Unless they
 * `mayBeWhole`, only the latter is tried. The pairs have weights if the file has verdicts, or else the column `weight`.
 */
export async function loadPairsOf(
  graph: Loaded,
  path: string,
  reading: ReadPlan,
  mayBeWhole = true,
  weight?: ColumnRef,
): Promise<GraphParts> {
  const whole: ReadPlan = {
    ...planAfter(reading, graph, 2),
    weightIfAny: 'verdict',
    weight,
    direction: directionOf({}),
  };
  if (!graph.nodes.areJoined) return loadGraph([path], whole);
  const { bipartite, ids } = reading;
  const flags = layoutFlags(graph, path, reading);
  const inParts = { ...whole, bipartite, ids };
  const plans = [mayBeWhole && whole, flags && { ...inParts, ...flags }, bipartite && inParts].filter((plan) => !!plan);
  const outcomes: (GraphParts | CcfError)[] = [];
  for (const plan of plans) {
    try {
      const pairs = await loadGraph([path], plan);
      if (pairs.nodes.sides || !(await shareNoId(pairs, graph, plan))) return pairs;
      outcomes.push(pairs);
    } catch (error) {
      // The file may lack those columns.
      if (!(error instanceof CcfError && error.code === 'input' && canReadTwice(path))) throw error;
      outcomes.push(error);
    }
    if (canReadTwice(path)) continue;
    if (!flags || !bipartite) break;
    const fault = 'has ids without their prefixes, and a pipe cannot be read again as the edges were.';
    throw inputError(path, `${fault} Give it as a file.`);
  }
  if (outcomes[0] instanceof CcfError) throw outcomes[0];
  return outcomes[0];
}

/** Of pairs with verdicts, those that are matches or those that are none. Of other pairs, all. */
export function withVerdict(pairs: GraphParts, isMatch: boolean, run: RunOptions): Promise<GraphParts> | GraphParts {
  if (!pairs.stats.hasVerdicts) return pairs;
  const [least, most] = isMatch ? [0.5, 1] : [-1, 0.5 - Number.EPSILON];
  return Job.run({ ...run, held: pairs }, workOn(pairs), (job) => withinLimits(job, pairs, least, most));
}

/** The id of a node as its file has it: without the name of its side. */
export function plainIdOf(nodes: Nodes, node: number): Id {
  const id = nodes.idOf(node);
  return nodes.sides ? String(id).slice(String(id).indexOf(':') + 1) : id;
}

/**
 * Gives some lists of nodes new ids. Each of the `maps` leads from the nodes of one list to the new ones, and the
 * `origins` lead back.
 */
export async function renamed(
  old: Nodes,
  lists: Int32Array[],
  idOf: (node: number, list: number) => Id,
  run: RunOptions,
): Promise<{ nodes: Nodes; maps: Int32Array[]; origins: Int32Array }> {
  function* ids(): Generator<Id> {
    for (const [list, nodes] of lists.entries()) for (const node of nodes) yield idOf(node, list);
  }
  const { nodes, places } = await loadIds(ids(), run);
  const origins = new Int32Array(nodes.count);
  let next = 0;
  const maps = lists.map((list) => {
    const map = new Int32Array(old.count).fill(-1);
    for (const node of list) {
      map[node] = places[next++];
      origins[map[node]] = node;
    }
    return map;
  });
  return { nodes, maps, origins };
}

/** Pairs that go with a graph of two sides may lack the names of those, or have others. Then they get the graph's. */
export async function onSidesOf(
  graph: Loaded,
  pairs: GraphParts,
  run: RunOptions,
): Promise<GraphParts & { origins?: Int32Array }> {
  const { sides } = graph.nodes;
  if (!sides || !(await shareNoId(pairs, graph, run))) return pairs;
  const turned = oriented(pairs, sides);
  const idOf = (node: number, end: number): Id => leadingPart(sides[end]) + plainIdOf(pairs.nodes, node);
  const { nodes, maps, origins } = await renamed(pairs.nodes, nodesAtEnds(turned), idOf, run);
  const edges = { ...turned.edges, vertices: nodes.count, blocks: mapEnds(turned.edges.blocks, maps) };
  const sided = { ...pairs, nodes: new Nodes(nodes.ids, true, sides), edges, origins };
  return (await shareNoId(sided, graph, run)) ? pairs : sided;
}
