// Results as tables that a writer can take piece by piece.
import type { Range } from '../../workers/engine/arrays.js';
import type { IdTable } from '../../workers/graph/ids/table.js';
import type { ExtraKind, Piece } from '../../workers/graph/table.js';
import type { LinkRows } from '../../workers/links/best.js';
import { concatenate, sliceRows } from '../../workers/links/best.js';
import { CcfError } from '../engine/errors.js';
import { rangesOf } from '../engine/shards.js';
import type { LinkStream } from '../links/per-node.js';
import type { ComponentFilter } from '../write/options.js';
import type { Graph } from './graph.js';

export interface Table {
  columns: string[];
  /** What the last columns hold. Those before them hold ids. */
  extraKinds?: ExtraKind[];
  ids: IdTable;
  /** There are no more rows than this. */
  length: number;
  /** The table in pieces of at most this many rows. */
  pieces(rows: number): Piece[] | AsyncIterable<Piece>;
}

/** For each result that the library has given out, how its table is made. */
export const tableMakers = new WeakMap<object, (filter: ComponentFilter) => Table>();

export const rangesOfAtMost = (length: number, rows: number): Range[] => rangesOf(length, Math.ceil(length / rows));

/** Refuses a filter for a result that has no components to choose among. */
export function checkNoFilter({ largest, minSize, component, edges }: ComponentFilter, result: string): void {
  if (largest || edges || minSize !== undefined || component !== undefined)
    throw new CcfError(
      'usage',
      `--largest, --min-size, --component and --edges choose among components, not ${result}.`,
    );
}

const linkColumns = (perNode: boolean): string[] =>
  perNode ? ['node', 'candidate', 'score'] : ['node1', 'node2', 'score'];

const linkPieces = (links: LinkRows, rows: number): Piece[] =>
  rangesOfAtMost(links.scores.length, rows).map(({ from, to }) => ({ links: sliceRows(links, from, to) }));

/** `graph` is the one whose nodes the links hold. */
export function linksTable({ ids }: Graph, links: LinkRows, perNode: boolean, filter: ComponentFilter = {}): Table {
  checkNoFilter(filter, 'links');
  return {
    columns: linkColumns(perNode),
    extraKinds: ['number'],
    ids,
    length: links.scores.length,
    pieces: (rows) => linkPieces(links, rows),
  };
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
  return { columns: linkColumns(true), extraKinds: ['number'], ids, length: mostRows, pieces };
}

/** The table of a result that the library has given out. */
export function tableOf(result: object, filter: ComponentFilter = {}): Table {
  const make = tableMakers.get(result);
  if (make) return make(filter);
  const makers = 'connectedComponents, componentsByThreshold, summarizeComponents, findPath or predictLinks';
  throw new CcfError('usage', `writeResult takes the awaited result of ${makers}.`);
}
