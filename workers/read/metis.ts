// METIS: the i-th line that is no comment lists the neighbours of node i; a blank line is a node without any.
// The layout's ids are both the first neighbour, `width` the fields that each one takes, and
// `weight` how far behind it its weight stands.
import { Lines, type Parser } from './lines.js';

export const parseMetis: Parser = (collector, layout, input) => {
  const lines = new Lines(collector, layout, input);
  const { fields } = lines;
  const { ids, width: stride = 1, weight } = layout;
  const [first] = ids[0].columns;
  const weights: number[] = [];
  while (lines.more()) {
    if (!lines.read()) continue;
    // A chunk does not know how many nodes came before it: `shiftSources` adds them.
    const node = ++collector.scanned.lists;
    let count = 0;
    for (let column = first; column < fields.filled; column += stride) {
      lines.addId(column);
      weights[count++] = weight ? lines.weight(column + weight) : Number.POSITIVE_INFINITY;
    }
    if (!collector.endRow()) continue;
    for (let i = 0; i < count; i++) collector.addPair(node, collector.codes[i], weights[i]);
  }
};

/** Numbers the nodes of a chunk from the start of the file, and returns the last one that has an edge. */
export function shiftSources({ pairs, by }: { pairs: Int32Array; by: number }): number {
  for (let i = 0; i < pairs.length; i += 2) pairs[i] += by;
  return pairs[pairs.length - 2];
}
