// Decides the layout of delimited text: delimiter, header, columns and comments.
import { COMMA } from '../../../workers/read/layout.js';
import { quotation } from '../../../workers/read/quotation.js';
import { counted } from '../../units.js';
import { chooseColumns } from '../detect/columns.js';
import { delimiterName, type Split, splitHead } from '../detect/delimiter.js';
import { findHeader, type Header, kindOfIds, rowsBelow } from '../detect/header.js';
import { usualWidth } from '../detect/sample.js';
import type { Context, Notice, TextPlan } from '../plan.js';

const OUR_CSV_HEADERS = ['node,component', 'source,target,component', 'node1,node2,score', 'node,candidate,score'];

export const commentMarks = ({ options }: Context): string => (options.comments === false ? '' : '#%');

function headerNotices(
  { rows }: Split,
  header: Header | undefined,
  ids: number[],
  { options, role }: Context,
): Notice[] {
  if (!header) {
    const [first] = rows;
    const names = ids.map((column) => first?.fields[column]);
    if (!first || options.header === false || names[0] === names[1] || kindOfIds([first], ids) !== 'text') return [];
    const renaming = role === 'nodes' ? 'name the column id' : 'name the columns node1 and node2';
    const wayOut = `If it is a header, ${role === 'edges' ? 'say --header' : renaming}.`;
    const text = `read the first row (${names.map(quotation).join(', ')}) as data. ${wayOut}`;
    return [{ kind: `no-header-${role}`, text, line: first.linesThrough, ifText: true }];
  }
  const notices: Notice[] = [];
  if (header.index > 0) {
    const text = `passed over ${counted(header.index, 'title line')} above the header. If they are data, say --no-header.`;
    notices.push({ kind: 'titles', text, line: rows[0].linesThrough });
  }
  if (header.hasRowNames) {
    const text =
      'the header is one field short, so the first column counts as row names. If it holds ids, say --source 1 --target 2.';
    notices.push({ kind: 'row-names', text });
  }
  return notices;
}

export function planDelimited(head: Buffer, context: Context): TextPlan {
  const split = splitHead(head, commentMarks(context), context);
  const { rows, delimiter } = split;
  const header = findHeader(rows, context);
  const names = header?.names;
  const headerRow = header && rows[header.index];
  const data = header ? rowsBelow(rows, header.index) : rows;
  const width = names?.length ?? usualWidth(data);
  const { source, target, weight, notices } = chooseColumns({ names, width }, context);
  const ids = target === undefined ? [source] : [source, target];

  // With no other row below a header, lines that look like comments show the kind of ids.
  const evidence = data.length > 0 || !headerRow ? data : split.comments.filter(({ next }) => next > headerRow.next);
  const text =
    context.options.ids !== 'integer' && (context.text || kindOfIds(evidence, ids, names?.length) === 'text');
  const columnNames = ids.map((column) => (names ? quotation(names[column]) : column + 1)).join(' and ');
  return {
    description: `separated by ${delimiterName(delimiter)}, ${header ? 'with' : 'no'} header, ids in ${names ? '' : ids.length > 1 ? 'columns ' : 'column '}${columnNames}`,
    layout: {
      parser: 'delimited',
      delimiter,
      plainQuotes: context.options.quotes === false,
      comments: header && text ? '' : commentMarks(context),
      source,
      target,
      weight,
      width: header || (target !== undefined && width > 1) ? width : undefined,
      header: names,
      escapedFormulas: delimiter === COMMA && OUR_CSV_HEADERS.includes(String(names)),
    },
    body: headerRow?.next ?? split.body,
    linesBefore: headerRow?.linesThrough ?? split.linesBefore,
    text,
    headerNeedsIntegers: header?.needsIntegers,
    notices: [...split.notices, ...headerNotices(split, header, ids, context), ...notices],
  };
}
