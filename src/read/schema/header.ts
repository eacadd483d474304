// The second stage, for delimited text: its header, and the titles above it.

import { SPACE } from '../../../workers/assembly/constants.js';
import { parseWeight } from '../../../workers/read/weight.js';
import { clusterColumns, columnNamedLikeIds, joinIn, namesBothSides, namesPairs } from './beside.js';
import type { Dialect } from './dialect.js';
import { dataColumns, givenColumns, givenNames, idFlags, namedByUser, pathNames } from './given.js';
import { areKnownNames, endsInId, hasEndMark, isAttributeName, isIndexName, knownColumns, stemPairs } from './names.js';
import { isUnderlined } from './ruled.js';
import { hasValue, isNumber, kindOf, kindOfColumn, type SampleRow, usualWidth } from './sample.js';
import { type Context, isList, type Request, type TableShape } from './schema.js';

const MOST_TITLES = 10;

interface Header {
  /** The header's place among the sample's rows. The rows above it are titles. */
  index: number;
  /** With an empty name put first where the rows start with R's row names. */
  names: string[];
  hasRowNames: boolean;
  /** Whether nothing but the integers below it made it a header. */
  needsIntegers: boolean;
  /** Whether it could well be a row of data. */
  isDoubtful?: boolean;
}

const isWord = (row: SampleRow, column: number): boolean =>
  kindOf(row, column) === 'text' && /\p{L}/u.test(row.fields[column]);

const sameFields = (a: SampleRow, b: SampleRow): boolean =>
  a.fields.length === b.fields.length && a.fields.every((field, i) => field === b.fields[i]);

