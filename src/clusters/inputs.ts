// What clustering takes beside the edges, in the nodes of the graph: pairs to keep apart, attributes, a truth,
// and earlier names.
import { counted, inputError, sharedInts, totalLength, usageError } from '../engine/index.js';
import {
  type Attribute,
  type GraphParts,
  type Id,
  type Loaded,
  type ReadStats,
  translate,
  unknownNotice,
} from '../graph/index.js';
import { loadPairsOf, onSidesOf } from '../read/pairs.js';
import type { ReadPlan } from '../read/plan.js';
import { attributeFrom, idsCompared, type KnownClusters, quotedId, readKnownClusters } from './known.js';
import { type ClusterPlan, isColumn, type RecordValues } from './plan.js';
import { mixedValueNotices } from './preference.js';

export interface Truth {
  /** The true cluster of each node, from 1, or 0; and those of its records that are no nodes. */
  values: Int32Array;
  outside: Int32Array;
  trueClusters: number;
}

export interface ClusterInputs {
  /** Pairs of different nodes. */
  never?: Int32Array;
  agree: Attribute[];
  prefer?: Attribute;
  truth?: Truth;
  previous?: KnownClusters;
  notices: string[];
  /** How the further files were read. */
  files: ReadStats['files'];
}

async function neverPairs(
  graph: GraphParts,
  given: GraphParts,
  plan: ReadPlan,
  notices: string[],
): Promise<Int32Array> {
  const other = await onSidesOf(graph, given, plan);
  const { known, unknown, examples } = await translate(other.nodes, graph.nodes, plan);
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

/** The rows that lack an id or a cluster. */
const incompleteRows = ({ stats, records, count }: KnownClusters): number => stats.partnerless + records.count - count;

function truthOf(graph: Loaded, known: KnownClusters, notices: string[]): Truth {
  const { name, records, clusters, nodes } = known;
  const repeated = clusters.repeats.reduce((least, item, i) => (i % 2 === 0 ? Math.min(least, item) : least), Infinity);
  if (repeated < Infinity)
    throw inputError(
      name,
      `has the id ${quotedId(records.idOf(repeated))} twice. A truth gives each record one cluster.`,
    );
  if (known.present === 0)
    throw inputError(name, `gives a cluster to no id of the graph. ${idsCompared(known, graph)}`);
  if (incompleteRows(known) > 0)
    notices.push(`${name}: left out ${counted(incompleteRows(known), 'row')} without an id or a true cluster.`);
  const values = sharedInts(graph.nodes.count);
  const outside = sharedInts(known.count - known.present);
  for (let record = 0, absent = 0; record < nodes.length; record++) {
    const value = clusters.values[record];
    if (nodes[record] >= 0) values[nodes[record]] ||= value;
    else if (value > 0) outside[absent++] = value;
  }
  return { values, outside, trueClusters: clusters.distinct.count };
}

function previousNotices(graph: Loaded, previous: KnownClusters): string[] {
  const { name, count, present, nodes, clusters } = previous;
  const notices: string[] = [];
  if (count > 0 && present === 0 && graph.nodes.count > 0)
    notices.push(`${name}: none of its records is in the graph, so no name is kept. ${idsCompared(previous, graph)}`);
  if (count < nodes.length && nodes.some((node, record) => node >= 0 && clusters.values[record] === 0))
    notices.push(
      `${name}: left out ${counted(incompleteRows(previous), 'row')} whose name is empty or a missing mark. Such records count as new.`,
    );
  return notices;
}

/** A value that a program gives, as text. It is empty if it is missing. */
function spelled(value: unknown): string {
  if (value instanceof Date) return String(value.getTime());
  if (Number.isNaN(value)) return '';
  return typeof value === 'object' && value ? JSON.stringify(value) : String(value ?? '');
}

function attributeIn({ nodes }: Loaded, given: ReadonlyMap<Id, unknown>, plan: ReadPlan): Promise<Attribute> {
  const rows = [...given]
    .map(([id, value]) => ({ node: nodes.nodeOf(id), text: spelled(value) }))
    .filter(({ text }) => text);
  return attributeFrom(
    'a Map',
    nodes.count,
    rows.map(({ node }) => node),
    rows.map(({ text }) => text),
    plan,
  );
}

export async function inputsOf(graph: Loaded, plan: ClusterPlan): Promise<ClusterInputs> {
  const { reading } = plan;
  const inputs: ClusterInputs = { agree: [], notices: [], files: [] };
  const { notices } = inputs;
  const withNotices = <T extends Pick<Loaded, 'stats'>>(read: T): T => {
    notices.push(...read.stats.notices);
    inputs.files.push(...read.stats.files);
    return read;
  };
  const attribute = async (given: RecordValues): Promise<Attribute> => {
    const found = isColumn(given)
      ? graph.attributes?.find(({ name }) => name === String(given))
      : await attributeIn(graph, given, reading);
    if (!found) throw usageError('A graph has no columns for --agree or --prefer. Give a Map, or paths in its place.');
    if (!found.values.some(Boolean) && graph.nodes.count > 0)
      notices.push(`no record has a value in ${found.name}, so that decides nothing.`);
    return found;
  };
  for (const given of plan.agree) inputs.agree.push(await attribute(given));
  if (plan.prefer !== undefined) {
    inputs.prefer = await attribute(plan.prefer);
    notices.push(...mixedValueNotices(inputs.prefer));
  }
  if (plan.never !== undefined) {
    // A rule needs all edges, so the graph has them.
    const whole = graph as GraphParts;
    const pairs =
      typeof plan.never === 'string' ? withNotices(await loadPairsOf(whole, plan.never, reading)) : plan.never;
    inputs.never = await neverPairs(whole, pairs, reading, notices);
  }
  if (plan.truth !== undefined)
    inputs.truth = truthOf(graph, withNotices(await readKnownClusters(plan.truth, 'truth', graph, reading)), notices);
  if (plan.previous !== undefined) {
    inputs.previous = withNotices(await readKnownClusters(plan.previous, 'previous', graph, reading));
    notices.push(...previousNotices(graph, inputs.previous));
  }
  return inputs;
}
