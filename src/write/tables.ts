// Results as tables that a writer can take piece by piece.
import type { IdTable } from '../../workers/ids/table.js';
import { sliceRows } from '../../workers/links/best.js';
import type { Piece } from '../../workers/write/rows.js';
import type { Components } from '../components/index.js';
import { piecesOf, rangesOf } from '../engine/shards.js';
import { CcfError } from '../errors.js';
import type { Graph } from '../graph.js';
import type { Links } from '../links/index.js';
import type { ComponentFilter } from './options.js';

export interface Table {
  columns: string[];
  ids: IdTable;
  /** The rows before any are filtered out. */
  length: number;
  /** The table in pieces of at most this many rows. */
  pieces(rows: number): Piece[];
}

/** For each result that the library has given out, how its table is made. */
export const tableMakers = new WeakMap<object, (filter: ComponentFilter) => Table>();

const rangesOfAtMost = (length: number, rows: number) => rangesOf(length, Math.ceil(length / rows));

export function componentsTable(
  graph: Graph,
  { labels, sizes, sizeTally }: Components,
  { largest, minSize = 1, edges }: ComponentFilter,
): Table {
  const { ids, nodes, blocks } = graph;
  const selection = { labels, sizes, minSize, only: largest ? sizeTally.at(-1)?.first : undefined };
  if (edges) {
    const pieces = (rows: number): Piece[] => piecesOf(blocks, rows).map((block) => ({ edges: block, selection }));
    return { columns: ['source', 'target', 'component'], ids, length: graph.edges, pieces };
  }
  const pieces = (rows: number): Piece[] => rangesOfAtMost(nodes, rows).map((range) => ({ nodes: range, selection }));
  return { columns: ['node', 'component'], ids, length: nodes, pieces };
}

/** `graph` is the one whose nodes the links hold. */
export function linksTable(
  { ids }: Graph,
  { nodes1, nodes2, scores, length }: Links,
  perNode: boolean,
  { largest, minSize, edges }: ComponentFilter = {},
): Table {
  if (largest || edges || minSize !== undefined)
    throw new CcfError('usage', '--largest, --min-size and --edges choose among components, not links.');
  const all = { first: nodes1, second: nodes2, scores };
  return {
    columns: perNode ? ['node', 'candidate', 'score'] : ['node1', 'node2', 'score'],
    ids,
    length,
    pieces: (rows) => rangesOfAtMost(length, rows).map(({ from, to }) => ({ links: sliceRows(all, from, to) })),
  };
}
