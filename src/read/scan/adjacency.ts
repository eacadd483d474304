// Adjacency lists: each line is a node and then its neighbours.
import { SPACE, TAB } from '../../../workers/assembly/constants.js';
import { delimiterName, findDialect } from '../schema/dialect.js';
import { cutTuple, noticeOf, rivalDelimiter } from '../schema/doubts.js';
import type { Context, TextSchema } from '../schema/schema.js';
import { idsOfSides, refuseJoins, weightIn } from './declared.js';
import { commentMarks } from './delimited.js';

export function bindAdjacency(head: Buffer, context: Context): TextSchema {
  refuseJoins(context, 'an adjacency list', true);
  const { ids, joins } = idsOfSides(context);
  const comments = commentMarks(context);
  const dialect = findDialect(head, comments, context);
  const { syntax: found, rows, body, linesBefore } = dialect;
  const header = context.request.header ? rows[0] : undefined;
  // MapReduce jobs write `1<TAB>2,3`, and others `1: 2 3`.
  const fields = rows.slice(header ? 1 : 0).flatMap((row) => row.fields);
  const isMixed = fields.every((field) => /^[\d\s,:]+$/.test(field)) && fields.some((field) => /\D/.test(field));
  const syntax = isMixed && !context.request.delimiter ? { ...found, delimiter: SPACE, blanks: ',:' } : found;
  return {
    description: `adjacency lists, separated by ${'blanks' in syntax ? 'spaces, commas or colons' : delimiterName(syntax.delimiter)}`,
    layout: {
      parser: 'adjacency',
      ...syntax,
      comments,
      ids,
      fields: [],
      weight: weightIn(context, undefined),
    },
    joins,
    body: header?.next ?? body,
    linesBefore: header?.linesThrough ?? linesBefore,
    notices:
      'blanks' in syntax
        ? []
        : [
            ...noticeOf('rivalDelimiter', rivalDelimiter({ dialect })),
            ...noticeOf(
              'cutTuple',
              cutTuple(rows, () => context.request.delimiter === undefined && syntax.delimiter !== TAB),
            ),
          ],
  };
}
