// The columns of a file that goes with a graph, which are found by the names of the graph's own.
import type { IdColumns } from '../../../workers/read/layout.js';
import { findName } from './given.js';
import { hasRole, isScoreName, knownColumns, stemPairs, wordsOf } from './names.js';
import type { Request } from './schema.js';

/** A table of records may have the columns from which the edges join an id, less Splink's `_l` and `_r`. */
export function joinIn(names: string[], { graph, idCount }: Request): IdColumns | undefined {
  const columnOf = (name: string): number =>
    Math.max(findName(names, name), findName(names, name.replace(/_(l|r|left|right)$/i, '')));
  const [first, ...others] = (idCount === 1 ? (graph?.joins ?? []) : [])
    .map(({ prefix, names: parts }) => ({ prefix, columns: parts.map(columnOf) }))
    .filter(({ columns }) => columns.length > 0 && !columns.includes(-1));
  // The column `id` could be either side of `id_l,id_r`.
  const isOpen = others.some(
    ({ prefix, columns }) => prefix !== first.prefix && String(columns) === String(first.columns),
  );
  return isOpen ? undefined : first;
}

/** The column of a table of records that is named like the id columns of the edges, as `unique_id` is like `unique_id_l`. */
export function columnNamedLikeIds(names: string[], { graph, idCount }: Request): number {
  if (!graph || idCount !== 1) return -1;
  const { ids: idNames = [], listed } = graph;
  if (listed && names.includes(listed)) return names.indexOf(listed);
  const wordLists = idNames.map(wordsOf);
  const stem = wordLists[0]?.filter((word) => wordLists.every((words) => words.includes(word))) ?? [];
  // The name of one end may be that of an attribute, as in `name,x,y`, or of a reference, as in `id,boss_id`.
  const startsWithId = hasRole(names[0], 'id');
  const isOwnId = (name: string, end: number): boolean =>
    end === 0 ? hasRole(name, 'id') || !startsWithId : hasRole(name, 'id') && !startsWithId;
  const [first, second] = idNames.map((name, end) =>
    name.length > 1 && !hasRole(name, 'end') && isOwnId(name, end) ? wordLists[end] : [],
  );
  const spelled = names.map((name) => wordsOf(name).join(''));
  const columns = [first, stem, second].map((words = []) => (words.length > 0 ? spelled.indexOf(words.join('')) : -1));
  return columns.find((column) => column >= 0) ?? -1;
}

/** The columns of a file of clusters that are named best like a cluster. */
export function clusterColumns(names: string[], { clusterNames }: Request): number[] {
  if (!clusterNames) return [];
  const exact = [...clusterNames, 'cluster', 'component', 'cluster_id'].map((name) => findName(names, name));
  const isLike = (name: string): boolean => hasRole(name, 'cluster') && !isScoreName(name) && !/size/i.test(name);
  const first = exact.find((column) => column >= 0);
  return first === undefined ? names.flatMap((name, column) => (isLike(name) ? column : [])) : [first];
}

/** Whether a file of clusters has the id columns of the edges, or others that are known as those of pairs. */
export function namesPairs(names: string[], { graph }: Request): boolean {
  const { ids = [] } = graph ?? {};
  const hasOwn = ids.length === 2 && ids.every((name) => findName(names, name) >= 0);
  const columns = hasOwn ? ids.map((name) => findName(names, name)) : knownColumns(names, 2);
  return columns ? !hasRole(names[columns[1]], 'cluster') : stemPairs(names, 'strong').length > 0;
}

/** In a file of pairs that goes with a graph of two sides: the column that is named like each of those, or -1. */
function namedSides(names: string[], { graph, idCount }: Request): number[] {
  const sides = graph?.joins.filter((join) => join.prefix !== undefined && join.names.length === 1) ?? [];
  return [0, 1].map((side) => (idCount === 2 && sides.length > 1 ? findName(names, sides[side].names[0]) : -1));
}

export const namesBothSides = (names: string[], request: Request): boolean => !namedSides(names, request).includes(-1);

/** In a file of pairs: the columns that are named like the ids of the edges. Of two columns, one side's name tells both. */
export function columnsOfEdges(names: string[], request: Request): number[] | undefined {
  const named = namedSides(names, request);
  if (named.some((column) => column >= 0)) {
    const columns = names.length === 2 ? named.map((column, i) => (column < 0 ? 1 - named[1 - i] : column)) : named;
    return columns[0] !== columns[1] && columns.every((column) => column in names) ? columns : undefined;
  }
  const { ids = [], joins = [] } = request.graph ?? {};
  if (joins.length > 0 || names.length <= 2 || knownColumns(names, 2)) return undefined;
  const columns = ids.map((name) => names.indexOf(name)).sort((a, b) => a - b);
  return columns[0] >= 0 && columns[1] > columns[0] ? columns : undefined;
}
