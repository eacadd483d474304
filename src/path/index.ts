// Why two nodes are together: a chain of edges from one to the other.
import { interleave, sharedDoubles, sharedInts } from '../../workers/engine/arrays.js';
import type { Lists } from '../../workers/graph/edge-ends.js';
import type { Extra, Piece } from '../../workers/graph/table.js';
import type { Chain } from '../../workers/path/shortest.js';
import { shortened } from '../../workers/read/weight.js';
import { CcfError } from '../engine/errors.js';
import { Job } from '../engine/job.js';
import type { RunOptions } from '../engine/options.js';
import { pairCount, startsOf } from '../engine/shards.js';
import { counted, formatCount } from '../engine/units.js';
import type { Graph, Id } from '../graph/graph.js';
import { checkGraph, nodeWith } from '../graph/graph.js';
import type { Table } from '../graph/table.js';
import { checkNoFilter, rangesOfAtMost, tableMakers } from '../graph/table.js';
import { keyAt } from '../read/shared-values.js';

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
  /** The weight of the weakest step. Any stricter threshold parts the two. */
  readonly weakest: number | undefined;
  readonly threads: number;
}

/** Four words for each edge must fit one array. */
const MOST_EDGES = 2 ** 30 - 2;
/** An edge's two slots; and with a weight, its strength and a place among the weaker edges. */
const [EDGE_BYTES, WEIGHT_BYTES] = [16, 20];
/** A list's head and, for each of two searches, a level and a place in the queue. */
const VERTEX_BYTES = 20;

async function linkedLists(job: Job, graph: Graph): Promise<Lists> {
  const { blocks, weights, vertices, sign } = graph;
  const edges = pairCount(blocks);
  const what = `Finding a chain among ${counted(edges, 'edge')}`;
  if (edges > MOST_EDGES) throw new CcfError('memory', `${what} is beyond the limit of ${formatCount(MOST_EDGES)}.`);
  const isWeighted = graph.reading.scale !== undefined;
  job.budget.require(
    graph.bytes + (EDGE_BYTES + (isWeighted ? WEIGHT_BYTES : 0)) * edges + VERTEX_BYTES * vertices,
    what,
  );
  const lists = {
    heads: sharedInts(vertices),
    links: sharedInts(4 * edges + 4),
    strengths: isWeighted ? sharedDoubles(edges + 1) : undefined,
  };
  await job.overRanges('arrays.touch', vertices, { array: lists.heads });
  const starts = startsOf(blocks.map((block) => block.length / 2));
  await job.tasks(
    'chainLists.link',
    blocks.map((block, i) => ({ ...lists, edges: block, weights: weights[i]?.values, sign, before: starts[i] })),
  );
  return lists;
}

async function chainBetween(job: Job, graph: Graph, ends: number[]): Promise<Chain | undefined> {
  if (ends[0] === ends[1]) return { nodes: [ends[0]], through: [] };
  const lists = await linkedLists(job, graph);
  const { strengths } = lists;
  const least = strengths ? await job.task('strongest.weakestEdge', { ...lists, strengths, ends }) : 0;
  return least === undefined ? undefined : job.task('shortest.chain', { ...lists, ends, least, nodes: graph.nodes });
}

/** What each step says beside its ids. */
function reasonsFor({ ids, keys, nodes, weights, sign, reading }: Graph, through: number[]): Extra | undefined {
  if (keys) return through.map((vertex) => keyAt(ids, keys.entries[vertex - nodes]));
  const bits = weights.find((block) => block.bits < 64)?.bits ?? 64;
  return reading.scale && Float64Array.from(through, (strength) => shortened(sign * strength, bits));
}

function pathTable({ ids }: Graph, nodes: number[], reasons?: Extra): Table {
  const length = Math.max(nodes.length - 1, 0);
  const pairs = new Int32Array(2 * length);
  interleave(Int32Array.from(nodes.slice(0, -1)), Int32Array.from(nodes.slice(1)), pairs);
  const pieces = (rows: number): Piece[] =>
    rangesOfAtMost(length, rows).map(({ from, to }) => ({
      rows: { nodes: pairs.slice(2 * from, 2 * to), width: 2, extras: reasons ? [reasons.slice(from, to)] : [] },
    }));
  if (!reasons) return { columns: ['source', 'target'], ids, length, pieces };
  const [name, kind] = Array.isArray(reasons) ? (['key', 'text'] as const) : (['weight', 'number'] as const);
  return { columns: ['source', 'target', name], extraKinds: [kind], ids, length, pieces };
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
  checkGraph('The graph', graph);
  if (graph.ties.length > 0)
    throw new CcfError('usage', 'findPath does not go with labels, because they do not hold the earlier edges.');
  const ends = [nodeWith(graph, from, '--from'), nodeWith(graph, to, '--to')];
  return Job.run(options, graph.isSmall, async (job) => {
    const chain = await chainBetween(job, graph, ends);
    const { nodes = [], through = [] } = chain ?? {};
    const reasons = reasonsFor(graph, through);
    const steps = through.map(
      (_, i): PathStep<I> => ({
        source: graph.idOf(nodes[i]),
        target: graph.idOf(nodes[i + 1]),
        ...(reasons && (Array.isArray(reasons) ? { key: reasons[i] } : { weight: reasons[i] })),
      }),
    );
    const weakest = steps[through.reduce((least, strength, i) => (strength < through[least] ? i : least), 0)]?.weight;
    const result = { connected: chain !== undefined, steps, weakest, threads: job.threads };
    tableMakers.set(result, (filter) => {
      checkNoFilter(filter, 'the steps of a chain');
      return pathTable(graph, nodes, reasons);
    });
    return result;
  });
}
