// A caption: a `#` line just above the rows, with as many fields as they have. It may be their header.
import { SPACE } from '../../../workers/assembly/constants.js';
import type { Context, Notice } from '../file-plan.js';
import { givenNames, namedByUser } from './given.js';
import { findHeader, looksLikeData } from './header.js';
import { areKnownNames, knownColumns, stemPairs } from './names.js';
import { isAttribute, type TableShape } from './pairing.js';
import { isNumber, type Sample, type SampleRow, usualWidth } from './sample.js';

export interface Caption {
  row: SampleRow;
  names: string[];
  isHeader: boolean;
}

export function findCaption({ rows, comments }: Sample, context: Context): Caption | undefined {
  const { options, role } = context;
  const [first, ...below] = rows;
  const row = first && comments.findLast(({ next }) => next < first.next);
  if (!row?.fields[0]?.startsWith('#') || options.header === false || role === 'nodes') return undefined;
  const bare = row.fields[0].replace(/^#+\s*/, '');
  const others = row.fields.slice(1);
  const names = bare === '' && others.length === first.count ? others : [bare || '#', ...others];
  // As in `# format: source target`.
  if (names[0].endsWith(':')) return undefined;
  if (names.length !== first.count && names.length !== usualWidth(rows)) return undefined;

  const unflagged = {
    ...options,
    header: undefined,
    source: undefined,
    target: undefined,
    keys: undefined,
    weight: undefined,
  };
  const own = findHeader(rows, { ...context, options: unflagged });
  if (namedByUser(first.fields, context) || (own && !own.isDoubtful)) return undefined;
  const isHeader =
    givenNames(context, names).length > 0
      ? namedByUser(names, context)
      : areKnownNames(names, role) ||
        stemPairs(names, 'weak').length > 1 ||
        (options.header === true && looksLikeData(first, below));
  return { row, names, isHeader };
}

/** Below a caption whose names only confirm the first two columns, those stay in their order. */
export function inOrderBelow({ names }: Caption, context: Context): Context {
  const { options, role } = context;
  const isSwapped = String(knownColumns(names, role)) === '1,0' && (options.source ?? options.target) === undefined;
  return isSwapped ? { ...context, options: { ...options, source: 1, target: 2 } } : context;
}

/** `used` are the columns that are read. `table` has the names of the header, if there is one. */
export function captionNotices(
  { row, names, isHeader }: Caption,
  table: TableShape,
  used: number[],
  delimiter: number,
  { options }: Context,
): Notice[] {
  const notice = (text: string): Notice[] => [{ kind: 'caption', text, line: row.linesThrough }];
  const isChosen = options.source !== undefined && (options.target ?? options.keys) !== undefined;
  if (isHeader) {
    // Words between spaces may be a sentence.
    const mayBeProse = delimiter === SPACE && !isChosen && !options.header && Math.max(used[0], used[1]) > 1;
    return mayBeProse
      ? notice('chose the ids by the names in this line. If it is only a comment, say --no-header.')
      : [];
  }
  if (names.some(isNumber)) return [];
  if (table.names && !options.header) return [];
  if (table.names)
    return notice('took the next row as the header, not this line. If that row is data, leave out --header.');
  const hasRivals = names.some((_, column) => !used.includes(column) && !isAttribute({ ...table, names }, column));
  return hasRivals && !isChosen
    ? notice(
        'took the first columns as the ids. If they are others, give their names in this line to --source and --target.',
      )
    : [];
}
