// Which two columns the names point to, and what the sample says against a guess.
import { quotation } from '../../../workers/read/quotation.js';
import type { Context } from '../plan.js';
import { isIndexName, isNumberName, isTimeName, knownColumns, stemPairs } from './names.js';

/** What a column holds. It is unknown where there are no values. */
export type Kind = 'integer' | 'fraction' | 'text' | 'other' | undefined;

export interface Table {
  /** Absent without a header. */
  names?: string[];
  width: number;
  kinds?: Kind[];
  /** The first rows, in a format that shows them. */
  rows?: string[][];
}

export interface Pairing {
  /** Absent if the names only suggest a pair. */
  columns?: number[];
  suggested?: number[];
  isSure: boolean;
}

/** The stored columns but for an index. */
export const dataColumns = ({ names, width }: Table): number[] =>
  Array.from({ length: width }, (_, i) => i).filter((i) => !names || !isIndexName(names[i]));

function couldBeIds({ kinds = [] }: Table, [a, b]: number[]): boolean {
  const known = [kinds[a], kinds[b]].filter((kind) => kind !== undefined);
  return known.every((kind) => kind === known[0] && (kind === 'integer' || kind === 'text'));
}

/** Column `~i` is the i-th of the file's path. */
export function pairingOf(table: Table, { role, path }: Context): Pairing | undefined {
  const { names = [] } = table;
  const listed = knownColumns(names, role);
  if (listed)
    return {
      columns: listed,
      isSure: !knownColumns(
        names.filter((_, i) => !listed.includes(i)),
        role,
      ),
    };
  if (role === 'nodes' || names.length === 0) return undefined;
  const all = [...names, ...path.map(({ name }) => name)];
  const placed = (columns: number[]): number[] => columns.map((i) => (i < names.length ? i : ~(i - names.length)));
  const withPath = knownColumns(all, role);
  if (withPath) return { columns: placed(withPath), isSure: true };

  const firstTwo = dataColumns(table).slice(0, 2);
  const areFirstLikely =
    firstTwo.length === 2 &&
    couldBeIds(table, firstTwo) &&
    !firstTwo.some((i) => isNumberName(names[i]) || isTimeName(names[i]));
  for (const strength of ['strong', 'weak'] as const) {
    const [best, next] = stemPairs(all, strength).filter(({ columns }) => couldBeIds(table, columns));
    if (!best) continue;
    const columns = placed(best.columns);
    const shared = columns.filter((column) => firstTwo.includes(column)).length;
    // `payer,payee,feature1,feature2`
    if (strength === 'weak' && !best.namesIds && areFirstLikely && shared === 0)
      return { suggested: columns, isSure: false };
    const hasRival = best.namesIds ? next?.namesIds : next !== undefined || (areFirstLikely && shared < 2);
    return { columns, isSure: !hasRival };
  }
  return undefined;
}

/** A relation has at most this share of the values of the ids behind it. */
const FEW = 1 / 3;

/** Whether the second of three columns is like the `binds` of `g1 binds g2`. */
function isRelation({ kinds = [], rows = [] }: Table, [first, middle, last]: number[]): boolean {
  const [sources, relations, targets] = [first, middle, last].map((i) => new Set(rows.map((fields) => fields[i])));
  if (kinds[first] !== kinds[last] || relations.size > Math.max(FEW * targets.size, 1) || targets.size < 2)
    return false;
  if (kinds[middle] === 'text') return ![...relations].some((value) => sources.has(value) || targets.has(value));
  // A list that is sorted by its second id has few values there too, and weights or times behind them.
  const recurring = [...targets].filter((value) => sources.has(value)).length;
  return relations.size <= FEW * sources.size && recurring > targets.size / 2 && targets.size > rows.length / 2;
}

/** Why the guessed `ids` may be none, and the columns that are likelier. */
export function objectionTo(table: Table, ids: number[]): { reason: string; likelier?: number[] } | undefined {
  const { names, kinds = [], rows } = table;
  const columns = dataColumns(table);
  if (!rows || columns.length < 3) return undefined;
  const named = (column: number): string => (names ? quotation(names[column]) : `column ${column + 1}`);
  const fractions = ids.find((column) => kinds[column] === 'fraction');
  const others = columns.filter((column) => kinds[column] !== 'fraction');
  if (fractions !== undefined && others.length > 0)
    return {
      reason: `${named(fractions)} holds fractions`,
      likelier: others.length > 1 ? others.slice(0, 2) : undefined,
    };
  const last = ids[1] + 1;
  if (ids[1] !== ids[0] + 1 || last >= table.width || !isRelation(table, [...ids, last])) return undefined;
  return { reason: `${named(ids[1])} has very few values`, likelier: [ids[0], last] };
}
