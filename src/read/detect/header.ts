// Finds the header of delimited text, and the titles above it.
import type { Context } from '../plan.js';
import { findName, givenNames, idColumns } from './columns.js';
import { areKnownNames, isIndexName } from './names.js';
import { hasValue, isNumber, kindOf, kindOfColumn, type Row, type Sample, usualWidth } from './sample.js';

const MOST_TITLES = 10;

export interface Header {
  /** Its place among the sample's rows. Those above it are titles. */
  index: number;
  /** With an empty name put first where the rows start with R's row names. */
  names: string[];
  hasRowNames: boolean;
  /** Whether nothing but the integers below it made it a header. */
  needsIntegers: boolean;
  /** Whether it could well be a row of data. */
  isDoubtful?: boolean;
}

const isWord = (row: Row, column: number): boolean =>
  kindOf(row, column) === 'text' && /\p{L}/u.test(row.fields[column]);

const sameFields = (a: Row, b: Row): boolean =>
  a.fields.length === b.fields.length && a.fields.every((field, i) => field === b.fields[i]);

/** The kind of ids that the valid rows show, if there are any. */
export function kindOfIds(
  rows: Row[],
  columns: number[],
  mostFields = Number.POSITIVE_INFINITY,
): 'integer' | 'text' | undefined {
  const kinds = rows
    .filter(({ fields }) => fields.length <= mostFields)
    .map((row) => columns.map((column) => kindOf(row, column)))
    .filter((ids) => !ids.includes('missing'));
  if (kinds.length === 0) return undefined;
  return kinds.flat().includes('text') ? 'text' : 'integer';
}

/** The sample's rows below a header, less its repeats. */
export const rowsBelow = (rows: Row[], index: number): Row[] =>
  rows.slice(index + 1).filter((row) => !sameFields(row, rows[index]));

/** R's `write.table` puts no field over its row names, which are distinct, and quoted or counting up. */
function startWithRowNames(header: Row, below: Row[]): boolean {
  const isOneLonger = below.length > 0 && below.every(({ fields }) => fields.length === header.fields.length + 1);
  const names = below.map(({ fields }) => fields[0]);
  const countsUp = names.every((name, i) => name === String(i + 1));
  return isOneLonger && (countsUp || (below.every(({ quoted }) => quoted[0]) && new Set(names).size === names.length));
}

function namedByUser(names: string[], context: Context): boolean {
  const given = givenNames(context);
  return given.length > 0 && given.every((name) => findName(names, name) >= 0);
}

/** The columns in which this row has a word, and the rows below have numbers. */
function wordsAboveNumbers(row: Row, below: Row[]): number[] {
  const isNumeric = (column: number): boolean => ['integer', 'fraction'].includes(kindOfColumn(below, column) ?? '');
  return row.fields.flatMap((field, column) =>
    isWord(row, column) && hasValue(row, column) && !isNumber(field) && isNumeric(column) ? [column] : [],
  );
}

const stemOf = (field: string): string => (isNumber(field) ? '' : field.replace(/\d+/g, ''));

/** Whether a field of the row is a number, or but for its digits one of those below. */
function looksLikeData({ fields }: Row, below: Row[]): boolean {
  const stems = new Set(below.flatMap((row) => row.fields.map(stemOf)));
  return fields.some((field) => isNumber(field) || (field !== '' && stems.has(stemOf(field))));
}

