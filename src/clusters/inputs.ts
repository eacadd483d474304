// What clustering takes beside the edges, in the nodes of the graph: pairs to keep apart, attributes, a truth,
// and earlier names.

import { counted, inputError, usageError } from '../engine/index.js';
import {
  type Attribute,
  type GraphParts,
  type Id,
  type Loaded,
  type ReadStats,
  translate,
  unknownNotice,
} from '../graph/index.js';
import { loadPairsOf, onSidesOf, withVerdict } from '../read/pairs.js';
import type { ReadPlan } from '../read/plan.js';
import { type Constraints, constraintsOf } from './constraints.js';
import { attributeFrom, idsCompared, type KnownClusters, quotedId, readKnownClusters } from './known.js';
import { type ClusterPlan, isColumn, type RecordValues } from './plan.js';
import { incompleteRows, pairsIn, readAnswers, type Truth, truthOf } from './truth.js';

export interface ClusterInputs {
  /** Pairs of nodes, in which an id that the graph lacks is -1. */
  never?: Int32Array;
  agree: Attribute[];
  prefer: Attribute[];
  known?: Constraints;
  truth?: Truth;
  previous?: KnownClusters;
  notices: string[];
  /** How the further files were read. */
  files: ReadStats['files'];
}

async function neverPairs(graph: Loaded, given: GraphParts, plan: ReadPlan, notices: string[]): Promise<Int32Array> {
  const other = await withVerdict(await onSidesOf(graph, given, plan), false, plan);
  const { known, unknown, examples } = await translate(other.nodes, graph.nodes, plan);
  const file = given.stats.files[0]?.name;
  if (file !== undefined && other.stats.edges === 0)
    throw inputError(
      file,
      'has no pair to keep apart. If its export has failed, make it again. Otherwise leave out --never.',
    );
  if (file !== undefined && unknown === known.length && graph.nodes.count > 0)
    throw inputError(
      file,
      `none of its ids is in the graph. They are like ${quotedId(examples[0])}, and those of the graph like ${quotedId(graph.nodes.idOf(0))}.`,
    );
  notices.push(...unknownNotice('of --never', unknown, examples, 'Their pairs keep nothing apart.'));
  return pairsIn(other, known);
}

function checkPrevious(graph: Loaded, previous: KnownClusters, notices: string[]): KnownClusters {
  const { name, count, present, nodes, clusters } = previous;
  if (count > 0 && present === 0)
    throw inputError(
      name,
      `none of its records is in the graph, so every name would be lost. ${idsCompared(previous, graph)} If that is meant, leave out --previous.`,
    );
  if (count < nodes.length && nodes.some((node, record) => node >= 0 && clusters.values[record] === 0))
    notices.push(
      `${name}: left out ${counted(incompleteRows(previous), 'row')} whose name is empty or a missing mark. Such records count as new.`,
    );
  return previous;
}

/** A value that a program gives, as text. It is empty if it is missing. */
function spelled(value: unknown): string {
  if (value instanceof Date) return value.toJSON() ?? '';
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
  const inputs: ClusterInputs = { agree: [], prefer: [], notices: [], files: [] };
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
  for (const { values } of plan.prefer) inputs.prefer.push(await attribute(values));
  const { never, truth, known, previous } = plan;
  if (known !== undefined)
    inputs.known = constraintsOf(graph, await readAnswers(known, 'known', graph, plan, withNotices), notices);
  if (never !== undefined) {
    const pairs = typeof never === 'string' ? withNotices(await loadPairsOf(graph, never, reading)) : never;
    inputs.never = await neverPairs(graph, pairs, reading, notices);
  }
  if (truth !== undefined)
    inputs.truth = truthOf(graph, await readAnswers(truth, 'truth', graph, plan, withNotices), plan, notices);
  if (previous !== undefined)
    inputs.previous = checkPrevious(
      graph,
      withNotices(await readKnownClusters(previous, 'previous', graph, plan)),
      notices,
    );
  return inputs;
}
