// Chooses the columns of a file as those of its whole table. Files and lines may lack some, or order them otherwise.
import { mapColumns, type Projection, usedColumns } from '../../../workers/read/layout.js';
import { columnNamedLikeIds } from './beside.js';
import { type Choice, chooseColumns } from './columns.js';
import { findName, givenNames, hasGivenNumbers, idFlags, pathNames } from './given.js';
import { hasRole, isAttributeName, isScoreName, knownColumns } from './names.js';
import { pairingOf } from './pairing.js';
import { type ColumnKind, type ColumnList, type Context, isList, type TableShape } from './schema.js';

/** A choice, and where its columns are in one file. */
export interface Placed {
  choice: Choice;
  projection: Projection;
  /** The values of the columns `~i`: those of the path, and then the nulls of those that are `absent` from the file. */
  constants: string[];
  absent: string[];
}

export const inOwnFile = (choice: Choice): Placed => ({
  choice,
  projection: { ids: choice.ids, weight: choice.weight, fields: choice.fields },
  constants: choice.context.path.map(({ value }) => value),
  absent: [],
});

/** What a layout of text needs of it. */
export const layoutOf = ({ projection, constants }: Placed): Projection & { constants?: string[] } => ({
  ...projection,
  constants: Math.min(...usedColumns(projection)) < 0 ? constants : undefined,
});

/**
 * All names of some lists. Writers keep their order when they leave a column out, so a new name goes behind those that
 * it follows. But it goes last if it is an attribute, or if the first two names are likelier ids than it is.
 */
export function mergeNames(lists: string[][], kindOf: (name: string) => ColumnKind, context: Context): string[] {
  const areNumbered = hasGivenNumbers(context);
  const names = [...(lists[0] ?? [])];
  const staysBehindIds = (name: string, isFirst: boolean): boolean => {
    if (names.length < 2 || isAttributeName(names[1])) return false;
    const [isLikeFirst, arePair] = [name, names[1]].map((other) => kindOf(other) === kindOf(names[0]));
    // After `{"a":"x","b":"y"}`, the `note` of `{"note":"new","a":"x","b":"z"}` is no id, unless ids may be missing.
    const isNote = arePair && kindOf(name) === 'text' && !context.request.missingOk;
    return isFirst ? isNote || !isLikeFirst : arePair && !isLikeFirst && kindOf(name) !== undefined;
  };
  for (const list of lists) {
    for (const [i, name] of list.entries()) {
      if (names.includes(name)) continue;
      const goesLast = areNumbered || isAttributeName(name) || staysBehindIds(name, i === 0);
      const follows = names.findLastIndex((other) => list.slice(0, i).includes(other));
      names.splice(goesLast ? names.length : follows + 1, 0, name);
    }
  }
  return names;
}

/** Whether no further column could change the choice, because each chosen one has a name that says so. */
export function isSettled(table: TableShape, context: Context): boolean {
  const { names = [] } = table;
  const { request } = context;
  if (hasGivenNumbers(context) || givenNames(context, names).some((name) => findName(names, name) < 0)) return false;
  const pairing = pairingOf(table, context);
  const hasNamedIds =
    request.idCount === 1
      ? columnNamedLikeIds(names, request) >= 0
      : knownColumns(names, 2) !== undefined || (pairing?.columns !== undefined && !pairing.rival);
  const hasIds = hasNamedIds || idFlags(request).every((flag) => request[flag] !== undefined);
  return hasIds && (!request.weightNeed || request.weight !== undefined || names.some(isScoreName));
}

/** Whether `part` lacks an id that `other` has, as `src,ts` does beside `src,dst`. */
function lacksIdOf(part: ColumnList, other: ColumnList): boolean {
  if (knownColumns(part.names, 2) || part.names.filter((name) => hasRole(name, 'end')).length > 1) return false;
  const ids = knownColumns(other.names, 2) ?? (isAttributeName(part.names[1]) ? [0, 1] : []);
  return ids.some((column) => part.names.includes(other.names[column]));
}

/** Whether `part` has the first two columns of `other` elsewhere, as `n,b,a,q` has those of `a,b,n,p`. */
function hasIdsElsewhere(part: ColumnList, other: ColumnList): boolean {
  const places = other.names.slice(0, 2).map((name) => (isAttributeName(name) ? -1 : part.names.indexOf(name)));
  return Math.min(...places) >= 0 && Math.max(...places) > 1;
}

