// Picks the rows of one piece of the output.
import { interleave, type Range, scratchInts } from '../arrays.js';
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

/** The nodes of all rows, one row after the other, and perhaps a last column of scores. */
export interface Rows {
  nodes: Int32Array;
  /** The nodes in a row. */
  width: number;
  scores?: Float64Array;
}

const nodesScratch = scratchInts();

const isSelected = ({ only, minSize, sizes }: Selection, label: number): boolean =>
  (only === undefined || label === only) && (minSize <= 1 || sizes[label] >= minSize);

function labelRows({ from, to }: Range, selection: Selection): Rows {
  const nodes = nodesScratch(2 * (to - from));
  const { labels } = selection;
  let length = 0;
  for (let node = from; node < to; node++) {
    if (!isSelected(selection, labels[node])) continue;
    nodes[length++] = node;
    nodes[length++] = labels[node];
  }
  return { nodes: nodes.subarray(0, length), width: 2 };
}

function edgeRows(edges: Int32Array, selection: Selection): Rows {
  const nodes = nodesScratch(1.5 * edges.length);
  let length = 0;
  for (let i = 0; i < edges.length; i += 2) {
    const label = selection.labels[edges[i]];
    if (!isSelected(selection, label)) continue;
    nodes[length++] = edges[i];
    nodes[length++] = edges[i + 1];
    nodes[length++] = label;
  }
  return { nodes: nodes.subarray(0, length), width: 3 };
}

function linkRows({ first, second, scores }: LinkRows): Rows {
  const nodes = nodesScratch(2 * scores.length).subarray(0, 2 * scores.length);
  interleave(first, second, nodes);
  return { nodes, width: 2, scores };
}

/** The nodes are valid until this thread's next call. */
export function rowsOf(piece: Piece): Rows {
  if ('links' in piece) return linkRows(piece.links);
  return 'edges' in piece ? edgeRows(piece.edges, piece.selection) : labelRows(piece.nodes, piece.selection);
}

const valuesScratch = scratchInts();

/** What the table of ids holds for every `step`-th node from `first` on. Valid until this thread's next call. */
export function valuesOf(nodes: Int32Array, values: Int32Array, first: number, step: number): Int32Array {
  const count = nodes.length / step;
  const found = valuesScratch(count);
  for (let i = 0; i < count; i++) found[i] = values[nodes[first + step * i]];
  return found.subarray(0, count);
}
