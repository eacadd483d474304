// Which two columns the names point to, and what the sample says against a guess.
import { quotation } from '../../../workers/read/quotation.js';
import { dataColumns } from './given.js';
import { isAttributeName, knownColumns, stemPairs } from './names.js';
import type { Context, TableShape } from './schema.js';

export interface Pairing {
  /** Absent if the names only suggest a pair. */
  columns?: number[];
  suggested?: number[];
  isSure: boolean;
}

function couldBeIds({ kinds = [] }: TableShape, [a, b]: number[]): boolean {
  const known = [kinds[a], kinds[b]].filter((kind) => kind !== undefined);
  return known.every((kind) => kind === known[0] && (kind === 'integer' || kind === 'text'));
}

/** Whether a column could be nothing but an attribute of the edges. */
export const isAttribute = ({ names = [], kinds = [] }: TableShape, column: number): boolean =>
  kinds[column] === 'fraction' || kinds[column] === 'other' || isAttributeName(names[column]);

/**
 * A pair of names that is not on the list may describe the first two columns, as in `payer,payee,from_city,to_city`.
 * So it takes their place only as far as they are unlikely ids. Column `~i` is the i-th of the file's path.
 */
export function pairingOf(table: TableShape, { path }: Context): Pairing | undefined {
  const { names = [] } = table;
  const listed = knownColumns(names, 2);
  if (listed) {
    const others = names.filter((_, i) => !listed.includes(i));
    return { columns: listed, isSure: !knownColumns(others, 2) };
  }
  if (names.length === 0) return undefined;
  const all = [...names, ...path.map(({ name }) => name)];
  const withPath = knownColumns(all, 2);
  const firstTwo = dataColumns(table).slice(0, 2);
  const pairs = [
    ...(withPath ? [{ columns: withPath, namesIds: true, strength: 'strong' }] : []),
    ...(['strong', 'weak'] as const).flatMap((strength) =>
      stemPairs(all, strength).map((pair) => ({ ...pair, strength })),
    ),
  ]
    .filter(({ columns }) => couldBeIds(table, columns))
    .map((pair) => ({
      ...pair,
      columns: pair.columns.map((i) => (i < names.length ? i : ~(i - names.length))),
      shared: pair.columns.filter((column) => firstTwo.includes(column)).length,
    }));
  const [best, next] = pairs;
  if (!best) return undefined;

  const inFront = pairs.find(({ shared }) => shared === 2);
  if (inFront) {
    const rival = best !== inFront && best.namesIds && !inFront.namesIds ? best.columns : undefined;
    return { columns: inFront.columns, suggested: rival, isSure: !rival };
  }
  const { columns, shared, strength } = best;
  const hasRival = next?.strength === strength && (next.namesIds || !best.namesIds);
  if (firstTwo.length < 2 || firstTwo.some((column) => isAttribute(table, column)))
    return { columns, isSure: !hasRival };
  const differ = !couldBeIds(table, firstTwo);
  if (shared === 1) return { columns, isSure: !hasRival && !withPath && (differ || /^id$/i.test(names[firstTwo[0]])) };
  return differ && strength === 'strong' ? { columns, isSure: false } : { suggested: columns, isSure: false };
}

/** A relation has at most this share of the values of the ids behind it. */
const FEW = 1 / 3;

/** Whether the second of three columns is like the `binds` of `g1 binds g2`. */
function isRelation({ kinds = [], rows = [] }: TableShape, [first, middle, last]: number[]): boolean {
  const [sources, relations, targets] = [first, middle, last].map((i) => new Set(rows.map((fields) => fields[i])));
  if (kinds[first] !== kinds[last] || relations.size > Math.max(FEW * targets.size, 1) || targets.size < 2)
    return false;
  const hasWords = (values: Set<string>): boolean => [...values].some((value) => /\p{L}{2}|^\p{L}/u.test(value));
  if (hasWords(sources) !== hasWords(targets)) return false;
  if (kinds[middle] === 'text') return ![...relations].some((value) => sources.has(value) || targets.has(value));
  // A list that is sorted by its second id has few values there too, and weights or times behind them.
  const recurring = [...targets].filter((value) => sources.has(value)).length;
  return relations.size <= FEW * sources.size && recurring > targets.size / 2 && targets.size > rows.length / 2;
}

/** Why the guessed `ids` may be none, and the columns that are likelier. */
export function objectionTo(table: TableShape, ids: number[]): { reason: string; likelier?: number[] } | undefined {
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
