// Thresholds, summaries and chains as the library gives them out.
import { summarize, summaryTable } from '../clusters/summary.js';
import { type ComponentFilter, checkFilter, labelsTable } from '../clusters/tables.js';
import { checkThresholds, findLevels, type Level, type Threshold } from '../clusters/thresholds.js';
import { type ComponentsOptions, planMethod } from '../components/algorithms.js';
import type { RunOptions } from '../engine/index.js';
import type { Id, Table } from '../graph/index.js';
import { chainTable, findChain } from '../path/index.js';
import { type Components, componentsView, labelsContent } from './components.js';
import { unfiltered, withContent } from './content.js';
import { type Graph, partsOf } from './graph.js';

export interface ThresholdComponents<I extends Id = Id> extends Components<I> {
  readonly threshold: number;
  /** The edges that count at this threshold. */
  readonly edges: number;
  /** The components of one node. */
  readonly singletons: number;
}

function levelView<I extends Id>(level: Level): ThresholdComponents<I> {
  const { threshold, edges, singletons } = level;
  const tableOf = (filter: ComponentFilter): Table => {
    checkFilter(filter, { thresholds: true });
    return labelsTable([level], filter);
  };
  return Object.assign(componentsView<I>(level, { tableOf, level }), { threshold, edges, singletons });
}

/** The graph must have been read with its weights. The results are in the order of the thresholds. */
export async function componentsByThreshold<I extends Id = Id>(
  graph: Graph<I>,
  thresholds: readonly Threshold[],
  options: ComponentsOptions = {},
): Promise<readonly ThresholdComponents<I>[]> {
  const [parts, method] = [partsOf(graph), planMethod(options)];
  checkThresholds(thresholds);
  return Object.freeze((await findLevels(parts, thresholds, method)).map(levelView<I>));
}

export interface ComponentSummary<I extends Id = Id> {
  /** The smallest id in the component. */
  readonly component: I;
  readonly size: number;
  /** Distinct edges, without self-loops. In a table of records, the pairs of records that share a value. */
  readonly edges: number;
  /** The share of the component's pairs of nodes that have an edge; 0 for a lone node. */
  readonly density: number;
}

/** Iterating gives the largest first, and equal ones by ascending id. */
export interface ComponentSummaries<I extends Id = Id> extends Iterable<ComponentSummary<I>> {
  readonly components: Components<I>;
}

/** Finds the components, and counts the edges in each. */
export async function summarizeComponents<I extends Id = Id>(
  graph: Graph<I>,
  options: ComponentsOptions = {},
): Promise<ComponentSummaries<I>> {
  const summary = await summarize(partsOf(graph), planMethod(options));
  const { clustering, roots, edges, density } = summary;
  const components = componentsView<I>(clustering, labelsContent(clustering, graph.parts));
  function* rows(): Generator<ComponentSummary<I>> {
    for (const [row, root] of roots.entries())
      yield { component: graph.idOf(root), size: components.sizes[root], edges: edges[row], density: density[row] };
  }
  const tableOf = (filter: ComponentFilter): Table => {
    checkFilter(filter, { summary: true });
    return summaryTable(summary, filter);
  };
  return withContent({ components, [Symbol.iterator]: rows }, { tableOf });
}

export interface PathStep<I extends Id = Id> {
  readonly source: I;
  readonly target: I;
  /** In a graph with weights. Of a repeated edge, the best. */
  readonly weight?: number;
  /** In a table of records: the column's name, a colon and the value. */
  readonly key?: string;
}

export interface Path<I extends Id = Id> {
  readonly connected: boolean;
  /** In order from the first id. There are none if there is no chain, or if the two ids are the same. */
  readonly steps: readonly PathStep<I>[];
  /** The weight of the weakest step: the lowest or, with `distances` or `maxWeight` alone, the highest. */
  readonly weakest: number | undefined;
  readonly threads: number;
}

/**
 * The shortest chain and, of several, that with the smallest ids from the first on. In a graph with weights, it is
 * that among the chains whose weakest edge is strongest.
 */
export async function findPath<I extends Id = Id>(
  graph: Graph<I>,
  from: Id,
  to: Id,
  options: RunOptions = {},
): Promise<Path<I>> {
  const chain = await findChain(partsOf(graph), from, to, options);
  const { connected, nodes, weights, keys, weakest = 0, threads } = chain;
  const steps = nodes.slice(1).map((target, i) => ({
    source: graph.idOf(nodes[i]),
    target: graph.idOf(target),
    ...(keys ? { key: keys[i] } : weights && { weight: weights[i] }),
  }));
  const content = unfiltered(chainTable(graph.parts.nodes, chain), 'the steps of a chain');
  return withContent({ connected, steps, weakest: weights?.[weakest], threads }, content);
}
