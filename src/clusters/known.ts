// Clusters that are known from elsewhere: a truth, or an earlier result. They are records with one attribute.
import { DOUBTFUL_MARKS, MISSING_MARKS, WORD_MARKS } from '../../workers/assembly/constants.js';
import { quotation } from '../../workers/read/quotation.js';
import { inputError, type RunOptions, sharedInts, usageError } from '../engine/index.js';
import {
  type Attribute,
  firstConflict,
  type Id,
  type Loaded,
  Nodes,
  packIds,
  statsInMemory,
  translate,
} from '../graph/index.js';
import { loadIds } from '../read/arrays.js';
import { loadGraph } from '../read/edges.js';
import { planAfter, type ReadPlan } from '../read/plan.js';
import type { ClusterPlan } from './plan.js';

export interface KnownClusters extends Pick<Loaded, 'stats'> {
  /** The file, or the option that has given a map. */
  name: string;
  records: Nodes;
  /** The cluster of each record, if it has one. The distinct values are the names. */
  clusters: Attribute;
  /** For each record, the node of the graph that has its id, or -1. */
  nodes: Int32Array;
  /** How many records have a cluster, and how many of those the graph has. */
  count: number;
  present: number;
}

export const quotedId = (id: Id): string => quotation(String(id));

type Records = Loaded & { attributes: Attribute[] };

/** The attribute of `count` nodes, in which each of some `nodes` has one of the `given` values. Others than 0 to `count` are passed over. */
export async function attributeFrom(
  name: string,
  count: number,
  nodes: ArrayLike<number>,
  given: Id[],
  plan: ReadPlan,
): Promise<Attribute> {
  const { nodes: distinct, places } = await loadIds(given, plan);
  const values = sharedInts(count);
  const repeats: number[] = [];
  for (const [i, place] of places.entries()) {
    if (values[nodes[i]] > 0) repeats.push(nodes[i], place + 1);
    else values[nodes[i]] = place + 1;
  }
  return { name, distinct, values, repeats };
}

async function recordsIn(given: ReadonlyMap<Id, Id>, option: string, plan: ReadPlan): Promise<Records> {
  const rows = [...given].filter(([, cluster]) => (cluster ?? '') !== '');
  if (!rows.flat().every((id) => typeof id === 'string' || typeof id === 'bigint' || Number.isSafeInteger(id)))
    throw usageError(`The Map of ${option} must have strings or integers as its ids and clusters.`);
  const [ids, names] = [0, 1].map((end) => rows.map((row) => (plan.ids === 'text' ? String(row[end]) : row[end])));
  const { nodes, places } = await loadIds(ids, plan);
  return {
    nodes,
    attributes: [await attributeFrom(option, nodes.count, places, names, plan)],
    stats: statsInMemory(0),
  };
}

/** `option` is the name of the option that has given them. */
export async function readKnownClusters(
  given: string | ReadonlyMap<Id, Id>,
  option: string,
  graph: Loaded,
  { reading, clusterColumn }: ClusterPlan,
): Promise<KnownClusters> {
  const isEarlier = option === 'previous';
  const clusterNames = isEarlier ? [reading.annotate ?? []].flat() : [];
  const markedIds = [...MISSING_MARKS, ...DOUBTFUL_MARKS, ...WORD_MARKS].filter(
    (mark) => graph.nodes.nodeOf(mark) >= 0,
  );
  const plan = { ...planAfter(reading, graph, 1), clusterNames, clusterColumn, isEarlier, markedIds, missingOk: true };
  const name = typeof given === 'string' ? given : option;
  const {
    nodes: records,
    attributes = [],
    stats,
  } = await (typeof given === 'string' ? loadGraph([given], plan) : recordsIn(given, option, plan));
  // A folder may have no file.
  const [clusters = { name, distinct: new Nodes(packIds('integer', []).ids), values: sharedInts(0), repeats: [] }] =
    attributes;
  const conflict = firstConflict(clusters);
  if (conflict)
    throw inputError(name, `has the id ${quotedId(records.idOf(conflict.node))} twice, in different clusters.`);
  return inGraph(name, { nodes: records, stats }, clusters, graph, plan);
}

export async function inGraph(
  name: string,
  { nodes: records, stats }: Loaded,
  clusters: Attribute,
  graph: Loaded,
  run: RunOptions,
): Promise<KnownClusters> {
  const { known: nodes } = await translate(records, graph.nodes, run);
  let count = 0;
  let present = 0;
  for (let record = 0; record < nodes.length; record++) {
    count += +(clusters.values[record] > 0);
    present += +(clusters.values[record] > 0 && nodes[record] >= 0);
  }
  return { name, records, clusters, nodes, count, present, stats };
}

/** Helps to see why none of the ids is in the graph. */
export function idsCompared({ records, clusters }: KnownClusters, { nodes }: Loaded): string {
  const first = clusters.values.findIndex(Boolean);
  const own = first < 0 ? 'It has none' : `Its ids are like ${quotedId(records.idOf(first))}`;
  return nodes.count > 0 ? `${own}, and those of the graph are like ${quotedId(nodes.idOf(0))}.` : `${own}.`;
}
