// Which column holds the weight, and the doubts about that. Column `~i` is the i-th of the file's path.
import { quotation } from '../../../workers/read/quotation.js';
import { parseWeight } from '../../../workers/read/weight.js';
import { inputError } from '../../engine/index.js';
import type { Context, Notice } from '../file-plan.js';
import { forShell, givenColumns, nameOf, pathNames } from './given.js';
import { isDistanceName, isScoreName, isWeightName } from './names.js';
import type { TableShape } from './pairing.js';

export interface WeightChoice {
  weight?: number;
  isWatched?: boolean;
  notices: Notice[];
}

const SPLINK_SCORE = 'match_probability';

/** Whether a column is known to have values, and all of them are weights that pass a test. */
function holdsOnly({ rows, boundsOf }: TableShape, column: number, test: (weight: number) => boolean): boolean {
  const values = (boundsOf?.(column) ?? rows?.map((fields) => fields[column]) ?? []).filter(Boolean);
  return values.length > 0 && values.every((value) => test(parseWeight(value)));
}

function weightColumn(table: TableShape, context: Context, others: number[]): number {
  const { names, kinds = [] } = table;
  const inPath = pathNames(context).findIndex(isWeightName);
  const numeric = others.filter((column) => kinds[column] === 'integer' || kinds[column] === 'fraction');
  const spelled = numeric.length > 0 ? [] : others.filter((column) => holdsOnly(table, column, Number.isFinite));
  const weight =
    givenColumns(table, context, 'weight').at(0) ??
    others.find((column) => names && isWeightName(names[column])) ??
    [others, numeric, inPath < 0 ? [] : [~inPath], spelled].find((columns) => columns.length === 1)?.[0];
  if (weight !== undefined) return weight;
  if (others.length === 0)
    throw inputError(context.name, `${context.options.weightNeed} needs a weight, but the rows have only their ids.`);
  const choices = (numeric.length > 0 ? numeric : others).map((column) =>
    JSON.stringify(nameOf(column, table, context)),
  );
  throw inputError(context.name, `several columns could be the weight: ${choices.join(', ')}. Name one with --weight.`);
}

function doubtsAbout(name: string, { options }: Context): Notice[] {
  if (options.weight === undefined && !isScoreName(name)) {
    const text = `took ${quotation(name)} as the weight, though it is not named like a score. --weight names the column.`;
    return [{ kind: 'weight', text }];
  }
  // A lower limit keeps the wrong half of distances.
  if (!isDistanceName(name) || options.isDirectionSaid) return [];
  const flag = options.direction ? '--distances' : '--max-weight in place of --min-weight';
  const text = `a higher ${quotation(name)} counts as a stronger edge. If a lower one is, say ${flag}.`;
  return [{ kind: 'distances', text }];
}

/** Where no option asks for a weight, the rows may have one that should decide. */
function unusedWeight(table: TableShape, context: Context, others: number[]): WeightChoice {
  const { names, kinds = [] } = table;
  if (context.role !== 'edges') return { notices: [] };
  const score =
    others.find((column) => names && isScoreName(names[column])) ??
    others.find((column) => kinds[column] === 'fraction' || (!names && kinds[column] === 'integer'));
  if (context.options.ordersEdges && score !== undefined) {
    const flag = `--weight ${forShell(nameOf(score, table, context))}`;
    const text = `its scores are not used, so all rows count and the rules take them in the order of their ids. To take the strongest first, say ${flag}.`;
    return { notices: [{ kind: 'unused-weight', text }] };
  }
  if (names?.includes(SPLINK_SCORE)) {
    const text = `every row counts as an edge, whatever its ${SPLINK_SCORE}. To keep the likely matches, say --weight ${SPLINK_SCORE} --min-weight 0.9.`;
    return { notices: [{ kind: 'unused-weight', text }] };
  }
  const folder = context.path.findIndex(
    ({ name, value }) => isScoreName(name) && [0, 1].includes(parseWeight(value ?? '')),
  );
  if (others.length === 0 && folder >= 0 && !context.path[folder].isIncidental)
    return { weight: ~folder, isWatched: true, notices: [] };
  const mayBeVerdict = others.length === 1 && holdsOnly(table, others[0], (weight) => weight === 0 || weight === 1);
  return mayBeVerdict ? { weight: others[0], isWatched: true, notices: [] } : { notices: [] };
}

/** `others` are the stored columns that hold no ids. */
export function chooseWeight(table: TableShape, context: Context, others: number[]): WeightChoice {
  if (table.width === 0) return { notices: [] };
  if (!context.options.weightNeed) return unusedWeight(table, context, others);
  const weight = weightColumn(table, context, others);
  const name = nameOf(weight, table, context);
  return { weight, notices: typeof name === 'string' ? doubtsAbout(name, context) : [] };
}