function headerAt(rows: Row[], index: number, context: Context): Header | undefined {
  const row = rows[index];
  const below = rowsBelow(rows, index);
  const hasRowNames = startWithRowNames(row, below);
  const names = hasRowNames ? ['', ...row.fields] : row.fields;
  const header = { index, names, hasRowNames, needsIntegers: false };
  const pathNames = context.path.map(({ name }) => name);
  const withPath = areKnownNames(pathNames, context.role) ? row.fields : [...row.fields, ...pathNames];
  if (namedByUser(row.fields, context) || areKnownNames(withPath, context.role)) return header;
  const idCount = context.role === 'nodes' ? 1 : 2;
  if (names.length + pathNames.length < idCount || givenNames(context).length > 0) return undefined;
  const hasIndex = isIndexName(row.fields[0]) && names.length > idCount;
  const columns = idColumns(
    { names: hasIndex || hasRowNames ? names : undefined, width: names.length },
    context,
  ).filter((column) => column >= 0);
  const own = columns.map((column) => column - Number(hasRowNames));
  const areWords =
    own.length > 0 && own.every((column) => isWord(row, column)) && row.fields[own[0]] !== row.fields[own[1]];
  // A row of data that lacks its first id looks much the same, so the rest must look like pandas too.
  const areNumbered = row.fields.slice(1).every((name, i) => name === String(i));
  if (hasIndex && (areWords || areNumbered) && kindOfIds(below, [0]) !== 'text') return header;
  if (context.options.header) return names.length >= usualWidth(below) ? header : undefined;
  const aboveIntegers = kindOfIds(below, columns) === 'integer';
  // Numbers as ids are data, unless they are those that pandas gives to columns.
  const hasIds =
    own.every((column) => isNumber(row.fields[column] ?? '')) &&
    own.some((column) => row.fields[column] !== String(column));
  const words =
    hasIds || hasRowNames || new Set(row.fields).size < row.fields.length ? [] : wordsAboveNumbers(row, below);
  if (
    words.some((column) => !own.includes(column) || kindOfColumn(below, column) === 'fraction') &&
    row.count >= usualWidth(below)
  )
    return { ...header, isDoubtful: looksLikeData(row, below) };
  if (areWords && aboveIntegers) return context.text ? undefined : { ...header, needsIntegers: true };
  // `user,film` above `ann,17`. A film may also be called `film`.
  const isAboveOneSide = areWords && words.length > 0 && context.options.ids !== 'text' && !looksLikeData(row, below);
  return isAboveOneSide ? { ...header, isDoubtful: true } : undefined;
}

/** A title is not shaped like the rows: it has another width, or words where they have integers. */
function isTitle(row: Row, rows: Row[], header: Header, context: Context): boolean {
  const below = rowsBelow(rows, header.index);
  const columns = idColumns({ names: header.names, width: header.names.length }, context).filter(
    (column) => column >= 0,
  );
  const kind = kindOfIds([row], columns);
  if (kind === 'integer') return false;
  if (row.fields.length !== (below.length > 0 ? usualWidth(below) : header.names.length)) return true;
  return !header.needsIntegers && kindOfIds(below, columns) === 'integer' && !context.text;
}

export function findHeader(rows: Row[], context: Context): Header | undefined {
  const { header } = context.options;
  if (header === false || rows.length === 0) return undefined;
  for (let index = 0; index < Math.min(rows.length, MOST_TITLES + 1); index++) {
    const found = headerAt(rows, index, context);
    if (found && rows.slice(0, index).every((row) => isTitle(row, rows, found, context))) return found;
  }
  const isDemanded = header || givenNames(context).length > 0;
  return isDemanded ? { index: 0, names: rows[0].fields, hasRowNames: false, needsIntegers: false } : undefined;
}

/** A `#` line just above the rows, with as many fields as they have. */
export interface Caption {
  row: Row;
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
  if (names.length !== first.count && names.length !== usualWidth(rows)) return undefined;

  const unflagged = { ...options, header: undefined, source: undefined, target: undefined, weight: undefined };
  const own = findHeader(rows, { ...context, options: unflagged });
  if (namedByUser(first.fields, context) || (own && !own.isDoubtful)) return undefined;
  const isHeader =
    givenNames(context).length > 0
      ? namedByUser(names, context)
      : areKnownNames(names, role) || (options.header === true && looksLikeData(first, below));
  return { row, names, isHeader };
}
