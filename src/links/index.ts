import type { MetricName } from '../../workers/links/metrics.js';
import { Job } from '../engine/job.js';
import { checkGraph, type Graph, type Id } from '../graph.js';
import { linksTable, tableMakers } from '../write/tables.js';
import { buildLists, shuffleBytes } from './adjacency.js';
import { checkLinksOptions, DEFAULT_METRIC, DEFAULT_TOP, type LinksOptions } from './options.js';
import { linksPerNode, scorePairs, topLinks } from './search.js';

export interface Link<I extends Id = Id> {
  node1: I;
  node2: I;
  score: number;
}

/** Links as columns; iterating gives them with their ids. With `pairs`, the nodes are those of that graph. */
export interface Links<I extends Id = Id> extends Iterable<Link<I>> {
  readonly length: number;
  readonly nodes1: Int32Array;
  readonly nodes2: Int32Array;
  readonly scores: Float64Array;
  readonly metric: MetricName;
  readonly threads: number;
}

/** Work grows with the squares of the degrees, so only a very small graph stays on the calling thread. */
const SMALL_EDGES = 10_000;

/** The most likely missing links, exactly: best first, and ties by ascending ids. */
export function predictLinks<I extends Id>(
  graph: Graph<I>,
  options?: Omit<LinksOptions, 'pairs'> & { pairs?: Graph<I> },
): Promise<Links<I>>;
export function predictLinks(graph: Graph, options?: LinksOptions): Promise<Links>;
export async function predictLinks(graph: Graph, options: LinksOptions = {}): Promise<Links> {
  checkGraph('The graph', graph);
  checkLinksOptions(options);
  if (options.pairs !== undefined) checkGraph('The option pairs', options.pairs);
  const { metric = DEFAULT_METRIC, top = DEFAULT_TOP, perNode = false, pairs, logBase = Math.E } = options;
  return Job.run(options, graph.isSmall && graph.edges + (pairs?.edges ?? 0) < SMALL_EDGES, async (job) => {
    job.progress('links', 0);
    const { ranked, byId, heldBytes } = await buildLists(job, graph, perNode);
    job.dropped(shuffleBytes(graph));
    const search = { job, task: { graph: ranked, metric, logBase }, heldBytes };
    const { first, second, scores } = await (pairs
      ? scorePairs(search, graph, pairs)
      : perNode
        ? linksPerNode(search, byId, top)
        : topLinks(search, top));
    const named = pairs ?? graph;
    const result: Links = {
      length: scores.length,
      nodes1: first,
      nodes2: second,
      scores,
      metric,
      threads: job.threads,
      *[Symbol.iterator]() {
        for (const [i, score] of scores.entries())
          yield { node1: named.idOf(first[i]), node2: named.idOf(second[i]), score };
      },
    };
    tableMakers.set(result, (filter) => linksTable(named, result, perNode, filter));
    return result;
  });
}
