// Clusters that are known from elsewhere, in the nodes of the graph: a truth, or an earlier result.
import { quotation } from '../../workers/read/quotation.js';
import { inputError, Job, type RunOptions, usageError, workOf } from '../engine/index.js';
import { type GraphParts, type Id, idsAsText, Nodes, type ReadStats } from '../graph/index.js';
import { loadArrays } from '../read/arrays.js';
import { loadGraph } from '../read/index.js';
import { planAfter, type ReadPlan } from '../read/plan.js';

export interface KnownClusters {
  /** The file, or the option that has given a map. */
  name: string;
  /** The ids of its records and the names of its clusters, together. Here a node of these is called an item. */
  items: Nodes;
  /** For each item: that of its cluster's name, or -1 if it is no record. */
  clusters: Int32Array;
  /** For each item: the node of the graph that has this id, or -1. */
  nodes: Int32Array;
  /** The ids of the graph in the kind of the items and, if that is another, the place of each node among them. */
  graphIds: { ids: Nodes; places?: Int32Array };
  /** Its records, and how many of them the graph has. */
  records: number;
  present: number;
  /** A record that has several rows with one cluster. */
  repeated?: Id;
  stats: ReadStats;
}

export const quotedId = (id: Id): string => quotation(String(id));

function pairsIn(given: ReadonlyMap<Id, Id>, option: string, graph: GraphParts, run: RunOptions): Promise<GraphParts> {
  const rows = [...given].filter(([, cluster]) => (cluster ?? '') !== '');
  if (!rows.flat().every((id) => typeof id === 'string' || typeof id === 'bigint' || Number.isSafeInteger(id)))
    throw usageError(`The Map of ${option} must have strings or integers as its ids and clusters.`);
  const asText = graph.nodes.ids.kind === 'text';
  return loadArrays(asText ? rows.map(([id, cluster]): [Id, Id] => [String(id), String(cluster)]) : rows, run);
}

/** Beside names that are text, an id such as `1e+05` has stayed as it is spelled. `found` has places in `places`. */
function findRespelled(items: Nodes, graph: Nodes, found: Int32Array, places: Int32Array): void {
  const [first, last] = [items.startingWith('+').from, items.startingWith('9').to];
  for (let item = first; item < last; item++)
    if (found[item] < 0) found[item] = places[graph.nodeOf(items.idOf(item))] ?? -1;
}

/** `option` is the name of the option that has given them. */
export async function readKnownClusters(
  given: string | ReadonlyMap<Id, Id>,
  option: string,
  graph: GraphParts,
  { reading, run }: { reading: ReadPlan; run: RunOptions },
): Promise<KnownClusters> {
  const clusterNames = [
    option === 'previous' ? (reading.annotate ?? []) : [],
    'cluster',
    'component',
    'cluster_id',
  ].flat();
  const plan = { ...planAfter(reading, graph, 'nodes'), clusterNames, missingOk: true, held: graph };
  const other = typeof given === 'string' ? await loadGraph([given], plan) : await pairsIn(given, option, graph, run);
  const [name, items] = [typeof given === 'string' ? given : option, other.nodes];
  const work = workOf({ graphItems: items.count + graph.nodes.count });
  return Job.run({ ...run, held: [graph, other] }, work, async (job) => {
    const asText =
      items.count > 0 && items.ids.kind !== graph.nodes.ids.kind && (await idsAsText(job, graph.nodes.ids));
    const graphIds = asText ? { ids: new Nodes(asText.ids), places: asText.nodes } : { ids: graph.nodes };
    job.memory.require(8 * items.count, `Finding the records of ${name}`);
    const [clusters, nodes] = [job.memory.ints(items.count), job.memory.ints(items.count)];
    await job.overRanges('match.matchIds', items.count, { sought: items.ids, graph: graphIds.ids.ids, known: nodes });
    if (asText && other.stats.hasRespelled) findRespelled(items, graph.nodes, nodes, asText.nodes);
    const { blocks } = other.edges;
    const { differing, repeated, ...counts } = await job.task('known.index', {
      blocks,
      clusters,
      nodes,
      places: graphIds.places,
    });
    if (differing !== undefined)
      throw inputError(name, `has the id ${quotedId(items.idOf(differing))} twice, in different clusters.`);
    const repeatedId = repeated === undefined ? undefined : items.idOf(repeated);
    return { name, items, clusters, nodes, graphIds, ...counts, repeated: repeatedId, stats: other.stats };
  });
}

/** Helps to see why none of the ids is in the graph. */
export function idsCompared({ items, clusters }: KnownClusters, graph: GraphParts): string {
  const first = clusters.findIndex((cluster) => cluster >= 0);
  const own = first < 0 ? 'It has none' : `Its ids are like ${quotedId(items.idOf(first))}`;
  return graph.nodes.count > 0
    ? `${own}, and those of the graph are like ${quotedId(graph.nodes.idOf(0))}.`
    : `${own}.`;
}
