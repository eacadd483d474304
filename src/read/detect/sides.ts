// Ids that mean something only with their side or their data set: their prefixes, and the notices where no flag says so.
import type { IdColumns } from '../../../workers/read/layout.js';
import { quotation } from '../../../workers/read/quotation.js';
import type { Join } from '../../graph/index.js';
import type { Context, Notice } from '../file-plan.js';
import { findName, flagsFor, nameOf } from './given.js';
import { knownColumns, wordsOf } from './names.js';
import { isAttribute, type TableShape } from './pairing.js';

const UNNAMED_SIDES = ['source', 'target'];

const idSpaceOf = (name: string): string | undefined => /:(?:START|END)_ID\((.+)\)$/i.exec(name)?.[1];

/** The prefixes of two sides whose columns have these names, or only numbers. */
export function sideNames(names: (string | number)[] = [1, 2]): string[] {
  const [first, second] = names;
  if (typeof first !== 'string' || typeof second !== 'string' || !first || !second || first === second)
    return UNNAMED_SIDES;
  return [first, second].map((name) => idSpaceOf(name) ?? name);
}

/** A list of nodes may have the columns from which the edges join an id, less Splink's `_l` and `_r`. */
export function joinIn(names: string[], { joins = [] }: Context): IdColumns | undefined {
  const columnOf = (name: string): number =>
    Math.max(findName(names, name), findName(names, name.replace(/_(l|r|left|right)$/i, '')));
  return joins
    .map(({ prefix, names: parts }: Join) => ({ prefix, columns: parts.map(columnOf) }))
    .find(({ columns }) => columns.length > 0 && !columns.includes(-1));
}

/** In a file of pairs that goes with a graph of two sides: the column that is named like each of those, or -1. */
function namedSides(names: string[], { role, options: { joins = [] } }: Context): number[] {
  const sides = role === 'pairs' ? joins.filter((join) => join.prefix !== undefined && join.names.length === 1) : [];
  return [0, 1].map((side) => (sides.length > 1 ? findName(names, sides[side].names[0]) : -1));
}

export const namesBothSides = (names: string[], context: Context): boolean => !namedSides(names, context).includes(-1);

/** In a file of pairs that has further columns, and no known names: those that are named like the ids of the edges. */
function columnsOfEdges(
  names: string[],
  { role, options: { idNames = [], joins = [] } }: Context,
): number[] | undefined {
  if (role !== 'pairs' || joins.length > 0 || names.length <= 2 || knownColumns(names, role)) return undefined;
  const columns = idNames.map((name) => names.indexOf(name)).sort((a, b) => a - b);
  return columns[0] >= 0 && columns[1] > columns[0] ? columns : undefined;
}

/** The columns of the two sides, in any order. Of two columns, one name tells both. */
export function columnsOfSides(names: string[], context: Context): number[] | undefined {
  const named = namedSides(names, context);
  if (named.every((column) => column < 0)) return columnsOfEdges(names, context);
  const columns = names.length === 2 ? named.map((column, i) => (column < 0 ? 1 - named[1 - i] : column)) : named;
  return columns[0] !== columns[1] && columns.every((column) => column in names) ? columns : undefined;
}

const ID_WORDS = /^(id|ids|uid|uuid|key|no|nr|num|number|index|idx|pk|fk|unique)$/;
const TYPE_WORDS = /^(type|kind|label|class|dataset|table|system|namespace)$/;
/** Words for an end of an edge or a role in it, which say nothing of what stands there. */
const ROLE_WORDS = new RegExp(
  `^(${[
    'source|src|target|tgt|trg|dst|dest|destination|origin|from|to|start|end|left|right|first|second|head|tail|in|out',
    'node|vertex|col|column|field|subject|object|parent|child|old|new|other|ego|alter|query|match|candidate|neighbou?r',
    'friend|follow(er|ee|ed|ing|s)?|sender|receiver|recipient|payer|payee|caller|callee|citing|cited|rater|ratee|trust(or|er|ee)',
    'manager|mentor|partner|spouse|duplicate|dup|original|canonical|master|ref|reference|previous|prev|next|winner|loser',
  ].join('|')})$`,
);

/** Whether a name is that of an end of an edge, such as `target` or `manager_id`. */
export const isRoleName = (name: string): boolean => wordsOf(name).some((word) => ROLE_WORDS.test(word));

const hasIdWord = (name: string): boolean => wordsOf(name).some((word) => ID_WORDS.test(word));

