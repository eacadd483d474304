// Known answers, in the nodes of the graph: the true cluster of each record, or pairs with verdicts.

import { planMethod } from '../components/algorithms.js';
import { findComponents } from '../components/index.js';
import {
  concatenated,
  counted,
  inputError,
  type RunOptions,
  runOptionsIn,
  sharedCopy,
  sharedInts,
  totalLength,
} from '../engine/index.js';
import { type GraphParts, type Id, type Loaded, mapEnds } from '../graph/index.js';
import { canReadTwice, loadPairsOf, onSidesOf, withVerdict } from '../read/pairs.js';
import { PAIRS } from '../read/schema/columns.js';
import { idsCompared, inGraph, type KnownClusters, quotedId, readKnownClusters } from './known.js';
import type { ClusterPlan } from './plan.js';

export interface TrueClusters {
  /** The true cluster of each node, from 1, or 0; and those of its records that are no nodes. */
  values: Int32Array;
  outside: Int32Array;
  trueClusters: number;
}

/** Pairs of nodes that belong together, and pairs that do not. An id that the graph lacks is -1. */
export interface Verdicts {
  together: Int32Array;
  apart: Int32Array;
}

export type Truth = TrueClusters | Verdicts;

/** The pairs of another graph, in the nodes of one that has the `known` node for each of its own. */
export const pairsIn = ({ edges }: GraphParts, known: Int32Array): Int32Array =>
  concatenated(mapEnds(edges.blocks, [known, known]), sharedInts(totalLength(edges.blocks)));

/** Of a file of pairs, the clusters are the components of those that belong together. */
export interface Answers extends KnownClusters {
  pairs?: Record<keyof Verdicts, GraphParts | undefined>;
}

async function answersIn(name: string, given: GraphParts, graph: Loaded, run: RunOptions): Promise<Answers> {
  const pairs = await onSidesOf(graph, given, run);
  const [together, apart] = [await withVerdict(pairs, true, run), await withVerdict(pairs, false, run)];
  const { labels } = await findComponents(together, planMethod(runOptionsIn(run)));
  const clusters = { name, distinct: pairs.nodes, values: sharedCopy(labels.map((label) => label + 1)), repeats: [] };
  return {
    ...(await inGraph(name, pairs, clusters, graph, run)),
    pairs: { together, apart: apart === pairs || apart.stats.edges === 0 ? undefined : apart },
  };
}

/** Reads clusters or, from a file with the id columns of the edges, pairs. `onRead` gets what was read. */
export async function readAnswers(
  given: string | ReadonlyMap<Id, Id>,
  option: string,
  graph: Loaded,
  plan: ClusterPlan,
  onRead: <T extends Pick<Loaded, 'stats'>>(read: T) => T,
): Promise<Answers> {
  try {
    return onRead(await readKnownClusters(given, option, graph, plan));
  } catch (error) {
    if ((error as Error).cause !== PAIRS || typeof given !== 'string') throw error;
    if (!canReadTwice(given)) throw inputError(given, 'is a list of pairs, which must be given as a file.');
    return answersIn(given, onRead(await loadPairsOf(graph, given, plan.reading)), graph, plan.reading);
  }
}

/** The rows that lack an id or a cluster. */
export const incompleteRows = ({ stats, records, count }: KnownClusters): number =>
  stats.partnerless + records.count - count;

function trueClustersOf(graph: Loaded, known: KnownClusters, notices: string[]): TrueClusters {
  const { name, records, clusters, nodes } = known;
  const repeated = clusters.repeats.reduce((least, item, i) => (i % 2 === 0 ? Math.min(least, item) : least), Infinity);
  if (repeated < Infinity)
    throw inputError(name, `has the id ${quotedId(records.idOf(repeated))} twice. Each record has one cluster.`);
  if (known.present === 0)
    throw inputError(name, `gives a cluster to no id of the graph. ${idsCompared(known, graph)}`);
  if (incompleteRows(known) > 0)
    notices.push(`${name}: left out ${counted(incompleteRows(known), 'row')} without an id or a cluster.`);
  const values = sharedInts(graph.nodes.count);
  const outside = sharedInts(known.count - known.present);
  for (let record = 0, absent = 0; record < nodes.length; record++) {
    const value = clusters.values[record];
    if (nodes[record] >= 0) values[nodes[record]] ||= value;
    else if (value > 0) outside[absent++] = value;
  }
  return { values, outside, trueClusters: clusters.distinct.count };
}

export function truthOf(graph: Loaded, answers: Answers, plan: ClusterPlan, notices: string[]): Truth {
  const { name, clusters, count, nodes, pairs } = answers;
  const truth = trueClustersOf(graph, answers, notices);
  if (pairs?.together && pairs.apart)
    return { together: pairsIn(pairs.together, nodes), apart: pairsIn(pairs.apart, nodes) };
  const areAlone = count > 1 && count === clusters.distinct.count && !pairs;
  if (!areAlone || typeof plan.truth !== 'string' || plan.clusterColumn !== undefined) return truth;
  const wayOut =
    'If it lists pairs, give it the header of the edges. Otherwise name its column of clusters with --cluster-column.';
  throw inputError(name, `has every record in a cluster of its own. ${wayOut}`);
}
