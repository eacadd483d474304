// Picks the rows of one piece of the output.
import type { Range } from '../arrays.js';
import type { LinkRows } from '../links/best.js';

/** Which components are written: the one with root `only`, if given, and those of at least `minSize` nodes. */
export interface Selection {
  labels: Int32Array;
  sizes: Int32Array;
  only?: number;
  minSize: number;
}

export type Piece =
  { nodes: Range; selection: Selection } | { edges: Int32Array; selection: Selection } | { links: LinkRows };

/** Columns of nodes, and perhaps a last column of scores. */
export interface Rows {
  nodes: Int32Array[];
  scores?: Float64Array;
}

const isSelected = ({ only, minSize, sizes }: Selection, label: number): boolean =>
  (only === undefined || label === only) && (minSize <= 1 || sizes[label] >= minSize);

function labelRows({ from, to }: Range, selection: Selection): Rows {
  const nodes = new Int32Array(to - from);
  const labels = new Int32Array(to - from);
  let count = 0;
  for (let node = from; node < to; node++) {
    if (!isSelected(selection, selection.labels[node])) continue;
    nodes[count] = node;
    labels[count++] = selection.labels[node];
  }
  return { nodes: [nodes, labels].map((column) => column.subarray(0, count)) };
}

function edgeRows(edges: Int32Array, selection: Selection): Rows {
  const [sources, targets, labels] = [0, 1, 2].map(() => new Int32Array(edges.length / 2));
  let count = 0;
  for (let i = 0; i < edges.length; i += 2) {
    const label = selection.labels[edges[i]];
    if (!isSelected(selection, label)) continue;
    sources[count] = edges[i];
    targets[count] = edges[i + 1];
    labels[count++] = label;
  }
  return { nodes: [sources, targets, labels].map((column) => column.subarray(0, count)) };
}

export function rowsOf(piece: Piece): Rows {
  if ('links' in piece) return { nodes: [piece.links.first, piece.links.second], scores: piece.links.scores };
  return 'edges' in piece ? edgeRows(piece.edges, piece.selection) : labelRows(piece.nodes, piece.selection);
}