/** The column of a list of nodes that is named like the id columns of the edges, as `unique_id` is like `unique_id_l`. */
export function columnNamedLikeIds(names: string[], { idNames = [], role, options }: Context): number {
  if (role !== 'nodes') return -1;
  if (options.listedColumn && names.includes(options.listedColumn)) return names.indexOf(options.listedColumn);
  const wordLists = idNames.map(wordsOf);
  const stem = wordLists[0]?.filter((word) => wordLists.every((words) => words.includes(word))) ?? [];
  // The name of one end may be that of an attribute, as in `name,x,y`, or of a reference, as in `id,boss_id`.
  const startsWithId = hasIdWord(names[0] ?? '');
  const isOwnId = (name: string, end: number): boolean =>
    end === 0 ? hasIdWord(name) || !startsWithId : !startsWithId && (hasIdWord(name) || options.bipartite === true);
  const [first, second] = idNames.map((name, end) =>
    name.length > 1 && !isRoleName(name) && isOwnId(name, end) ? wordLists[end] : [],
  );
  const spelled = names.map((name) => wordsOf(name).join(''));
  const columns = [first, stem, second].map((words = []) => (words.length > 0 ? spelled.indexOf(words.join('')) : -1));
  return columns.find((column) => column >= 0) ?? -1;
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
  const stem = String(wordsOf(names[id]).filter((word) => !ID_WORDS.test(word)));
  return names.findIndex((name, column) => {
    const words = wordsOf(name.replace(/^source_dataset/, 'dataset'));
    return (
      column !== id &&
      words.some((word) => TYPE_WORDS.test(word)) &&
      String(words.filter((word) => !TYPE_WORDS.test(word))) === stem
    );
  });
}

/** Whether two names are those of different things, as `userId` and `movieId` are, and `user` and `friend` are not. */
function areUnrelated(names: string[]): boolean {
  const [first, second] = names.map((name) =>
    wordsOf(name)
      .map((word) => word.replace(/(?<=...)id$/, ''))
      .filter((word) => /\p{L}{3}/u.test(word) && !ID_WORDS.test(word)),
  );
  const isRole = [...first, ...second].some((word) => ROLE_WORDS.test(word));
  const haveStem = first.some((word) => second.some((other) => word.slice(0, 4) === other.slice(0, 4)));
  return first.length > 0 && second.length > 0 && !isRole && !haveStem && !knownColumns(names, 'edges');
}

/** The notice for two plain id columns whose equal values may be different things. */
export function sideNotices(table: TableShape, ids: number[], context: Context): Notice[] {
  const { names, kinds = [], rows = [] } = table;
  if (!names || ids.some((column) => column < 0) || context.options.bipartite === false) return [];
  const [first, second] = ids.map((column) => names[column]);
  const splink = ['source_dataset_l', 'source_dataset_r'].map((name) => names.indexOf(name));
  const isSplink = !splink.includes(-1) && !splink.some((column) => ids.includes(column));
  const types = isSplink && /_l$/.test(first) ? splink : ids.map((column) => typeColumnOf(names, column));
  const kindsSeen = new Set(rows.flatMap((fields) => types.map((column) => fields[column])));
  const hasTypes = !types.includes(-1) && types[0] !== types[1];
  const groups = hasTypes ? (isSplink || kindsSeen.size !== 1 ? types : undefined) : groupColumnsOf(table, ids);
  if (groups) {
    const partsOf = (column: number, i: number): number[] =>
      hasTypes || groups[i] < column ? [groups[i], column] : [column, groups[i]];
    const flags = flagsFor(ids.map(partsOf).map((parts) => parts.map((part) => nameOf(part, table, context))));
    const what = isSplink && hasTypes ? 'source_dataset' : quotation(names[groups[0]]);
    const text = `equal ids count as one node even if their ${what} differs. If they are different records, say ${flags}.`;
    return [{ kind: 'datasets', text }];
  }
  const spaces = [first, second].map(idSpaceOf);
  const mayClash = spaces.some(Boolean)
    ? spaces[0] !== spaces[1]
    : ids.every((column) => kinds[column] === 'integer') && areUnrelated([first, second]);
  if (!mayClash) return [];
  const text = `equal ids in ${quotation(first)} and ${quotation(second)} count as one node. If they are different things, say --bipartite.`;
  return [{ kind: 'sides', text }];
}
