// What clustering takes beside the edges, in the nodes of the graph: pairs to keep apart, attributes, and a truth.
import { quotation } from '../../workers/read/quotation.js';
import { counted, inputError, sharedCopy, sharedInts, totalLength, usageError } from '../engine/index.js';
import { type Attribute, attributeOf, type GraphParts, type Id, translate, unknownNotice } from '../graph/index.js';
import { checkExists } from '../read/bytes/folders.js';
import { checkStandardInput, loadGraph } from '../read/index.js';
import { attributeCount, planAfter } from '../read/plan.js';
import { CLUSTER_COST } from './kruskal.js';
import { type ClusterPlan, isColumn, type RecordValues } from './plan.js';

export interface Truth {
  /** The true cluster of each node, from 1, or 0; and those of its records that are no nodes. */
  values: Int32Array;
  outside: Int32Array;
  clusters: number;
}

export interface ClusterInputs {
  /** Pairs of different nodes. */
  never?: Int32Array;
  /** With the name of each, for messages. */
  agree: (Attribute & { name: string })[];
  prefer?: Attribute;
  truth?: Truth;
  notices: string[];
}

type Plan = ClusterPlan<GraphParts>;

export const quotedId = (id: Id): string => quotation(String(id));

/** Reads the edges and the records. The files that are read later must be there already. */
export async function loadForClusters(paths: readonly string[], { reading, never, truth }: Plan): Promise<GraphParts> {
  if (attributeCount(reading) > 0 && reading.nodes.length === 0 && reading.keys === undefined)
    throw usageError(
      `--${reading.agree?.length ? 'agree' : 'prefer'} needs the records. Give their table with --nodes.`,
    );
  const later = [never, truth].filter((path) => typeof path === 'string');
  checkStandardInput([...paths, ...reading.nodes, ...later]);
  for (const path of later) await checkExists(path);
  return loadGraph(paths, reading, CLUSTER_COST);
}

function neverPairs(graph: GraphParts, other: GraphParts, notices: string[]): Int32Array {
  const { known, unknown, examples } = translate(other.nodes, graph.nodes);
  notices.push(...unknownNotice('of --never', unknown, examples, 'Their pairs keep nothing apart.'));
  const pairs = sharedInts(totalLength(other.edges.blocks));
  let length = 0;
  for (const block of other.edges.blocks) {
    for (let i = 0; i < block.length; i += 2) {
      pairs[length] = known[block[i]];
      pairs[length + 1] = known[block[i + 1]];
      if (pairs[length] >= 0 && pairs[length + 1] >= 0 && pairs[length] !== pairs[length + 1]) length += 2;
    }
  }
  return pairs.subarray(0, length);
}

function truthInFile(graph: GraphParts, other: GraphParts, path: string, notices: string[]): Truth {
  const [{ values: own, count: clusters, repeated }] = other.attributes?.columns ?? [];
  if (repeated !== undefined)
    throw inputError(
      path,
      `has the id ${quotedId(other.nodes.idOf(repeated))} twice. A truth gives each record one cluster.`,
    );
  const { known } = translate(other.nodes, graph.nodes);
  const values = sharedInts(graph.nodes.count);
  const outside = own.filter((value, record) => value !== 0 && known[record] < 0);
  let unlabelled = 0;
  for (let record = 0; record < own.length; record++) {
    if (own[record] === 0) unlabelled++;
    else if (known[record] >= 0) values[known[record]] = own[record];
  }
  if (unlabelled + outside.length === own.length) {
    const likeThis = ({ nodes }: GraphParts): string => (nodes.count > 0 ? `like ${quotedId(nodes.idOf(0))}` : 'none');
    const ids = `Its ids are ${likeThis(other)}, and those of the graph are ${likeThis(graph)}.`;
    throw inputError(path, `gives a cluster to no id of the graph. ${ids}`);
  }
  if (unlabelled > 0) notices.push(`${path}: left out ${counted(unlabelled, 'record')} without a true cluster.`);
  return { values, outside: sharedCopy(outside), clusters };
}

function truthInMap({ nodes }: GraphParts, given: ReadonlyMap<Id, Id>): Truth {
  const [values, outside, numbers] = [sharedInts(nodes.count), [] as number[], new Map<string, number>()];
  for (const [id, cluster] of given) {
    if ((cluster ?? '') === '') continue;
    const value = numbers.get(String(cluster)) ?? numbers.set(String(cluster), numbers.size + 1).size;
    const node = nodes.nodeOf(id);
    if (node < 0) outside.push(value);
    else if (values[node] === 0) values[node] = value;
    else throw inputError('truth', `has the id ${quotedId(id)} twice, in two spellings.`);
  }
  if (!values.some(Boolean)) throw inputError('truth', 'gives a cluster to no id of the graph.');
  return { values, outside: Int32Array.from(outside), clusters: numbers.size };
}

export async function inputsOf(graph: GraphParts, plan: Plan): Promise<ClusterInputs> {
  const { reading } = plan;
  const notices: string[] = [];
  const read = async (path: string, role: 'pairs' | 'nodes'): Promise<GraphParts> => {
    const own = { ...planAfter(reading, graph, role), readsClusters: role === 'nodes', held: graph };
    const other = await loadGraph([path], own);
    notices.push(...other.stats.notices);
    return other;
  };
  // The columns were read in the order in which they are taken here.
  const columns = [...(graph.attributes?.columns ?? [])];
  const attribute = (given: RecordValues): Attribute & { name: string } => {
    const found = isColumn(given) ? columns.shift() : attributeOf(graph.nodes, given, sharedInts(graph.nodes.count));
    if (!found) throw usageError('A graph has no columns for --agree or --prefer. Give a Map, or paths in its place.');
    const name = isColumn(given) ? String(given) : 'a Map';
    if (found.count === 0 && graph.nodes.count > 0)
      notices.push(`no record has a value in ${name}, so that decides nothing.`);
    return { ...found, name };
  };
  const agree = plan.agree.map(attribute);
  const prefer = plan.prefer === undefined ? undefined : attribute(plan.prefer);
  const pairs = typeof plan.never === 'string' ? await read(plan.never, 'pairs') : plan.never;
  const never = pairs && neverPairs(graph, pairs, notices);
  const truth =
    typeof plan.truth === 'string'
      ? truthInFile(graph, await read(plan.truth, 'nodes'), plan.truth, notices)
      : plan.truth && truthInMap(graph, plan.truth);
  return { never, agree, prefer, truth, notices };
}