/** Files with other columns altogether are tables of their own, as `src,dst` and `from,to` are. */
function areOneTable(a: ColumnList, b: ColumnList, { request }: Context): boolean {
  const shareFolder = a.folder !== undefined && a.folder === b.folder;
  if (isList(request) && !shareFolder) return false;
  const isWithin = (part: ColumnList, other: ColumnList): boolean =>
    part.names.every((name) => other.names.includes(name));
  const isRelated = (part: ColumnList, other: ColumnList): boolean =>
    isWithin(part, other) || (shareFolder && (lacksIdOf(part, other) || hasIdsElsewhere(part, other)));
  return isRelated(a, b) || isRelated(b, a);
}

/** The schemas of one table with this one, in their order. */
function tableWith(own: ColumnList, all: ColumnList[], context: Context): ColumnList[] {
  const members = new Set([own]);
  for (const member of members) for (const other of all) if (areOneTable(member, other, context)) members.add(other);
  return [...all.filter((schema) => members.has(schema)), own];
}

/** Makes the choice among the columns of the whole, and gives it in those of the file. One that it lacks is null. */
function chooseAmong(schemas: ColumnList[], table: TableShape, context: Context): Placed {
  const { names: own = [], kinds = [], rows, boundsOf } = table;
  const inPath = pathNames(context);
  const kindOf = (name: string) => schemas.map((other) => other.kinds[other.names.indexOf(name)]).find(Boolean);
  // Of `weight,a,b` and `a,b,weight`, the second has the order that tells the ids.
  const startsWithAttribute = (list: string[]): number => Number(isAttributeName(list[0]));
  const lists = schemas.map((schema) => schema.names).sort((a, b) => startsWithAttribute(a) - startsWithAttribute(b));
  const names = mergeNames(lists, kindOf, context).filter((name) => own.includes(name) || !inPath.includes(name));
  const places = names.map((name) => own.indexOf(name));
  const whole: TableShape = {
    names,
    width: names.length,
    kinds: names.map((name, i) => kindOf(name) ?? kinds[places[i]]),
    rows: rows?.map((fields) => places.map((place) => fields[place] ?? '')),
    boundsOf: boundsOf && ((column) => (places[column] < 0 ? [] : boundsOf(places[column]))),
  };
  const { choice, projection, constants } = inOwnFile(chooseColumns(whole, context));
  const absent = names.filter((_, column) => usedColumns(projection).includes(column) && places[column] < 0);
  const place = (column: number): number =>
    column < 0 ? column : places[column] < 0 ? ~(constants.length + absent.indexOf(names[column])) : places[column];
  return {
    choice,
    projection: mapColumns(projection, place),
    constants: [...constants, ...absent.map(() => '')],
    absent,
  };
}

export async function chooseInTable(given: TableShape, context: Context): Promise<Placed> {
  const { request, folder, declaredColumns, siblings } = context;
  const isDistinct = new Set(given.names?.map((name) => name.toLowerCase())).size === given.names?.length;
  if (!given.names || request.isLabels || !isDistinct) return inOwnFile(chooseColumns(given, context));
  // A name that becomes a part of ids or keys, or that is looked for in other files, must be spelled alike in all.
  const matters = request.bipartite || request.keys !== undefined || !isSettled(given, context);
  const names = matters ? given.names.map(siblings.spelled) : given.names;
  const table = { ...given, names };
  const { kinds = [] } = table;
  const alone = (): Placed => inOwnFile(chooseColumns(table, context));
  const own = { folder, names, kinds };
  siblings.note(own);
  if (isSettled(table, context)) return alone();
  const declared = declaredColumns ? [{ folder, names: declaredColumns, kinds: [] }] : [];
  const whole = chooseAmong(tableWith(own, [...declared, ...(await siblings.all())], context), table, context);
  // A file that has none of the table's ids is no part of it, if it was named by itself or has known ones.
  const firstAbsent = ~(whole.constants.length - whole.absent.length);
  const lacksIds = whole.projection.ids.every(({ columns }) => columns[columns.length - 1] <= firstAbsent);
  return lacksIds && (!folder || knownColumns(names, request.idCount)) ? alone() : whole;
}
