// Chooses the columns of a file as those of its whole table. Files and lines may lack some, or order them otherwise.
import { columnsOf } from '../../../workers/read/layout.js';
import type { ColumnKind, Context, Schema } from '../file-plan.js';
import { type Columns, chooseColumns } from './columns.js';
import { findName, givenNames, hasGivenNumbers } from './given.js';
import { isAttributeName, isScoreName, knownColumns } from './names.js';
import { pairingOf, type TableShape } from './pairing.js';
import { columnNamedLikeIds, isRoleName } from './sides.js';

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
    // Text in front of two text ids is likelier a note than an id, unless ids are said to be missing.
    const isNote = arePair && kindOf(name) === 'text' && !context.options.missingOk;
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
  const { source, target, keys, nodeColumn, weight, weightNeed } = context.options;
  if (hasGivenNumbers(context) || givenNames(context, names).some((name) => findName(names, name) < 0)) return false;
  if (context.role === 'nodes') return nodeColumn !== undefined || columnNamedLikeIds(names, context) >= 0;
  const hasIds =
    (source !== undefined && (target ?? keys) !== undefined) ||
    knownColumns(names, context.role) !== undefined ||
    pairingOf(table, context)?.isSure === true;
  return hasIds && (!weightNeed || weight !== undefined || names.some(isScoreName));
}

/** Whether `part` lacks an id that `other` has, as `src,ts` does beside `src,dst`. */
function lacksIdOf(part: Schema, other: Schema): boolean {
  if (knownColumns(part.names, 'edges') || part.names.filter(isRoleName).length > 1) return false;
  const ids = knownColumns(other.names, 'edges') ?? (isAttributeName(part.names[1] ?? '') ? [0, 1] : []);
  return ids.some((column) => part.names.includes(other.names[column]));
}

/** Whether `part` has the first two columns of `other` elsewhere, as `n,b,a,q` has those of `a,b,n,p`. */
function hasIdsElsewhere(part: Schema, other: Schema): boolean {
  const places = other.names.slice(0, 2).map((name) => (isAttributeName(name) ? -1 : part.names.indexOf(name)));
  return Math.min(...places) >= 0 && Math.max(...places) > 1;
}

/** Files with other columns altogether are tables of their own, as `src,dst` and `from,to` are. */
function areOneTable(a: Schema, b: Schema): boolean {
  const shareFolder = a.folder !== undefined && a.folder === b.folder;
  if (a.role !== b.role || (a.role === 'nodes' && !shareFolder)) return false;
  const isWithin = (part: Schema, other: Schema): boolean => part.names.every((name) => other.names.includes(name));
  const isRelated = (part: Schema, other: Schema): boolean =>
    isWithin(part, other) || (shareFolder && (lacksIdOf(part, other) || hasIdsElsewhere(part, other)));
  return isRelated(a, b) || isRelated(b, a);
}

/** The schemas of one table with this one, in their order. */
function tableWith(own: Schema, all: Schema[]): Schema[] {
  const members = new Set([own]);
  for (const member of members) for (const other of all) if (areOneTable(member, other)) members.add(other);
  return [...all.filter((schema) => members.has(schema)), own];
}

/** Makes the choice among the columns of the whole, and gives it in those of the file. One that it lacks is null. */
function chooseAmong(schemas: Schema[], table: TableShape, context: Context): Columns {
  const { names: own = [], kinds = [], rows, boundsOf } = table;
  const inPath = context.path.map(({ name }) => name);
  const kindOf = (name: string) => schemas.map((other) => other.kinds[other.names.indexOf(name)]).find(Boolean);
  // Of `weight,a,b` and `a,b,weight`, the second has the order that tells the ids.
  const startsWithAttribute = (list: string[]): number => Number(isAttributeName(list[0] ?? ''));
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
  const chosen = chooseColumns(whole, context);
  const used = [...columnsOf(chosen.ids), chosen.weight ?? -1];
  const absent = names.filter((_, column) => used.includes(column) && places[column] < 0);
  const placed = (column: number): number =>
    column < 0
      ? column
      : places[column] < 0
        ? ~(chosen.constants.length + absent.indexOf(names[column]))
        : places[column];
  return {
    ...chosen,
    ids: chosen.ids.map((id) => ({ ...id, columns: id.columns.map(placed) })),
    weight: chosen.weight === undefined ? undefined : placed(chosen.weight),
    constants: [...chosen.constants, ...absent.map((name) => ({ name, value: '' }))],
    plan: { ...chosen.plan, absent },
  };
}

export async function chooseInTable(table: TableShape, context: Context): Promise<Columns> {
  const { names, kinds = [] } = table;
  const { role, folder, declaredColumns, schemas } = context;
  if (!names || role === 'labels' || new Set(names).size < names.length) return chooseColumns(table, context);
  const own = { role, folder, names, kinds };
  schemas.note(own);
  if (isSettled(table, context)) return chooseColumns(table, context);
  const declared = declaredColumns ? [{ role, folder, names: declaredColumns, kinds: [] }] : [];
  const whole = chooseAmong(tableWith(own, [...declared, ...(await schemas.all())]), table, context);
  // A file that has none of the table's ids is no part of it, if it was named by itself or has known ones.
  const { idNames = [], absent = [] } = whole.plan;
  const standsAlone = idNames.every((name) => absent.includes(name)) && (!folder || knownColumns(names, role));
  return standsAlone ? chooseColumns(table, context) : whole;
}
