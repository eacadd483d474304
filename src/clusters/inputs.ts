// What clustering takes beside the edges, in the nodes of the graph: pairs to keep apart, attributes, a truth,
// and earlier names.
import { counted, inputError, sharedInts, totalLength, usageError } from '../engine/index.js';
import {
  type Attribute,
  attributeOf,
  type GraphParts,
  type ReadStats,
  translate,
  unknownNotice,
} from '../graph/index.js';
import { checkExists } from '../read/bytes/folders.js';
import { forShell } from '../read/detect/given.js';
import { checkStandardInput, loadGraph } from '../read/index.js';
import { loadPairsOf } from '../read/pairs.js';
import { attributeCount } from '../read/plan.js';
import { loadWithTable, type RecordTable } from '../read/record-table.js';
import { onSidesOf } from '../read/rename.js';
import { idsCompared, type KnownClusters, quotedId, readKnownClusters } from './known.js';
import { CLUSTER_COST } from './kruskal.js';
import { withoutMarks } from './marks.js';
import { type ClusterPlan, isColumn, type RecordValues } from './plan.js';
import { mixedValueNotices } from './preference.js';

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
  previous?: KnownClusters;
  notices: string[];
  /** How the further files were read. */
  files: ReadStats['files'];
}

type Plan = ClusterPlan<GraphParts>;

/** Reads the edges and the records. The files that are read later must be there already. */
export async function loadForClusters(
  paths: readonly string[],
  plan: Plan,
): Promise<{ graph: GraphParts; table?: RecordTable }> {
  const { reading, never, truth, previous } = plan;
  const flag = reading.agree?.length ? 'agree' : reading.prefer === undefined ? 'annotate' : 'prefer';
  if ((attributeCount(reading) > 0 || reading.annotate) && reading.nodes.length === 0 && reading.keys === undefined)
    throw usageError(`--${flag} needs the records. Give their table with --nodes.`);
  const later = [never, truth, previous].filter((path) => typeof path === 'string');
  checkStandardInput([...paths, ...reading.nodes, ...later]);
  for (const path of later) await checkExists(path);
  if (reading.annotate !== undefined) return loadWithTable(paths, reading, CLUSTER_COST);
  return { graph: await loadGraph(paths, reading, CLUSTER_COST) };
}

function neverPairs(graph: GraphParts, other: GraphParts, notices: string[]): Int32Array {
  const { known, unknown, examples } = translate(other.nodes, graph.nodes);
  const form =
    unknown === other.nodes.count && graph.nodes.count > 0
      ? ` The graph's ids are like ${quotedId(graph.nodes.idOf(0))}.`
      : '';
  notices.push(...unknownNotice('of --never', unknown, examples, `Their pairs keep nothing apart.${form}`));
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

function truthOf(graph: GraphParts, known: KnownClusters, notices: string[]): Truth {
  const { name, clusters, nodes, repeated } = known;
  const incomplete = known.stats.partnerless;
  if (repeated !== undefined)
    throw inputError(name, `has the id ${quotedId(repeated)} twice. A truth gives each record one cluster.`);
  if (known.present === 0)
    throw inputError(name, `gives a cluster to no id of the graph. ${idsCompared(known, graph)}`);
  if (incomplete > 0) notices.push(`${name}: left out ${counted(incomplete, 'row')} without an id or a true cluster.`);
  const [values, outside] = [sharedInts(graph.nodes.count), sharedInts(known.records - known.present)];
  for (let item = 0, absent = 0; item < clusters.length; item++) {
    if (clusters[item] < 0) continue;
    if (nodes[item] < 0) outside[absent++] = clusters[item] + 1;
    else values[nodes[item]] = clusters[item] + 1;
  }
  return { values, outside, clusters: clusters.length };
}

export async function inputsOf(graph: GraphParts, plan: Plan): Promise<ClusterInputs> {
  const [notices, files]: [string[], ReadStats['files']] = [[], []];
  const noted = <T extends { stats: ReadStats }>(read: T): T => {
    notices.push(...read.stats.notices);
    files.push(...read.stats.files);
    return read;
  };
  // The columns were read in the order in which they are taken here.
  const columns = [...(graph.attributes?.columns ?? [])];
  const attribute = (given: RecordValues): Attribute & { name: string } => {
    const all = isColumn(given) ? columns.shift() : attributeOf(graph.nodes, given, sharedInts(graph.nodes.count));
    if (!all) throw usageError('A graph has no columns for --agree or --prefer. Give a Map, or paths in its place.');
    const name = isColumn(given) ? String(given) : 'a Map';
    const { attribute: found, doubtful } = isColumn(given)
      ? withoutMarks(all)
      : { attribute: all, doubtful: undefined };
    if (doubtful)
      notices.push(
        `read ${quotedId(doubtful)} in ${name} as a value. If it marks a missing one, say --missing-mark ${forShell(doubtful)}.`,
      );
    if (!found.values.some(Boolean) && graph.nodes.count > 0)
      notices.push(`no record has a value in ${name}, so that decides nothing.`);
    return { ...found, name };
  };
  const agree = plan.agree.map(attribute);
  const prefer = plan.prefer === undefined ? undefined : attribute(plan.prefer);
  if (prefer) notices.push(...mixedValueNotices(prefer, prefer.name));

  const pairs = typeof plan.never === 'string' ? noted(await loadPairsOf(graph, plan.never, plan.reading)) : plan.never;
  const never = pairs && neverPairs(graph, await onSidesOf(graph, pairs, plan.reading), notices);
  const known = async (option: 'truth' | 'previous'): Promise<KnownClusters | undefined> =>
    plan[option] === undefined ? undefined : noted(await readKnownClusters(plan[option], option, graph, plan));
  const [trueClusters, previous] = [await known('truth'), await known('previous')];
  if (previous && previous.records > 0 && previous.present === 0 && graph.nodes.count > 0)
    notices.push(
      `${previous.name}: none of its records is in the graph, so no name is kept. ${idsCompared(previous, graph)}`,
    );
  if (previous?.stats.partnerless && previous.nodes.some((node, item) => node >= 0 && previous.clusters[item] < 0))
    notices.push(
      `${previous.name}: left out ${counted(previous.stats.partnerless, 'row')} whose name is empty or a missing mark. Such records count as new.`,
    );
  return {
    never,
    agree,
    prefer,
    truth: trueClusters && truthOf(graph, trueClusters, notices),
    previous,
    notices,
    files,
  };
}