/** The kind of ids that the valid rows show, if there are any. */
export function kindOfIds(
  rows: SampleRow[],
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
const rowsBelow = (rows: SampleRow[], index: number): SampleRow[] =>
  rows.slice(index + 1).filter((row) => !sameFields(row, rows[index]));

/** R's `write.table` puts no field over its row names, which are distinct, and quoted or counting up. */
function startWithRowNames(header: SampleRow, below: SampleRow[]): boolean {
  const isOneLonger = below.length > 0 && below.every(({ fields }) => fields.length === header.fields.length + 1);
  const names = below.map(({ fields }) => fields[0]);
  const countsUp = names.every((name, i) => name === String(i + 1));
  return isOneLonger && (countsUp || (below.every(({ quoted }) => quoted[0]) && new Set(names).size === names.length));
}

/** The columns in which this row has a word, and the rows below have numbers or other weights. */
function wordsAboveNumbers(row: SampleRow, below: SampleRow[]): number[] {
  const isWeight = (field: string): boolean => !Number.isNaN(parseWeight(field));
  const isNumeric = (column: number): boolean => {
    const values = below.filter((other) => hasValue(other, column)).map(({ fields }) => fields[column]);
    const areSpelled = values.every(isWeight) && !values.every(isNumber);
    return areSpelled || ['integer', 'fraction'].includes(kindOfColumn(below, column) ?? '');
  };
  return row.fields.flatMap((field, column) =>
    isWord(row, column) && hasValue(row, column) && !isWeight(field) && isNumeric(column) ? [column] : [],
  );
}

const stemOf = (field: string): string => (isNumber(field) ? '' : field.replace(/\d+/g, ''));

/** Whether a field of the row is a number, or but for its digits one of those below. */
function looksLikeData({ fields }: SampleRow, below: SampleRow[]): boolean {
  const stems = new Set(below.flatMap((row) => row.fields.map(stemOf)));
  return fields.some((field) => isNumber(field) || (field !== '' && stems.has(stemOf(field))));
}

/** Whether a row of a list of nodes has the name of the edges' ids or of the clusters, and is no row of data that has that word. */
function namesNodes({ fields }: SampleRow, below: SampleRow[], request: Request): boolean {
  const column = Math.max(columnNamedLikeIds(fields, request), ...clusterColumns(fields, request));
  return column >= 0 && !fields.some(isNumber) && below.every((other) => other.fields[column] !== fields[column]);
}

/** `user_id,shop_id`, unless the rows below have such ids too. */
const namesTwoIds = ({ fields }: SampleRow, below: SampleRow[]): boolean =>
  new Set(fields.filter(endsInId)).size >= 2 &&
  !fields.some(isNumber) &&
  !below.some((row) => row.fields.some(endsInId));

/** `rec_id,name` above records, unless those have such ids too. */
const namesOneId = ({ fields }: SampleRow, below: SampleRow[]): boolean =>
  endsInId(fields[0] ?? '') && !fields.some(isNumber) && !below.some((row) => endsInId(row.fields[0] ?? ''));

function hasKnownNames(row: SampleRow, below: SampleRow[], context: Context): boolean {
  const { request } = context;
  const { idCount } = request;
  // Our own clusters as TSV may start with `id` and `id`.
  if (request.clusterNames && row.fields[0] === row.fields[1]) return false;
  if (namesNodes(row, below, request) || (idCount === 1 && namesOneId(row, below)) || namesTwoIds(row, below))
    return true;
  const names = areKnownNames(pathNames(context), idCount) ? row.fields : [...row.fields, ...pathNames(context)];
  if (knownColumns(names, idCount)) return true;
  if (!areKnownNames(names, idCount) || looksLikeData(row, below)) return false;
  return 2 * below.filter(({ fields }) => fields.some(hasEndMark)).length <= below.length;
}

/** Whether a word above numbers makes a row a header, and how surely. `ids` are the columns of its ids. */
function wordEvidence(
  row: SampleRow,
  below: SampleRow[],
  ids: number[],
  { request }: Context,
): 'sure' | 'doubtful' | undefined {
  const { fields } = row;
  // Numbers as ids are data, unless they are those that pandas gives to columns.
  const hasIds =
    ids.every((column) => isNumber(fields[column] ?? '')) && ids.some((column) => fields[column] !== String(column));
  if (hasIds || new Set(fields).size < fields.length || row.count < usualWidth(below)) return undefined;
  const words = wordsAboveNumbers(row, below);
  const areIdsWords = ids.every((column) => isWord(row, column));
  const aboveIntegers = kindOfIds(below, ids) === 'integer';
  const measures = words.filter((column) => !ids.includes(column) || kindOfColumn(below, column) === 'fraction');
  if (measures.length > 0) {
    const areNames = measures.some((column) => isAttributeName(fields[column])) || stemPairs(fields, 'weak').length > 0;
    return (areNames || (areIdsWords && aboveIntegers)) && !looksLikeData(row, below) ? 'sure' : 'doubtful';
  }
  // `user,film` above `ann,17`. A film may also be called `film`.
  const isAboveOneSide = words.length > 0 && areIdsWords && !aboveIntegers && request.ids !== 'text';
  return isAboveOneSide && !looksLikeData(row, below) ? 'doubtful' : undefined;
}

/** Where to look for the ids in the rows, before their columns are chosen: where flags or known names say, or in front. */
function likelyIds(table: TableShape, context: Context): number[] {
  const given = idFlags(context.request).map((flag) => givenColumns(table, context, flag).at(-1));
  const known = knownColumns(table.names ?? [], given.length) ?? [];
  const free = [...known, ...dataColumns(table)].filter((column) => !given.includes(column));
  return given.map((column) => column ?? free.shift() ?? -1).filter((column) => column >= 0);
}

function headerAt(rows: SampleRow[], index: number, context: Context): Header | undefined {
  const row = rows[index];
  const below = rowsBelow(rows, index);
  const hasRowNames = startWithRowNames(row, below);
  const names = hasRowNames ? ['', ...row.fields] : row.fields;
  const header = { index, names, hasRowNames, needsIntegers: false };
  const { request } = context;
  const { idCount } = request;
  const arePairs = request.clusterNames && namesPairs(row.fields, request) && !row.fields.some(isNumber);
  const namesIds =
    arePairs || namedByUser(row.fields, context) || joinIn(row.fields, request) || namesBothSides(row.fields, request);
  if (namesIds || hasKnownNames(row, below, context) || isUnderlined(row, below)) return header;
  if (names.length + context.path.length < idCount || givenNames(context).length > 0) return undefined;
  const hasIndex = isIndexName(row.fields[0]) && names.length > idCount;
  const columns = likelyIds({ names: hasIndex || hasRowNames ? names : undefined, width: names.length }, context);
  const own = columns.map((column) => column - Number(hasRowNames));
  const areWords =
    own.length > 0 && own.every((column) => isWord(row, column)) && row.fields[own[0]] !== row.fields[own[1]];
  // A row of data that lacks its first id looks much the same, so the rest must look like pandas too.
  const areNumbered = row.fields.slice(1).every((name, i) => name === String(i));
  if (hasIndex && (areWords || areNumbered) && kindOfIds(below, [0]) !== 'text') return header;
  if (hasRowNames && !row.quoted.includes(false)) return header;
  if (request.header) return names.length >= usualWidth(below) ? header : undefined;
  const evidence = hasRowNames ? undefined : wordEvidence(row, below, own, context);
  if (evidence) return { ...header, isDoubtful: evidence === 'doubtful' };
  const aboveIntegers = !context.text && kindOfIds(below, columns) === 'integer';
  return areWords && aboveIntegers ? { ...header, needsIntegers: true } : undefined;
}

/** A title is not shaped like the rows: it has another width, or words where they have integers. */
function isTitle(row: SampleRow, rows: SampleRow[], header: Header, context: Context): boolean {
  const below = rowsBelow(rows, header.index);
  const columns = likelyIds({ names: header.names, width: header.names.length }, context);
  const kind = kindOfIds([row], columns);
  if (kind === 'integer') return false;
  if (row.fields.length !== (below.length > 0 ? usualWidth(below) : header.names.length)) return true;
  return !header.needsIntegers && kindOfIds(below, columns) === 'integer' && !context.text;
}

function findHeader(rows: SampleRow[], context: Context): Header | undefined {
  const { header } = context.request;
  if (header === false || rows.length === 0) return undefined;
  for (let index = 0; index < Math.min(rows.length, MOST_TITLES + 1); index++) {
    const found = headerAt(rows, index, context);
    if (found && rows.slice(0, index).every((row) => isTitle(row, rows, found, context))) return found;
  }
  const isDemanded = header || givenNames(context).length > 0;
  return isDemanded ? { index: 0, names: rows[0].fields, hasRowNames: false, needsIntegers: false } : undefined;
}

/** A `#` line just above the rows, with as many fields as they have. It may be their header. */
interface Caption {
  row: SampleRow;
  names: string[];
  isHeader: boolean;
}

function findCaption({ rows, comments, syntax }: Dialect, context: Context): Caption | undefined {
  const { request } = context;
  const [first, ...below] = rows;
  const row = first && comments.findLast(({ next }) => next < first.next);
  if (!row?.fields[0]?.startsWith('#') || request.header === false) return undefined;
  const bare = row.fields[0].replace(/^#+\s*/, '');
  const others = row.fields.slice(1);
  const names = bare === '' && others.length === first.count ? others : [bare || '#', ...others];
  // As in `# format: source target`.
  if (names[0].endsWith(':') || (names.length !== first.count && names.length !== usualWidth(rows))) return undefined;

  const unflagged: Request = {
    idCount: isList(request) ? 1 : 2,
    ids: request.ids,
    graph: request.graph,
    userMarks: [],
  };
  const own = findHeader(rows, { ...context, request: unflagged });
  if (namedByUser(first.fields, context) || (own && !own.isDoubtful)) return undefined;
  const hasColumns = names.length > 1 && syntax.delimiter !== SPACE;
  // Above records, any such line is the header, unless it may be a sentence.
  if (isList(request)) return /^#\w/.test(row.fields[0]) || hasColumns ? { row, names, isHeader: true } : undefined;
  const areKnown = areKnownNames(names, 2) || stemPairs(names, 'weak').length > 1;
  const isHeader =
    givenNames(context, names).length > 0
      ? namedByUser(names, context)
      : areKnown || (request.header === true && looksLikeData(first, below));
  return { row, names, isHeader };
}

export interface Heading {
  header?: Header;
  caption?: Caption;
  /** The line that names the columns, if one does, and the sample's rows below it. */
  row?: SampleRow;
  data: SampleRow[];
  table: TableShape;
}

/** A header behind `#` only names the columns. The rows are judged as they would be without it. */
export function findHeading(sample: Dialect, context: Context): Heading {
  const { rows } = sample;
  const caption = findCaption(sample, context);
  const header = caption?.isHeader ? undefined : findHeader(rows, context);
  const { names, row } = caption?.isHeader ? caption : { names: header?.names, row: header && rows[header.index] };
  const data = header ? rowsBelow(rows, header.index) : rows;
  const width = names?.length ?? usualWidth(data);
  const kinds = Array.from({ length: width }, (_, column) => kindOfColumn(data, column));
  return { header, caption, row, data, table: { names, width, kinds, rows: data.map(({ fields }) => fields) } };
}
