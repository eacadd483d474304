// METIS graphs: a line of `nodes edges [format [node weights]]`, then a line for each node.
import { SPACE } from '../../../workers/assembly/constants.js';
import { plainIds } from '../../../workers/read/layout.js';
import { inputError } from '../../engine/index.js';
import { sampleOf } from '../schema/sample.js';
import type { Context, TextSchema } from '../schema/schema.js';
import { bodyBelow, countsIn, cutShort, refuseJoins, weightIn } from './declared.js';

export function bindMetis(head: Buffer, context: Context): TextSchema {
  refuseJoins(context, 'a METIS graph', false);
  const [first] = sampleOf(head, { delimiter: SPACE }, '%').rows;
  const counts = first && first.fields.length <= 4 ? countsIn(first.fields, 2) : undefined;
  // The format's three digits say whether there are node sizes, node weights and edge weights.
  const format = String(counts?.[2] ?? 0).padStart(3, '0');
  if (!counts || !/^[01]{3}$/.test(format)) {
    const text =
      'a METIS file starts with its numbers of nodes and edges. If this is an edge list, say --input-format delimited.';
    throw inputError(context.name, text, first?.linesThrough);
  }
  const [nodes, edges, , nodeWeights = 1] = counts;
  const [sizes, hasNodeWeights, edgeWeights] = [...format].map(Number);
  const source = sizes + hasNodeWeights * nodeWeights;
  const weight = weightIn(context, edgeWeights ? 1 : undefined);
  return {
    description: 'METIS',
    layout: {
      parser: 'metis',
      delimiter: SPACE,
      comments: '%',
      ...plainIds(source, source),
      width: 1 + edgeWeights,
      weight,
    },
    ...bodyBelow(first, nodes, context),
    weight: weight === undefined ? undefined : { name: 'weight' },
    check({ rows, lists, skipped }) {
      if (lists < nodes) cutShort(context, 'nodes', nodes, lists);
      // An edge is listed at both its ends, or in a directed graph at one.
      if (rows < 2 * edges && rows !== edges && skipped === 0) cutShort(context, 'edges', edges, Math.floor(rows / 2));
      return undefined;
    },
    notices: [],
  };
}
