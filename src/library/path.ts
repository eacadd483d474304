// Chains as the library gives them out.

import type { RunOptions } from '../engine/index.js';
import type { Id } from '../graph/index.js';
import { CLUSTER_OPTIONS, checkedOptions, namesIn } from '../options/table.js';
import { chainTable, findChain } from '../path/index.js';
import type { ReadOptions } from '../read/options.js';
import { type Tabular, withRows } from './content.js';
import { type Graph, graphUnder, partsOf, refuse } from './graph.js';

export interface PathStep<I extends Id = Id> {
  readonly source: I;
  readonly target: I;
  /** In a graph with weights. Of a repeated edge, the best. */
  readonly weight?: number;
  /** In a table of records: the column's name, a colon and the value. */
  readonly key?: string;
}

export interface Path<I extends Id = Id> extends Tabular {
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
  given: RunOptions & Pick<ReadOptions, 'minWeight' | 'maxWeight'> = {},
): Promise<Path<I>> {
  const options = checkedOptions(given);
  refuse(options, namesIn(CLUSTER_OPTIONS), 'A chain knows no rules.');
  const chain = await findChain(await graphUnder(partsOf(graph), options), from, to, options);
  const { connected, nodes, weights, keys, weakest = 0, threads } = chain;
  const steps = nodes.slice(1).map((target, i) => ({
    source: graph.idOf(nodes[i]),
    target: graph.idOf(target),
    ...(keys ? { key: keys[i] } : weights && { weight: weights[i] }),
  }));
  const path = { connected, steps, weakest: weights?.[weakest], threads };
  return withRows(path, 'the steps of a chain', () => chainTable(graph.parts.nodes, chain), graph.parts.stats.files);
}
