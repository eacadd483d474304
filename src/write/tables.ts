// Results as tables that a writer can take piece by piece.
import type { IdTable } from '../../workers/ids/table.js';
import { concatenate, type LinkRows, sliceRows } from '../../workers/links/best.js';
import type { Piece } from '../../workers/write/rows.js';
import type { Components } from '../components/index.js';
import { piecesOf, rangesOf } from '../engine/shards.js';
import { CcfError } from '../errors.js';
import type { Graph } from '../graph.js';
import type { LinkStream } from '../links/per-node.js';
import type { ComponentFilter } from './options.js';

export interface Table {
  columns: string[];
  ids: IdTable;
  /** There are no more rows than this. */
  length: number;
  /** The table in pieces of at most this many rows. */
  pieces(rows: number): Piece[] | AsyncIterable<Piece>;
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

const linkColumns = (perNode: boolean): string[] =>
  perNode ? ['node', 'candidate', 'score'] : ['node1', 'node2', 'score'];

const linkPieces = (links: LinkRows, rows: number): Piece[] =>
  rangesOfAtMost(links.scores.length, rows).map(({ from, to }) => ({ links: sliceRows(links, from, to) }));

/** `graph` is the one whose nodes the links hold. */
export function linksTable(
  { ids }: Graph,
  links: LinkRows,
  perNode: boolean,
  { largest, minSize, edges }: ComponentFilter = {},
): Table {
  if (largest || edges || minSize !== undefined)
    throw new CcfError('usage', '--largest, --min-size and --edges choose among components, not links.');
  return { columns: linkColumns(perNode), ids, length: links.scores.length, pieces: (rows) => linkPieces(links, rows) };
}

/** A table that can be taken once. Small parts are joined, since each piece is a row group in Parquet. */
export function streamedTable({ ids }: Graph, { mostRows, parts }: LinkStream): Table {
  async function* pieces(rows: number): AsyncGenerator<Piece> {
    let waiting: LinkRows[] = [];
    let length = 0;
    for await (const part of parts) {
      waiting.push(part);
      length += part.scores.length;
      if (2 * length < rows) continue;
      yield* linkPieces(concatenate(waiting), rows);
      [waiting, length] = [[], 0];
    }
    yield* linkPieces(concatenate(waiting), rows);
  }
  return { columns: linkColumns(true), ids, length: mostRows, pieces };
}
