// Which column holds the weight. Column `~i` is the i-th of the file's path.
import { columnsOf, type IdColumns } from '../../../workers/read/layout.js';
import { parseWeight } from '../../../workers/read/weight.js';
import { inputError } from '../../engine/index.js';
import { dataColumns, givenColumns, nameOf, pathNames } from './given.js';
import { hasRole, isScoreName } from './names.js';
import type { Context, TableShape } from './schema.js';

export const SPLINK_SCORE = 'match_probability';

/** The stored columns that hold no ids. */
export const otherColumns = (table: TableShape, ids: IdColumns[]): number[] =>
  dataColumns(table).filter((column) => !columnsOf(ids).includes(column));

/** Whether a column is known to have values, and all of them are weights that pass a test. */
function holdsOnly({ rows, boundsOf }: TableShape, column: number, test: (weight: number) => boolean): boolean {
  const values = (boundsOf?.(column) ?? rows?.map((fields) => fields[column]) ?? []).filter(Boolean);
  return values.length > 0 && values.every((value) => test(parseWeight(value)));
}

function weightColumn(table: TableShape, context: Context, others: number[]): number {
  const { names, kinds = [] } = table;
  const inPath = pathNames(context).findIndex((name) => hasRole(name, 'weight'));
  const numeric = others.filter((column) => kinds[column] === 'integer' || kinds[column] === 'fraction');
  const spelled = numeric.length > 0 ? [] : others.filter((column) => holdsOnly(table, column, Number.isFinite));
  const weight =
    givenColumns(table, context, 'weight').at(0) ??
    others.find((column) => hasRole(names?.[column], 'weight')) ??
    [others, numeric, inPath < 0 ? [] : [~inPath], spelled].find((columns) => columns.length === 1)?.[0];
  if (weight !== undefined) return weight;
  if (others.length === 0)
    throw inputError(context.name, `${context.request.weightNeed} needs a weight, but the rows have only their ids.`);
  const choices = (numeric.length > 0 ? numeric : others).map((column) =>
    JSON.stringify(nameOf(column, table, context)),
  );
  throw inputError(context.name, `several columns could be the weight: ${choices.join(', ')}. Name one with --weight.`);
}

/** The first of the `others` that looks like a score. */
export const likelyScore = ({ names, kinds = [] }: TableShape, others: number[]): number | undefined =>
  others.find((column) => isScoreName(names?.[column])) ??
  others.find((column) => kinds[column] === 'fraction' || (!names && kinds[column] === 'integer'));

/** The column that may hold verdicts, where no option asks for a weight and no score is pointed out. */
function watchedColumn(table: TableShape, { request, path }: Context, others: number[]): number | undefined {
  const hasScore = request.ordersEdges && likelyScore(table, others) !== undefined;
  if (!request.isInput || hasScore || table.names?.includes(SPLINK_SCORE)) return undefined;
  const isVerdict = (weight: number): boolean => weight === 0 || weight === 1;
  const folder = path.findIndex(({ name, value }) => isScoreName(name) && isVerdict(parseWeight(value)));
  if (others.length === 0 && folder >= 0 && !path[folder].isIncidental) return ~folder;
  return others.length === 1 && holdsOnly(table, others[0], isVerdict) ? others[0] : undefined;
}

export function chooseWeight(
  table: TableShape,
  context: Context,
  ids: IdColumns[],
): { weight?: number; isWatched?: boolean } {
  if (table.width === 0) return {};
  const others = otherColumns(table, ids);
  const isWatched = !context.request.weightNeed;
  const weight = (isWatched ? watchedColumn : weightColumn)(table, context, others);
  if (weight !== undefined && columnsOf(ids).includes(weight))
    throw inputError(context.name, 'the --weight is one of the two id columns.');
  return { weight, isWatched };
}
