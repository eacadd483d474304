// Finds the header of delimited text, and the titles above it.
import { parseWeight } from '../../../workers/read/weight.js';
import type { Context } from '../file-plan.js';
import { idColumns } from './columns.js';
import { givenNames, namedByUser } from './given.js';
import { areKnownNames, endsInId, hasEndMark, isAttributeName, isIndexName, knownColumns, stemPairs } from './names.js';
import { namedClusterColumn } from './records.js';
import { isUnderlined } from './rules.js';
import { hasValue, isNumber, kindOf, kindOfColumn, type SampleRow, usualWidth } from './sample.js';
import { columnNamedLikeIds, joinIn, namesBothSides } from './sides.js';

const MOST_TITLES = 10;

export interface Header {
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
export const rowsBelow = (rows: SampleRow[], index: number): SampleRow[] =>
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
export function looksLikeData({ fields }: SampleRow, below: SampleRow[]): boolean {
  const stems = new Set(below.flatMap((row) => row.fields.map(stemOf)));
  return fields.some((field) => isNumber(field) || (field !== '' && stems.has(stemOf(field))));
}

/** Whether a row of a list of nodes has the name of the edges' ids or of the clusters, and is no row of data that has that word. */
function namesNodes({ fields }: SampleRow, below: SampleRow[], context: Context): boolean {
  const column = Math.max(columnNamedLikeIds(fields, context), namedClusterColumn(fields, context));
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
  const { role, path, options } = context;
  // Our own clusters as TSV may start with `id` and `id`.
  if (options.clusterNames && row.fields[0] === row.fields[1]) return false;
  if (namesNodes(row, below, context) || (role === 'nodes' && namesOneId(row, below)) || namesTwoIds(row, below))
    return true;
  const pathNames = path.map(({ name }) => name);
  const names = areKnownNames(pathNames, role) ? row.fields : [...row.fields, ...pathNames];
  if (knownColumns(names, role)) return true;
  if (!areKnownNames(names, role) || looksLikeData(row, below)) return false;
  return 2 * below.filter(({ fields }) => fields.some(hasEndMark)).length <= below.length;
}

/** Whether a word above numbers makes a row a header, and how surely. `ids` are the columns of its ids. */
function wordEvidence(
  row: SampleRow,
  below: SampleRow[],
  ids: number[],
  { options }: Context,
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
  const isAboveOneSide = words.length > 0 && areIdsWords && !aboveIntegers && options.ids !== 'text';
  return isAboveOneSide && !looksLikeData(row, below) ? 'doubtful' : undefined;
}

/** The id columns that the rows themselves have. */
const storedIds = (names: string[] | undefined, width: number, context: Context): number[] =>
  idColumns({ names, width }, context).filter((column) => column >= 0);

function headerAt(rows: SampleRow[], index: number, context: Context): Header | undefined {
  const row = rows[index];
  const below = rowsBelow(rows, index);
  const hasRowNames = startWithRowNames(row, below);
  const names = hasRowNames ? ['', ...row.fields] : row.fields;
  const header = { index, names, hasRowNames, needsIntegers: false };
  const namesIds = [namedByUser, joinIn, namesBothSides].some((find) => find(row.fields, context));
  if (namesIds || hasKnownNames(row, below, context)) return header;
  if (isUnderlined(row, below)) return header;
  const idCount = context.role === 'nodes' ? 1 : 2;
  if (names.length + context.path.length < idCount || givenNames(context).length > 0) return undefined;
  const hasIndex = isIndexName(row.fields[0]) && names.length > idCount;
  const columns = storedIds(hasIndex || hasRowNames ? names : undefined, names.length, context);
  const own = columns.map((column) => column - Number(hasRowNames));
  const areWords =
    own.length > 0 && own.every((column) => isWord(row, column)) && row.fields[own[0]] !== row.fields[own[1]];
  // A row of data that lacks its first id looks much the same, so the rest must look like pandas too.
  const areNumbered = row.fields.slice(1).every((name, i) => name === String(i));
  if (hasIndex && (areWords || areNumbered) && kindOfIds(below, [0]) !== 'text') return header;
  if (context.options.header) return names.length >= usualWidth(below) ? header : undefined;
  const evidence = hasRowNames ? undefined : wordEvidence(row, below, own, context);
  if (evidence) return { ...header, isDoubtful: evidence === 'doubtful' };
  const aboveIntegers = !context.text && kindOfIds(below, columns) === 'integer';
  return areWords && aboveIntegers ? { ...header, needsIntegers: true } : undefined;
}

/** A title is not shaped like the rows: it has another width, or words where they have integers. */
function isTitle(row: SampleRow, rows: SampleRow[], header: Header, context: Context): boolean {
  const below = rowsBelow(rows, header.index);
  const columns = storedIds(header.names, header.names.length, context);
  const kind = kindOfIds([row], columns);
  if (kind === 'integer') return false;
  if (row.fields.length !== (below.length > 0 ? usualWidth(below) : header.names.length)) return true;
  return !header.needsIntegers && kindOfIds(below, columns) === 'integer' && !context.text;
}

export function findHeader(rows: SampleRow[], context: Context): Header | undefined {
  const { header } = context.options;
  if (header === false || rows.length === 0) return undefined;
  for (let index = 0; index < Math.min(rows.length, MOST_TITLES + 1); index++) {
    const found = headerAt(rows, index, context);
    if (found && rows.slice(0, index).every((row) => isTitle(row, rows, found, context))) return found;
  }
  const isDemanded = header || givenNames(context).length > 0;
  return isDemanded ? { index: 0, names: rows[0].fields, hasRowNames: false, needsIntegers: false } : undefined;
}
