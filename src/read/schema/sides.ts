// Ids that mean something only with their side or their data set.
import type { ColumnRef } from '../options.js';
import { hasRole, kindOfName, wordsOf } from './names.js';
import { isAttribute } from './pairing.js';
import type { TableShape } from './schema.js';

const UNNAMED_SIDES = ['source', 'target'];

const idSpaceOf = (name: string): string | undefined => /:(?:START|END)_ID\((.+)\)$/i.exec(name)?.[1];

/** The prefixes of two sides whose columns have these names, or only numbers. */
export function sideNames(names: (string | number)[] = [1, 2]): string[] {
  const [first, second] = names;
  if (typeof first !== 'string' || typeof second !== 'string' || !first || !second || first === second)
    return UNNAMED_SIDES;
  return [first, second].map((name) => idSpaceOf(name) ?? name);
}

/** How two names differ: by `1` and `2` for `FID1` and `FID2`. */
function differenceOf(names: string[]): string {
  const [first, second] = names.map(wordsOf);
  return JSON.stringify([
    first.filter((word) => !second.includes(word)),
    second.filter((word) => !first.includes(word)),
  ]);
}

/** The columns beside the ids whose names differ as those of the ids do: `FID1` and `FID2` beside `ID1` and `ID2`. */
function neighboursOf(table: TableShape, ids: number[], side: number): number[] | undefined {
  const { names = [] } = table;
  const groups = ids.map((column) => column + side);
  if (groups.some((column) => !names[column] || ids.includes(column) || isAttribute(table, column))) return undefined;
  return differenceOf(groups.map((i) => names[i])) === differenceOf(ids.map((i) => names[i])) ? groups : undefined;
}

/** The column that says what an id is, as `src_type` does for `src_id`. */
function typeColumnOf(names: string[], id: number): number {
  const stem = String(wordsOf(names[id]).filter((word) => !hasRole(word, 'id')));
  return names.findIndex((name, column) => {
    const words = wordsOf(name.replace(/^source_dataset/, 'dataset'));
    return (
      column !== id &&
      words.some((word) => hasRole(word, 'type')) &&
      String(words.filter((word) => !hasRole(word, 'type'))) === stem
    );
  });
}

/** Where further columns tell equal ids apart: the columns of each id. It is `sure` if their names say so. */
export function qualifiedIds(table: TableShape, ids: number[]): { parts: number[][]; isSure: boolean } | undefined {
  const { names, rows = [] } = table;
  if (!names || ids.some((column) => names[column] === undefined)) return undefined;
  const joined = (first: number[], last: number[], isSure = true) => ({
    parts: [0, 1].map((i) => [first[i], last[i]]),
    isSure,
  });
  const splink = ['source_dataset_l', 'source_dataset_r'].map((name) => names.indexOf(name));
  const types = !splink.includes(-1) && /_l$/.test(names[ids[0]]) ? splink : ids.map((id) => typeColumnOf(names, id));
  if (types.every((type) => type >= 0 && !ids.includes(type)) && types[0] !== types[1]) return joined(types, ids);
  const [before, behind] = [-1, 1].map((side) => neighboursOf(table, ids, side));
  const isFamily = ([column]: number[]): boolean => /^(f|fam|family)_?id/i.test(names[column]);
  if (before && isFamily(before)) return joined(before, ids);
  if (behind && isFamily(ids)) return joined(ids, behind);
  if (!before) return undefined;
  const members = rows.flatMap((fields) => ids.map((column, i) => [fields[column], fields[before[i]]] as const));
  const groupOf = new Map(members.filter(([id, group]) => id && group));
  const hasTwoGroups = members.some(([id, group]) => group && groupOf.has(id) && groupOf.get(id) !== group);
  return hasTwoGroups ? joined(before, ids, false) : undefined;
}

export const haveTwoSpaces = (names: ColumnRef[]): boolean =>
  new Set(names.map((name) => idSpaceOf(String(name)))).size > 1;

/** Whether two names are those of different things, as `userId` and `movieId` are, and `buyer` and `seller` are not. */
export function areDifferentThings(names: string[]): boolean {
  const [first, second] = names.map(kindOfName);
  return first >= 0 && second >= 0 && first !== second;
}
