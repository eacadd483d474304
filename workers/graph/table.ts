// Picks the rows of one piece of the output.

import type { Totals } from '../clusters/summary.js';
import { densityOf } from '../clusters/summary.js';
import type { Range } from '../engine/arrays.js';
import { interleave, scratchInts } from '../engine/arrays.js';
import { inBatches } from '../engine/cache.js';
import type { LinkRows } from '../links/best.js';

/** Which components are written: the one with root `only`, if given, and those of at least `minSize` nodes. */
export interface Selection {
  labels: Int32Array;
  only?: number;
  minSize: number;
  /** Needed if `minSize` is more than 1. */
  sizes?: Int32Array;
}

export type Piece =
  | { nodes: Range; selection: Selection; moreLabels?: Int32Array[] }
  | { edges: Int32Array; selection: Selection }
  | { roots: Int32Array; totals: Totals; selection: Selection }
  | { links: LinkRows }
  | { rows: Rows };

/** A column that holds no ids. */
export type Extra = Float64Array | string[];
export type ExtraKind = 'count' | 'number' | 'text';

/** The nodes of all rows, one row after the other, and the columns that follow them. */
export interface Rows {
  nodes: Int32Array;
  /** The nodes in a row. */
  width: number;
  extras: Extra[];
}

const nodesScratch = scratchInts();

const isSelected = ({ only, minSize, sizes }: Selection, label: number): boolean =>
  (only === undefined || label === only) && (!sizes || sizes[label] >= minSize);

/** Adds the selected rows of a range of nodes at `at`, and returns their end. */
function addLabelRows(
  selection: Selection,
  more: Int32Array[],
  from: number,
  to: number,
  nodes: Int32Array,
  at: number,
): number {
  const { labels } = selection;
  const takesAll = selection.only === undefined && !selection.sizes;
  const width = 2 + more.length;
  let length = at;
  for (let node = from; node < to; node++) {
    if (!takesAll && !isSelected(selection, labels[node])) continue;
    nodes[length] = node;
    nodes[length + 1] = labels[node];
    length += width;
  }
  for (const [i, column] of more.entries()) {
    for (let row = at; row < length; row += width) nodes[row + 2 + i] = column[nodes[row]];
  }
  return length;
}

/** Likewise for a range of edges. */
function addEdgeRows(
  selection: Selection,
  edges: Int32Array,
  from: number,
  to: number,
  nodes: Int32Array,
  at: number,
): number {
  let length = at;
  for (let i = 2 * from; i < 2 * to; i += 2) {
    const label = selection.labels[edges[i]];
    if (!isSelected(selection, label)) continue;
    nodes[length++] = edges[i];
    nodes[length++] = edges[i + 1];
    nodes[length++] = label;
  }
  return length;
}

function linkRows({ first, second, scores }: LinkRows): Rows {
  const nodes = nodesScratch(2 * scores.length).subarray(0, 2 * scores.length);
  interleave(first, second, nodes);
  return { nodes, width: 2, extras: [scores] };
}

function summaryRows(roots: Int32Array, { sizes, ends }: Totals, selection: Selection): Rows {
  const nodes = roots.filter((root) => isSelected(selection, root));
  const extras = Array.from({ length: 3 }, () => new Float64Array(nodes.length));
  const [size, edges, density] = extras;
  for (let i = 0; i < nodes.length; i++) {
    size[i] = sizes[nodes[i]];
    edges[i] = ends[nodes[i]] / 2;
    density[i] = densityOf(size[i], edges[i]);
  }
  return { nodes, width: 1, extras };
}

/** The nodes are valid until this thread's next call. */
export function rowsOf(piece: Piece): Rows {
  if ('rows' in piece) return piece.rows;
  if ('links' in piece) return linkRows(piece.links);
  const { selection } = piece;
  if ('roots' in piece) return summaryRows(piece.roots, piece.totals, selection);
  const more = ('nodes' in piece && piece.moreLabels) || [];
  const [range, width] =
    'edges' in piece ? [{ from: 0, to: piece.edges.length / 2 }, 3] : [piece.nodes, 2 + more.length];
  const nodes = nodesScratch(width * (range.to - range.from));
  let length = 0;
  inBatches(range.from, range.to, (from, to) => {
    length =
      'edges' in piece
        ? addEdgeRows(selection, piece.edges, from, to, nodes, length)
        : addLabelRows(selection, more, from, to, nodes, length);
  });
  return { nodes: nodes.subarray(0, length), width, extras: [] };
}

const valuesScratch = scratchInts();

function lookUp(
  values: Int32Array,
  nodes: Int32Array,
  step: number,
  from: number,
  to: number,
  found: Int32Array,
): void {
  for (let i = from; i < to; i++) found[i] = values[nodes[step * i]];
}

/** What the table of ids holds for every `step`-th node from `first` on. Valid until this thread's next call. */
export function valuesOf(nodes: Int32Array, values: Int32Array, first: number, step: number): Int32Array {
  const count = nodes.length / step;
  const found = valuesScratch(count).subarray(0, count);
  const column = nodes.subarray(first);
  inBatches(0, count, (from, to) => lookUp(values, column, step, from, to, found));
  return found;
}
