// Links and evaluations as the library gives them out.
import type { MetricName } from '../../workers/links/methods.js';
import { usageError } from '../engine/index.js';
import type { GraphParts, Id } from '../graph/index.js';
import { type Evaluation, judgeMetrics } from '../links/evaluate.js';
import { judgeByNode, type NodeEvaluation } from '../links/evaluate-nodes.js';
import { findLinks } from '../links/index.js';
import { fullLists } from '../links/per-node.js';
import {
  type EvaluationOptionsOf,
  type EvaluationPlan,
  type LinksOptionsOf,
  type NodeModes,
  planEvaluation,
  planLinks,
} from '../links/plan.js';
import type { Side } from '../links/sides.js';
import { evaluationTable, linksTable } from '../links/tables.js';
import { checkedOptions } from '../options/table.js';
import { type Tabular, withRows } from './content.js';
import { type Graph, graphUnder, partsOf, refuse } from './graph.js';

export interface LinksOptions extends LinksOptionsOf<Graph> {}
/** These fit `predictLinks` too. `evaluateLinks` also takes the metric `all`. */
export interface EvaluationOptions extends EvaluationOptionsOf<Graph> {
  metric?: MetricName;
}
export interface NodeEvaluationOptions extends EvaluationOptionsOf<Graph>, Pick<NodeModes, 'recommend'> {}

export interface Link<I extends Id = Id> {
  node1: I;
  node2: I;
  score: number;
}

/** Links as columns; iterating gives them with their ids. With `pairs`, the nodes are those of that graph. */
export interface Links<I extends Id = Id> extends Iterable<Link<I>>, Tabular {
  readonly length: number;
  readonly nodes1: Int32Array;
  readonly nodes2: Int32Array;
  readonly scores: Float64Array;
  readonly metric: MetricName;
  /** To recommend: how many users have fewer than `top` rows. */
  readonly shortLists?: number;
  readonly threads: number;
  /** Tells of ids in `for` or `pairs` that the graph lacks. */
  readonly notices: readonly string[];
}

function edgesOf(graph: Graph, name = 'The graph'): GraphParts {
  if (partsOf(graph, name).sharedValues)
    throw usageError(`${name} was read with keys, and links need a list of edges.`);
  return graph.parts;
}

const asRead = (nodes: Int32Array, { origins }: Side): Int32Array =>
  origins ? nodes.map((node) => origins[node]) : nodes;

/** The most likely missing links, exactly: best first, and ties by ascending ids. */
export function predictLinks<I extends Id>(
  graph: Graph<I>,
  options?: Omit<LinksOptions, 'pairs'> & { pairs?: Graph<I> },
): Promise<Links<I>>;
export function predictLinks(graph: Graph, options?: LinksOptions): Promise<Links>;
export async function predictLinks(graph: Graph, given: LinksOptions = {}): Promise<Links> {
  const options = checkedOptions(given);
  const plan = planLinks(options);
  const parts = await graphUnder(edgesOf(graph), options);
  const pairs = options.pairs === undefined ? undefined : edgesOf(options.pairs, 'The option pairs');
  const { rows, sides, users, threads, notices } = await findLinks(parts, { ...plan, pairs });
  const left = sides[0];
  const right = sides[sides.length - 1];
  const { first, second, scores } = rows;
  function* links(): Generator<Link> {
    for (const [i, score] of scores.entries())
      yield { node1: left.nodes.idOf(first[i]), node2: right.nodes.idOf(second[i]), score };
  }
  const columns = { length: scores.length, nodes1: asRead(first, left), nodes2: asRead(second, right), scores };
  const shortLists = users && users - fullLists(rows, plan.top);
  const result = { ...columns, metric: plan.metric, shortLists, threads, notices, [Symbol.iterator]: links };
  return withRows(result, 'links', () => linksTable(sides, rows, plan.perNode), parts.stats.files);
}

async function prepared(
  graph: Graph,
  given: NodeEvaluationOptions,
  modes: NodeModes,
): Promise<[GraphParts, EvaluationPlan]> {
  const options = checkedOptions(given);
  refuse(options, ['for', 'pairs'], 'An evaluation judges the links of the whole graph.');
  refuse(options, modes.perNode ? [] : ['perNode', 'recommend'], 'Use evaluatePerNode.');
  const plan = planEvaluation({ ...options, ...modes });
  const test = options.test === undefined ? undefined : edgesOf(options.test, 'The option test');
  return [await graphUnder(edgesOf(graph), options), { ...plan, test }];
}

/** Hits, precision, recall and AUC of each metric's best links, against later edges or a hidden share. */
export async function evaluateLinks(
  graph: Graph,
  options: EvaluationOptionsOf<Graph> = {},
): Promise<Evaluation & Tabular> {
  const { places: _, ...evaluation } = await judgeMetrics(...(await prepared(graph, options, {})));
  return withRows(evaluation, 'metrics', () => evaluationTable(evaluation));
}

/** Recall and NDCG of each metric's best candidates for each node, against later edges or a hidden share. */
export async function evaluatePerNode(
  graph: Graph,
  options: NodeEvaluationOptions = {},
): Promise<NodeEvaluation & Tabular> {
  const { curves: _, ...evaluation } = await judgeByNode(...(await prepared(graph, options, { perNode: true })));
  return withRows(evaluation, 'metrics', () => evaluationTable(evaluation));
}
