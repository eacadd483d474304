// Adjacency lists: each line is a node and then its neighbours.
import { weightIn } from './declared.js';
import { commentMarks } from './delimited.js';
import { delimiterName, splitHead } from './delimiter.js';
import type { Context, TextPlan } from './plan.js';

export function planAdjacency(head: Buffer, context: Context): TextPlan {
  const comments = commentMarks(context);
  const { delimiter, rows, body, linesBefore, notices } = splitHead(head, comments, context);
  const header = context.options.header ? rows[0] : undefined;
  return {
    description: `adjacency lists, separated by ${delimiterName(delimiter)}`,
    layout: { parser: 'adjacency', delimiter, comments, source: 0, target: 1, weight: weightIn(context, undefined) },
    body: header?.next ?? body,
    linesBefore: header?.linesThrough ?? linesBefore,
    notices,
  };
}
