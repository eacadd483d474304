// Delimited text, whose schema takes all four stages.

import { COMMA, SPACE, TAB } from '../../../workers/assembly/constants.js';
import { COMMENT_MARKS } from '../../../workers/graph/ids/spelling.js';
import { replaceColons } from '../../../workers/read/delimited.js';
import { columnsOf, HIVE_DELIMITER } from '../../../workers/read/layout.js';
import { describe } from '../schema/columns.js';
import { type Dialect, delimiterName, findDialect } from '../schema/dialect.js';
import { doubtsAbout, headerWayOut } from '../schema/doubts.js';
import { namedByUser } from '../schema/given.js';
import { findHeading, type Heading, kindOfIds } from '../schema/header.js';
import { knownColumns } from '../schema/names.js';
import { isCommonHeader } from '../schema/own-files.js';
import { refuseMatrix, refuseSpacedCells } from '../schema/refusals.js';
import { ruledSyntax } from '../schema/ruled.js';
import { type Context, isList, type TextSchema } from '../schema/schema.js';
import { chooseInTable, layoutOf } from '../schema/whole-table.js';

export const commentMarks = ({ request }: Context): string => (request.comments === false ? '' : COMMENT_MARKS);

/** A plain list of ids has no column to choose, so `--node-column` is for the tables beside it. */
function forList({ rows }: Dialect, context: Context): Context {
  const isPlain = rows.every(({ fields }) => fields.length <= 1) && !namedByUser(rows[0]?.fields ?? [], context);
  return isPlain ? { ...context, request: { ...context.request, nodeColumn: undefined } } : context;
}

/** Below a caption whose names only confirm the first two columns, those stay in their order. */
function inOrderBelow({ caption }: Heading, context: Context): Context {
  const { request } = context;
  const isSwapped = caption?.isHeader && String(knownColumns(caption.names, 2)) === '1,0';
  const isGuessed = (request.source ?? request.target) === undefined;
  return isSwapped && isGuessed ? { ...context, request: { ...request, source: 1, target: 2 } } : context;
}

/** Whether the rows start as `1::10::5` does. Ids such as `std::vector` have only one pair of colons, or a separator behind. */
function hasColons(head: Buffer, { request }: Context): boolean {
  if (request.delimiter !== undefined) return Boolean(request.hasColons);
  const rows = head.toString('latin1', 0, 2 ** 12).match(/^[^#%\r\n].*(?=[\r\n])/gm) ?? [];
  const start = isList(request) ? /^\d+::/ : /^[^\s,;|:]+::[^\s,;|:]+(::[^\t]*)?$/;
  return (
    rows.length > 0 &&
    rows.every((row) => start.test(row)) &&
    !rows.every((row) => /^[^:]+(::[^:]+)+[ ,]\S+::/.test(row))
  );
}

export async function bindDelimited(stored: Buffer, given: Context): Promise<TextSchema> {
  const colons = hasColons(stored, given);
  const head = colons ? replaceColons(Buffer.from(stored)) : stored;
  const ruled = ruledSyntax(head);
  if (ruled?.delimiter === SPACE) refuseSpacedCells(head, given);
  const dialect = findDialect(
    head,
    commentMarks(given),
    given,
    ruled ?? { decoration: 'count', delimiter: colons ? HIVE_DELIMITER : undefined },
  );
  const { rows, syntax } = dialect;
  const context = forList(dialect, given);
  const { request } = context;
  if (request.isInput) refuseMatrix(head, rows, context);
  const heading = findHeading(dialect, context);
  const { header, row, data, table } = heading;
  const placed = await chooseInTable(table, inOrderBelow(heading, context));
  const described = describe(placed.choice);

  // With no other row below a header, lines that look like comments show the kind of ids.
  const evidence = data.length > 0 || !row ? data : dialect.comments.filter(({ next }) => next > row.next);
  const ids = columnsOf(placed.projection.ids).filter((column) => column >= 0);
  const text = request.ids !== 'integer' && (context.text || kindOfIds(evidence, ids, header?.names.length) === 'text');
  // Our clusters as TSV may have any names, by which they cannot be known.
  const isOurs = described.isOurs || (request.isEarlier && syntax.delimiter === TAB && !header && table.width === 2);
  const isPlainCsv = syntax.delimiter === COMMA && header !== undefined;
  return {
    ...described,
    description: `separated by ${colons ? '::' : delimiterName(syntax.delimiter)}, ${row ? 'with' : 'no'} header, ${described.description}`,
    layout: {
      parser: 'delimited',
      ...syntax,
      ...layoutOf(placed),
      comments: header && text ? '' : commentMarks(context),
      width: header || (request.idCount === 2 && table.width > 1) ? table.width : undefined,
      header: header?.names,
      headerFields: row && row.count + Number(header?.hasRowNames ?? false),
      escapedFormulas:
        isPlainCsv && described.isOurs
          ? 'all'
          : isPlainCsv && !row?.quoted[0] && isCommonHeader(header.names)
            ? 'quoted'
            : undefined,
      mayHaveEscapes: syntax.delimiter !== SPACE && !request.isEscapeSaid && !isOurs && !syntax.plainQuotes,
      hasColons: colons,
    },
    body: row?.next ?? dialect.body,
    linesBefore: row?.linesThrough ?? dialect.linesBefore,
    absent: placed.absent,
    text,
    headerNeedsIntegers: header?.needsIntegers,
    firstRow: row || rows.length === 0 ? undefined : { line: rows[0].linesThrough, wayOut: headerWayOut(request) },
    notices: doubtsAbout({ ...placed.choice, dialect, heading }),
  };
}
