// Ids that mean something only with their side or their data set.
import { hasRole, knownColumns, wordsOf } from './names.js';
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

/**
 * The columns beside the ids that say in which group each is, as in `FID1 ID1 FID2 ID2`. Their names differ as those of the
 * ids do. They are named like ids too, or they stand in front and the rows have one id in two groups.
 */
function groupColumnsOf(table: TableShape, ids: number[]): number[] | undefined {
  const { names = [], rows = [] } = table;
  const nameLikeId = (column: number): boolean => wordsOf(names[column]).some((word) => /^.?id$/.test(word));
  return [-1, 1]
    .map((side) => ids.map((column) => column + side))
    .find((groups) => {
      if (groups.some((column) => !names[column] || ids.includes(column) || isAttribute(table, column))) return false;
      if (differenceOf(groups.map((i) => names[i])) !== differenceOf(ids.map((i) => names[i]))) return false;
      const members = rows.flatMap((fields) => ids.map((column, i) => [fields[column], fields[groups[i]]] as const));
      const groupOf = new Map(members.filter(([id, group]) => id && group));
      const hasTwoGroups = members.some(([id, group]) => group && groupOf.has(id) && groupOf.get(id) !== group);
      return (nameLikeId(ids[0]) && nameLikeId(groups[0])) || (groups[0] < ids[0] && hasTwoGroups);
    });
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

/** Whether two names are those of different things, as `userId` and `movieId` are, and `user` and `friend` are not. */
function areUnrelated(names: string[]): boolean {
  const [first, second] = names.map((name) =>
    wordsOf(name)
      .map((word) => word.replace(/(?<=...)id$/, ''))
      .filter((word) => /\p{L}{3}/u.test(word) && !hasRole(word, 'id')),
  );
  const isRole = [...first, ...second].some((word) => hasRole(word, 'end'));
  const haveStem = first.some((word) => second.some((other) => word.slice(0, 4) === other.slice(0, 4)));
  return first.length > 0 && second.length > 0 && !isRole && !haveStem && !knownColumns(names, 2);
}

/** Where further columns tell equal ids apart: the columns of each id with those, and what one of those is called. */
export function qualifiedIds(table: TableShape, ids: number[]): { parts: number[][]; qualifier: string } | undefined {
  const { names = [], rows = [] } = table;
  const splink = ['source_dataset_l', 'source_dataset_r'].map((name) => names.indexOf(name));
  const isSplink = !splink.includes(-1) && !splink.some((column) => ids.includes(column));
  const types = isSplink && /_l$/.test(names[ids[0]]) ? splink : ids.map((column) => typeColumnOf(names, column));
  const typesSeen = new Set(rows.flatMap((fields) => types.map((column) => fields[column])));
  const hasTypes = !types.includes(-1) && types[0] !== types[1];
  const groups = hasTypes ? (isSplink || typesSeen.size !== 1 ? types : undefined) : groupColumnsOf(table, ids);
  if (!groups) return undefined;
  const parts = ids.map((column, i) => (hasTypes || groups[i] < column ? [groups[i], column] : [column, groups[i]]));
  return { parts, qualifier: names[groups[0]].replace(/^(source_dataset)_l$/, '$1') };
}

/** Whether equal ids in two named columns may be different things. */
export function mayBeTwoSides({ names = [], kinds = [] }: TableShape, ids: number[]): boolean {
  const own = ids.map((column) => names[column]);
  const spaces = own.map(idSpaceOf);
  if (spaces.some(Boolean)) return spaces[0] !== spaces[1];
  return ids.every((column) => kinds[column] === 'integer') && areUnrelated(own);
}
