// Decides the layout of delimited text: delimiter, header, columns and comments.
import { COMMA, SPACE, TAB } from '../../../workers/assembly/constants.js';
import { COMMENT_MARKS } from '../../../workers/graph/ids/spelling.js';
import { columnsOf } from '../../../workers/read/layout.js';
import { quotation } from '../../../workers/read/quotation.js';
import { counted } from '../../engine/index.js';
import { bracketNotices } from '../detect/brackets.js';
import { captionNotices, findCaption, inOrderBelow } from '../detect/caption.js';
import { constantsFor, idColumns } from '../detect/columns.js';
import { delimiterName, type SplitSample, splitHead } from '../detect/delimiter.js';
import { namedByUser } from '../detect/given.js';
import { findHeader, type Header, kindOfIds, rowsBelow } from '../detect/header.js';
import { isOurCsv } from '../detect/own-csv.js';
import type { TableShape } from '../detect/pairing.js';
import { refuseMatrix, refuseSpacedCells } from '../detect/refusals.js';
import { ruledSyntax } from '../detect/rules.js';
import { kindOfColumn, type SampleRow, usualWidth } from '../detect/sample.js';
import { chooseInTable } from '../detect/whole-table.js';
import type { Context, Notice, TextPlan } from '../file-plan.js';

export const commentMarks = ({ options }: Context): string => (options.comments === false ? '' : COMMENT_MARKS);

function headerWayOut({ options, role }: Context): string {
  if (options.header === false) return 'If it is a header, leave out --no-header.';
  const renaming =
    role === 'nodes' ? 'name the column id, or give its name with --node-column' : 'name the columns node1 and node2';
  return `If it is a header, ${role === 'edges' ? 'say --header' : renaming}.`;
}

function headerNotices(
  { rows, syntax }: SplitSample,
  header: Header | undefined,
  ids: number[],
  context: Context,
): Notice[] {
  const { options, role } = context;
  if (!header) {
    const [first] = rows;
    const names = ids.map((column) => first?.fields[column]);
    // Our own clusters as TSV have no header.
    if (options.clusterNames && syntax.delimiter === TAB && first?.fields.length === 2) return [];
    if (!first || options.header === false || names[0] === names[1] || kindOfIds([first], ids) !== 'text') return [];
    const text = `read the first row (${names.map(quotation).join(', ')}) as data. ${headerWayOut(context)}`;
    return [{ kind: `no-header-${role}`, text, line: first.linesThrough, ifText: true }];
  }
  const notices: Notice[] = [];
  if (header.index > 0) {
    const text = `passed over ${counted(header.index, 'title line')} above the header. If they are data, say --no-header.`;
    notices.push({ kind: 'titles', text, line: rows[0].linesThrough });
  }
  if (header.isDoubtful) {
    const text = 'took this row as the header, because it has a word above numbers. If it is data, say --no-header.';
    notices.push({ kind: 'doubtful-header', text, line: rows[header.index].linesThrough });
  }
  if (header.hasRowNames) {
    const text =
      'the header is one field short, so the first column counts as row names. If it holds ids, say --source 1 --target 2.';
    notices.push({ kind: 'row-names', text });
  }
  return notices;
}

function tableOf(names: string[] | undefined, data: SampleRow[]): TableShape {
  const width = names?.length ?? usualWidth(data);
  const kinds = Array.from({ length: width }, (_, column) => kindOfColumn(data, column));
  return { names, width, kinds, rows: data.map(({ fields }) => fields) };
}

/** A plain list of ids has no column to choose, so `--node-column` is for the tables beside it. */
function forList({ rows }: SplitSample, context: Context): Context {
  const isPlain = rows.every(({ fields }) => fields.length <= 1) && !namedByUser(rows[0]?.fields ?? [], context);
  return isPlain ? { ...context, options: { ...context.options, nodeColumn: undefined } } : context;
}

export async function planDelimited(head: Buffer, given: Context): Promise<TextPlan> {
  const ruled = ruledSyntax(head);
  if (ruled?.delimiter === SPACE) refuseSpacedCells(head, given);
  const split = splitHead(head, commentMarks(given), given, ruled ?? { decoration: 'count' });
  const { rows, syntax } = split;
  const [{ delimiter }, context] = [syntax, forList(split, given)];
  if (context.role === 'edges') refuseMatrix(head, rows, context);
  // A header behind `#` only names the columns. The rows are judged as they would be without it.
  const caption = findCaption(split, context);
  const header = caption?.isHeader ? undefined : findHeader(rows, context);
  const headerRow = caption?.isHeader ? caption.row : header && rows[header.index];
  const names = header?.names;
  const data = header ? rowsBelow(rows, header.index) : rows;
  const table = tableOf(caption?.isHeader ? caption.names : names, data);
  const { width } = table;
  const columns = await chooseInTable(table, caption?.isHeader ? inOrderBelow(caption, context) : context);
  const { weight, plan } = columns;
  const { notices } = plan;
  const nodeIds = columns.ids.filter(({ isShared }) => !isShared);
  const chosen = columnsOf(nodeIds);
  const ids = chosen.filter((column) => column >= 0);
  const storedIds = header ? [] : idColumns(table, context).filter((column) => column >= 0);
  if (!caption?.isHeader) notices.unshift(...headerNotices(split, header, storedIds, context));
  if (caption)
    notices.unshift(
      ...captionNotices(
        caption,
        table,
        [...columnsOf(columns.ids), (plan.weight?.isWatched ? undefined : weight) ?? chosen[0]],
        delimiter,
        context,
      ),
    );

  // With no other row below a header, lines that look like comments show the kind of ids.
  const evidence = data.length > 0 || !headerRow ? data : split.comments.filter(({ next }) => next > headerRow.next);
  const text =
    context.options.ids !== 'integer' && (context.text || kindOfIds(evidence, ids, names?.length) === 'text');
  return {
    ...plan,
    description: `separated by ${delimiterName(delimiter)}, ${headerRow ? 'with' : 'no'} header, ${columns.description}`,
    layout: {
      parser: 'delimited',
      ...syntax,
      comments: header && text ? '' : commentMarks(context),
      ids: columns.ids,
      weight,
      width: header || (nodeIds.length > 1 && width > 1) ? width : undefined,
      header: names,
      headerFields: headerRow && headerRow.count + Number(header?.hasRowNames ?? false),
      constants: constantsFor(columns),
      escapedFormulas: delimiter === COMMA && names !== undefined && isOurCsv(names, data),
    },
    body: headerRow?.next ?? split.body,
    linesBefore: headerRow?.linesThrough ?? split.linesBefore,
    text,
    headerNeedsIntegers: header?.needsIntegers,
    firstRow:
      headerRow || rows.length === 0 ? undefined : { line: rows[0].linesThrough, wayOut: headerWayOut(context) },
    notices: [
      ...split.notices.filter(({ kind }) => kind !== 'split-nodes' || !header),
      ...notices,
      ...(delimiter === TAB ? [] : bracketNotices(data, (column) => ids.includes(column))),
    ],
  };
}
