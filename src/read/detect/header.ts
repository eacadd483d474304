// Finds the header of delimited text, and the titles above it.

import type { Context } from '../plan.js';
import { findName, idColumns, isIndexName, isName, knownColumns } from './columns.js';
import { kindOf, type Row, usualWidth } from './sample.js';

const MOST_TITLES = 10;

export interface Header {
  /** Its place among the sample's rows. Those above it are titles. */
  index: number;
  /** With an empty name put first where the rows start with R's row names. */
  names: string[];
  hasRowNames: boolean;
  /** Whether nothing but the integers below it made it a header. */
  needsIntegers: boolean;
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

function namedByUser({ fields }: Row, { options }: Context): boolean {
  const given = [options.source, options.target, options.weight].filter(isName);
  return given.length > 0 && given.every((name) => findName(fields, name) >= 0);
}

function headerAt(rows: Row[], index: number, context: Context): Header | undefined {
  const row = rows[index];
  const below = rowsBelow(rows, index);
  const hasRowNames = startWithRowNames(row, below);
  const names = hasRowNames ? ['', ...row.fields] : row.fields;
  const header = { index, names, hasRowNames, needsIntegers: false };
  if (namedByUser(row, context) || knownColumns(row.fields, context.role)) return header;
  const idCount = context.role === 'nodes' ? 1 : 2;
  const { source, target, weight } = context.options;
  if (names.length < idCount || [source, target, weight].some(isName)) return undefined;
  const hasIndex = isIndexName(row.fields[0]) && names.length > idCount;
  const columns = idColumns({ names: hasIndex || hasRowNames ? names : undefined, width: names.length }, context);
  const own = columns.map((column) => column - Number(hasRowNames));
  const areWords = own.every((column) => isWord(row, column)) && row.fields[own[0]] !== row.fields[own[1]];
  // A row of data that lacks its first id looks much the same, so the rest must look like pandas too.
  const areNumbered = row.fields.slice(1).every((name, i) => name === String(i));
  if (hasIndex && (areWords || areNumbered) && kindOfIds(below, [0]) !== 'text') return header;
  if (context.options.header) return names.length >= usualWidth(below) ? header : undefined;
  const aboveIntegers = !context.text && kindOfIds(below, columns) === 'integer';
  return areWords && aboveIntegers ? { ...header, needsIntegers: true } : undefined;
}

/** A title is not shaped like the rows: it has another width, or words where they have integers. */
function isTitle(row: Row, rows: Row[], header: Header, context: Context): boolean {
  const below = rowsBelow(rows, header.index);
  const columns = idColumns({ names: header.names, width: header.names.length }, context);
  const kind = kindOfIds([row], columns);
  if (kind === 'integer') return false;
  if (row.fields.length !== (below.length > 0 ? usualWidth(below) : header.names.length)) return true;
  return !header.needsIntegers && kindOfIds(below, columns) === 'integer' && !context.text;
}

export function findHeader(rows: Row[], context: Context): Header | undefined {
  const { header, source, target, weight } = context.options;
  if (header === false || rows.length === 0) return undefined;
  for (let index = 0; index < Math.min(rows.length, MOST_TITLES + 1); index++) {
    const found = headerAt(rows, index, context);
    if (found && rows.slice(0, index).every((row) => isTitle(row, rows, found, context))) return found;
  }
  const isDemanded = header || [source, target, weight].some(isName);
  return isDemanded ? { index: 0, names: rows[0].fields, hasRowNames: false, needsIntegers: false } : undefined;
}
