// DIMACS graphs: `c` comments, a line of `p kind nodes edges`, then `a` or `e` lines of two nodes and perhaps a weight.
import { SPACE } from '../../../workers/assembly/constants.js';
import { plainIds } from '../../../workers/read/layout.js';
import { inputError } from '../../engine/index.js';
import { sampleOf } from '../schema/sample.js';
import type { Context, TextSchema } from '../schema/schema.js';
import { bodyBelow, countsIn, expectRows, refuseJoins, weightColumnAt, weightIn } from './declared.js';

const PROBLEM_LINE = /^(c.*[\r\n]|\s)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+/;
/** Beside comments, lines that describe a node or a parameter. */
const OTHER_LINES = 'cndvx';

export const isDimacs = (text: string): boolean => PROBLEM_LINE.test(text);

export function bindDimacs(head: Buffer, context: Context): TextSchema {
  refuseJoins(context, 'a DIMACS graph', false);
  const [problem, firstEdge] = sampleOf(head, { delimiter: SPACE }, OTHER_LINES).rows;
  const size = problem?.fields[0] === 'p' ? countsIn(problem.fields.slice(2, 4), 2) : undefined;
  if (!size) {
    const text = 'a DIMACS file starts with a line such as "p edge 5 7", which gives its nodes and edges.';
    throw inputError(context.name, text, problem?.linesThrough);
  }
  // The PACE challenges write edges with no letter before them.
  const source = firstEdge && countsIn(firstEdge.fields, 2) ? 0 : 1;
  const tags = source === 1 ? 'ae' : undefined;
  const weight = weightIn(context, source + 2);
  return {
    description: 'DIMACS',
    layout: {
      parser: 'delimited',
      delimiter: SPACE,
      comments: OTHER_LINES,
      tags,
      ...plainIds(source, source + 1),
      weight,
    },
    ...bodyBelow(problem, size[0], context),
    weight: weightColumnAt(weight),
    check: expectRows(context, 'edges', size[1]),
    notices: [],
  };
}
