import type { LinkRows } from '../../workers/links/best.js';
import type { MetricName } from '../../workers/links/metrics.js';
import { Job } from '../engine/job.js';
import type { Graph, Id } from '../graph/graph.js';
import { checkEdges } from '../graph/graph.js';
import { linksTable, tableMakers } from '../graph/table.js';
import type { LinksOptions } from './options.js';
import { checkLinksOptions, DEFAULT_TOP, idsAskedFor } from './options.js';
import { scorePairs } from './pairs.js';
import type { LinkStream } from './per-node.js';
import { allLinksPerNode, givenNodes, linksPerNode } from './per-node.js';
import type { Search } from './search.js';
import { hasLists, SMALL_EDGES, searchIn } from './search.js';
import { topLinks } from './top.js';
import { translate, unknownNotice } from './unknown.js';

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
  /** Tells of ids in `for` or `pairs` that the graph lacks. */
  readonly notices: readonly string[];
}

/** Once a graph has its lists, the calling thread answers for so many nodes or pairs before a pool would have started. */
const FEW_NODES = 16;
const FEW_PAIRS = 1000;

/** Options whose `for` has been listed. */
type Question = Omit<LinksOptions, 'for'> & { ids?: Id[] };

function withSearch<T>(graph: Graph, options: Question, work: (search: Search) => Promise<T>): Promise<T> {
  const { pairs } = options;
  const isFew = pairs ? pairs.edges <= FEW_PAIRS : (options.ids?.length ?? Number.POSITIVE_INFINITY) <= FEW_NODES;
  const isSmall = (isFew && hasLists(graph)) || (graph.isSmall && graph.edges + (pairs?.edges ?? 0) < SMALL_EDGES);
  return Job.run(options, isSmall, async (job) => work(await searchIn(job, graph, options)));
}

async function find(search: Search, graph: Graph, options: Question): Promise<[LinkRows, notices: string[]]> {
  const { top = DEFAULT_TOP, perNode, pairs } = options;
  if (pairs) {
    const { known, unknown, examples } = translate(pairs, graph);
    const rows = await scorePairs(search, pairs.blocks, known, (...done) => search.job.progress('links', ...done));
    return [rows, unknownNotice('of the pairs', unknown, examples, 'A pair with such an id scores 0.')];
  }
  const { given, notices } = givenNodes(graph, options.ids);
  return [await (perNode || given ? allLinksPerNode(search, top, given) : topLinks(search, top)), notices];
}

/** The most likely missing links, exactly: best first, and ties by ascending ids. */
export function predictLinks<I extends Id>(
  graph: Graph<I>,
  options?: Omit<LinksOptions, 'pairs'> & { pairs?: Graph<I> },
): Promise<Links<I>>;
export function predictLinks(graph: Graph, options?: LinksOptions): Promise<Links>;
export async function predictLinks(graph: Graph, options: LinksOptions = {}): Promise<Links> {
  checkEdges('The graph', graph);
  checkLinksOptions(options);
  if (options.pairs !== undefined) checkEdges('The option pairs', options.pairs);
  const named = options.pairs ?? graph;
  const perNode = Boolean(options.perNode) || options.for !== undefined;
  const question = { ...options, ids: idsAskedFor(options) };
  const { rows, ...facts } = await withSearch(graph, question, async (search) => {
    const [rows, notices] = await find(search, graph, question);
    return { rows, metric: search.task.metric, threads: search.job.threads, notices };
  });
  const { first, second, scores } = rows;
  const result: Links = {
    length: scores.length,
    nodes1: first,
    nodes2: second,
    scores,
    ...facts,
    *[Symbol.iterator]() {
      for (const [i, score] of scores.entries())
        yield { node1: named.idOf(first[i]), node2: named.idOf(second[i]), score };
    },
  };
  tableMakers.set(result, (filter) => linksTable(named, rows, perNode, filter));
  return result;
}

/** @internal The rows of `perNode` or `for`, which are found while `use` takes them. */
export function streamLinks<T>(
  graph: Graph,
  options: LinksOptions,
  use: (stream: LinkStream, facts: Pick<Links, 'metric' | 'threads' | 'notices'>) => Promise<T>,
): Promise<T> {
  const ids = idsAskedFor(options);
  return withSearch(graph, { ...options, ids }, async (search) => {
    const { given, notices } = givenNodes(graph, ids);
    const stream = await linksPerNode(search, options.top ?? DEFAULT_TOP, given);
    return use(stream, { metric: search.task.metric, threads: search.job.threads, notices });
  });
}
