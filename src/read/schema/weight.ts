// Which column holds the weight. Column `~i` is the i-th of the file's path.
import { columnsOf, type IdColumns } from '../../../workers/read/layout.js';
import { parseWeight } from '../../../workers/read/weight.js';
import { inputError } from '../../engine/index.js';
import { dataColumns, givenColumns, listed, nameOf, pathNames, valuesOf } from './given.js';
import { hasRole, isScoreName } from './names.js';
import type { Context, TableShape } from './schema.js';

export const SPLINK_SCORE = 'match_probability';

/** Whether a column is known to have values, and all of them are weights that pass a test. */
function holdsOnly(
  table: TableShape,
  column: number,
  test: (weight: number, i: number, all: number[]) => boolean,
): boolean {
  const weights = valuesOf(table, column).map(parseWeight);
  return weights.length > 0 && weights.every(test);
}

/** So many rows that count up are no chance. */
const COUNTED_ROWS = 8;

export const countsRows = (table: TableShape, column: number): boolean =>
  holdsOnly(table, column, (value, i, all) => all.length >= COUNTED_ROWS && value === all[0] + i);

/** What a column is if its name or its values say that it is no weight. */
export function otherRoleOf(table: TableShape, column: number): string | undefined {
  const name = table.names?.[column];
  if (isScoreName(name) && !hasRole(name, 'id', 'time')) return undefined;
  // From 1989 to 2096, in seconds or in milliseconds.
  const isEpoch = (value: number): boolean =>
    Number.isInteger(value) && [1, 1e3].some((unit) => value > 6e8 * unit && value < 4e9 * unit);
  if (hasRole(name, 'time') || holdsOnly(table, column, isEpoch)) return 'a time';
  if (hasRole(name, 'id', 'place', 'category', 'type') && !hasRole(name, 'measure')) return 'a key';
  return countsRows(table, column) ? 'a row number' : undefined;
}

/** The columns that could be the weight: the best of several kinds that any column is of. */
function candidatesAmong(table: TableShape, others: number[]): number[] {
  const { names = [], kinds = [] } = table;
  const numeric = others.filter((column) => kinds[column] === 'integer' || kinds[column] === 'fraction');
  const numbers = numeric.length > 0 ? numeric : others.filter((column) => holdsOnly(table, column, Number.isFinite));
  const likely = numbers.filter((column) => !otherRoleOf(table, column));
  const scores = likely.filter((column) => isScoreName(names[column]) && !hasRole(names[column], 'verdict'));
  const named = others.filter((column) => hasRole(names[column], 'weight') || names[column] === SPLINK_SCORE);
  return [named.slice(0, 1), scores, likely, numbers].find(({ length }) => length > 0) ?? [];
}

function oneOf(columns: number[], table: TableShape, context: Context): number | undefined {
  if (columns.length < 2) return columns[0];
  const choices = listed(columns.map((column) => nameOf(column, table, context)));
  throw inputError(context.name, `several columns could be the weight: ${choices}. Name one with --weight.`);
}

function neededWeight(table: TableShape, context: Context, others: number[]): number {
  const inPath = pathNames(context).flatMap((name, i) => (hasRole(name, 'weight') ? ~i : []));
  const kinds = [givenColumns(table, context, 'weight'), candidatesAmong(table, others), inPath, others];
  const weight = oneOf(kinds.find(({ length }) => length > 0) ?? [], table, context);
  if (weight !== undefined) return weight;
  throw inputError(context.name, `${context.request.weightNeed} needs a weight, but the rows have only their ids.`);
}

/** A column that is named like a score, or the only other one. */
function scoreIfAny(table: TableShape, context: Context, others: number[]): number | undefined {
  const isScore = (column: number): boolean =>
    !otherRoleOf(table, column) && (others.length === 1 || isScoreName(table.names?.[column]));
  return oneOf(candidatesAmong(table, others).filter(isScore), table, context);
}

export const isVerdictName = (name?: string): boolean =>
  hasRole(name, 'verdict') && !hasRole(name, 'id', 'denial') && !/prob|weight|sim/i.test(name ?? '');

/** The column that may hold verdicts: one that is named so, or the only other one. */
function verdictsIfAny(table: TableShape, { request, path }: Context, others: number[]): number | undefined {
  const { names = [], kinds = [] } = table;
  const isVerdict = (weight: number): boolean => weight === 0 || Math.abs(weight) === 1;
  const folder = path.findIndex(({ name, value }) => isScoreName(name) && isVerdict(parseWeight(value)));
  if (others.length === 0 && folder >= 0 && !path[folder].isIncidental) return ~folder;
  const mayHold = (column: number): boolean =>
    valuesOf(table, column).length > 0 && request.isInput
      ? holdsOnly(table, column, isVerdict)
      : holdsOnly(table, column, Number.isFinite) || kinds[column] === 'integer';
  const named = others.find((column) => isVerdictName(names[column]) && mayHold(column));
  const [only] = others.length === 1 && !otherRoleOf(table, others[0]) ? others : [];
  return named ?? (only !== undefined && holdsOnly(table, only, isVerdict) ? only : undefined);
}

export function chooseWeight(
  table: TableShape,
  context: Context,
  ids: IdColumns[],
): { weight?: number; isWatched?: boolean } {
  if (table.width === 0) return {};
  const { weightNeed, weightIfAny, weight: given, isInput } = context.request;
  const others = dataColumns(table).filter((column) => !columnsOf(ids).includes(column));
  const weight = weightNeed
    ? neededWeight(table, context, others)
    : weightIfAny === 'score'
      ? scoreIfAny(table, context, others)
      : undefined;
  if (weight !== undefined && columnsOf(ids).includes(weight))
    throw inputError(context.name, 'the --weight is one of the two id columns.');
  if (weight !== undefined || !(isInput || weightIfAny)) return { weight };
  const own = others.find((column) => nameOf(column, table, context) === given);
  const verdicts = verdictsIfAny(table, context, others);
  return verdicts === undefined || verdicts === own ? { weight: own } : { weight: verdicts, isWatched: true };
}

/** Whether the first rows have no comma in a column that is surely a decimal one. */
export const mayBeGrouped = (table: TableShape, column: number): boolean =>
  !valuesOf(table, column).some((value) => /^-?0,|,(\d{1,2}|\d{4,})$/.test(value));
