// Which two columns the names point to, and what the sample says against a guess.

import { quotation } from '../../../workers/read/quotation.js';
import { dataColumns, valuesOf } from './given.js';
import { hasRole, isAttributeName, knownColumns, stemPairs } from './names.js';
import type { Context, TableShape } from './schema.js';
import { countsRows } from './weight.js';

export interface Pairing {
  /** Absent if the names settle nothing, so that the first columns are taken. */
  columns?: number[];
  /** Another pair that the names speak for as much. */
  rival?: number[];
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
    const others = names.map((name, i) => (listed.includes(i) || /_[lr]$/.test(name) ? '-' : name));
    return { columns: listed, rival: Math.min(...listed) > 1 ? knownColumns(others, 2) : undefined };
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
  if (inFront)
    return { columns: inFront.columns, rival: best.namesIds && !inFront.namesIds ? best.columns : undefined };
  const { columns, shared, strength } = best;
  const rival = next?.strength === strength && (next.namesIds || !best.namesIds) ? next.columns : undefined;
  const areNoIds = firstTwo.length < 2 || firstTwo.some((column) => isAttribute(table, column));
  if (areNoIds || shared === 1 || (strength === 'strong' && !couldBeIds(table, firstTwo))) return { columns, rival };
  const areEnds = firstTwo.every((column) => hasRole(names[column], 'end'));
  return !areEnds && (best.namesIds || strength === 'strong') ? { rival: columns } : undefined;
}

/** A relation has at most this share of the values of the ids behind it. */
const FEW = 1 / 3;
/** Fewer rows than this may well all have one target. */
const TELLING_ROWS = 4;

/** Whether the second of three columns is like the `binds` of `g1 binds g2`. */
function isRelation({ names, kinds = [], rows = [] }: TableShape, [first, middle, last]: number[]): boolean {
  const isNamedSo = hasRole(names?.[middle], 'relation') && !hasRole(names?.[middle], 'end');
  if (isNamedSo && kinds[first] === kinds[last] && !isAttributeName(names?.[last])) return true;
  const [sources, relations, targets] = [first, middle, last].map((i) => new Set(rows.map((fields) => fields[i])));
  if (kinds[first] !== kinds[last] || relations.size > Math.max(FEW * targets.size, 1) || targets.size < 2)
    return false;
  const hasWords = (values: Set<string>): boolean => [...values].some((value) => /\p{L}{2}|^\p{L}/u.test(value));
  if (hasWords(sources) !== hasWords(targets)) return false;
  const recurring = [...targets].filter((value) => sources.has(value)).length;
  const isId = (value: string): boolean => sources.has(value) || targets.has(value);
  if (kinds[middle] === 'text') return (recurring > 0 || rows.length >= TELLING_ROWS) && ![...relations].some(isId);
  // A list that is sorted by its second id has few values there too, and weights or times behind them.
  return relations.size <= FEW * sources.size && recurring > targets.size / 2 && targets.size > rows.length / 2;
}

const DATE_OR_TIME = /^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[./]\d\d?[./]\d{4}|\d\d?:\d\d(:\d\d)?)($|[ T.])/;

/** Why the guessed `ids` are none, and the columns that are likelier. */
export function objectionTo(table: TableShape, ids: number[]): { reason: string; likelier: number[] } | undefined {
  const { names, kinds = [] } = table;
  const columns = dataColumns(table);
  if (columns.length < 3 || ids.some((column) => column < 0)) return undefined;
  const named = (column: number): string => (names ? quotation(names[column]) : `column ${column + 1}`);
  const flawOf = (column: number): string | undefined => {
    const values = valuesOf(table, column);
    const holdsDates = values.length > 0 && values.every((value) => DATE_OR_TIME.test(value));
    if (holdsDates || (hasRole(names?.[column], 'time') && !hasRole(names?.[column], 'id')))
      return 'holds dates or times';
    // A column of doubles may hold whole numbers.
    return kinds[column] === 'fraction' && values.some((value) => Number(value) % 1 !== 0)
      ? 'holds fractions'
      : undefined;
  };
  const flawed = ids.filter(flawOf);
  const sound = columns.filter((column) => !flawOf(column));
  // Two ids such as 0704.0001 are names.
  if (flawed.length === 1 || (flawed.length > 1 && sound.length > 1))
    return {
      reason: `${named(flawed[0])} ${flawOf(flawed[0])}`,
      likelier: (sound.length > 1 ? sound : ids).slice(0, 2),
    };
  const others = columns.filter((column) => column !== ids[0] && !isAttribute(table, column)).slice(0, 2);
  const namesParent = hasRole(names?.[ids[1]], 'end', 'id') && !hasRole(names?.[others[1]], 'end', 'id');
  if (names && others.length === 2 && !namesParent && couldBeIds(table, others) && countsRows(table, ids[0]))
    return { reason: `${named(ids[0])} counts the rows`, likelier: others };
  const last = ids[1] + 1;
  if (ids[1] !== ids[0] + 1 || last >= table.width || !isRelation(table, [...ids, last])) return undefined;
  return { reason: `${named(ids[1])} looks like a relation between two ids`, likelier: [ids[0], last] };
}
