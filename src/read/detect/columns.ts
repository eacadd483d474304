// Which columns hold the ids and the weight, in every format that has columns. Column `~i` is the i-th of the file's path.
import { inputError } from '../../errors.js';
import type { Context, Notice } from '../plan.js';
import { isPartitionName, isWeightName } from './names.js';
import { dataColumns, objectionTo, pairingOf, type Table } from './pairing.js';

/** A column is given by its number if it is one, or is spelled like one. */
export const isName = (column: string | number | undefined): column is string =>
  typeof column === 'string' && !/^[1-9]\d*$/.test(column);

export const findName = (names: string[], name: string): number =>
  names.includes(name) ? names.indexOf(name) : names.findIndex((other) => other.toLowerCase() === name.toLowerCase());

export interface Columns {
  source: number;
  /** Absent in a list of nodes. */
  target?: number;
  weight?: number;
  notices: Notice[];
}

const listed = (names: string[]): string => names.map((name) => JSON.stringify(name)).join(', ');

const pathNames = ({ path }: Context): string[] => path.map(({ name }) => name);

/** The names that flags give, but for those of the path. */
export const givenNames = (context: Context): string[] =>
  [context.options.source, context.options.target, context.options.weight]
    .filter(isName)
    .filter((name) => findName(pathNames(context), name) < 0);

/** Its name, or else its number from 1. */
export const nameOf = (column: number, { names }: Table, { path }: Context): string | number =>
  column < 0 ? path[~column].name : (names?.[column] ?? column + 1);

/** The values that a layout needs for these columns. */
export const constantsFor = ({ source, target = 0, weight = 0 }: Columns, { path }: Context): string[] | undefined =>
  Math.min(source, target, weight) < 0 ? path.map(({ value }) => value) : undefined;

function givenColumn(
  { names, width }: Table,
  context: Context,
  flag: 'source' | 'target' | 'weight',
): number | undefined {
  const given = context.options[flag];
  if (given === undefined) return undefined;
  const column = isName(given) ? findName(names ?? [], given) : Number(given) - 1;
  if (column >= 0 && (column < width || !names)) return column;
  const inPath = isName(given) ? findName(pathNames(context), given) : -1;
  if (inPath >= 0) return ~inPath;
  const known = names
    ? `Its columns are ${listed([...names, ...pathNames(context)])}.`
    : 'It has no header, so give a number from 1.';
  throw inputError(context.name, `there is no column ${JSON.stringify(given)} for --${flag}. ${known}`);
}

function weightColumn(table: Table, context: Context, others: number[]): number {
  const { names, kinds = [] } = table;
  const inPath = pathNames(context).findIndex(isWeightName);
  const numeric = others.filter((column) => kinds[column] === 'integer' || kinds[column] === 'fraction');
  const weight =
    givenColumn(table, context, 'weight') ??
    others.find((column) => names && isWeightName(names[column])) ??
    [others, numeric, inPath < 0 ? [] : [~inPath]].find((columns) => columns.length === 1)?.[0];
  if (weight !== undefined) return weight;
  if (others.length === 0)
    throw inputError(context.name, '--min-weight needs a weight, but the rows have only their ids.');
  const choices = (numeric.length > 0 ? numeric : others).map((column) =>
    JSON.stringify(nameOf(column, table, context)),
  );
  throw inputError(context.name, `several columns could be the weight: ${choices.join(', ')}. Name one with --weight.`);
}

/** The columns of the path that are not stored too, and could hold ids. */
const pathColumns = ({ names = [] }: Table, { path }: Context): number[] =>
  path.flatMap(({ name }, i) => (isPartitionName(name) || names.includes(name) ? [] : [~i]));

/** The id columns alone, which detection needs to tell a header from data. */
export function idColumns(table: Table, context: Context): number[] {
  const { width } = table;
  const known = pairingOf(table, context)?.columns ?? [];
  const inOrder = [...dataColumns(table), ...(width > 0 ? pathColumns(table, context) : []), width, width + 1];
  if (context.role === 'nodes') return [inOrder[0]];
  const target = givenColumn(table, context, 'target');
  const source = givenColumn(table, context, 'source') ?? ([...known, ...inOrder].find((i) => i !== target) as number);
  return [source, target ?? ([...known.toReversed(), ...inOrder].find((i) => i !== source) as number)];
}

/** As a shell takes them. */
function flagsFor(columns: (string | number)[]): string {
  const [source, target] = columns.map((name) =>
    /^[\w.:][\w.:-]*$/.test(String(name)) ? name : `'${String(name).replaceAll("'", "'\\''")}'`,
  );
  return `--source ${source} --target ${target}`;
}

/** The notice for ids that were guessed, if other columns could be them. */
function doubtsAbout(table: Table, context: Context, ids: number[], others: number[]): Notice[] {
  const { names } = table;
  const pairing = pairingOf(table, context);
  if (pairing?.isSure || (context.options.source !== undefined && context.options.target !== undefined)) return [];
  const objection = objectionTo(table, ids);
  const inPath = pathColumns(table, context).filter((column) => !ids.includes(column));
  const hasRivals = names && others.some((column) => !isWeightName(names[column]));
  if (!objection && !hasRivals && inPath.length === 0) return [];
  const named = (columns: number[]) => columns.map((column) => nameOf(column, table, context));
  const taken = named(ids).map((name) => (typeof name === 'number' ? `column ${name}` : JSON.stringify(name)));
  const reason =
    objection?.reason ?? (inPath.length > 0 && `the folders give ${listed(named(inPath).map(String))} too`);
  const likelier = objection?.likelier ?? pairing?.suggested;
  const wayOut = likelier
    ? `If that is wrong, say ${flagsFor(named(likelier))}.`
    : 'Other columns are chosen with --source and --target.';
  return [
    { kind: 'columns', text: `took ${taken.join(', ')} as the ids${reason ? `, though ${reason}` : ''}. ${wayOut}` },
  ];
}

export function chooseColumns(table: Table, context: Context): Columns {
  const { names, width } = table;
  const { name, options, role } = context;
  const [source, target] = idColumns(table, context);
  if (names && Math.max(source, target ?? 0) >= width) {
    throw inputError(name, `has too few columns for its ids: ${listed(names)}. If it is text, name its --delimiter.`);
  }
  if (role === 'nodes') return { source, notices: [] };
  if (source === target) throw inputError(name, '--source and --target are the same column.');

  const others = dataColumns(table).filter((i) => i !== source && i !== target);
  const weight = options.minWeight === undefined || width === 0 ? undefined : weightColumn(table, context, others);
  if (weight === source || weight === target) throw inputError(name, 'the --weight is one of the two id columns.');

  const notices = doubtsAbout(
    table,
    context,
    [source, target],
    others.filter((column) => column !== weight),
  );
  if (names?.includes('source_dataset_l')) {
    const text =
      'equal ids count as one node even if their source_dataset differs. If they are different records, give --source and --target columns that tell them apart.';
    notices.push({ kind: 'datasets', text });
  }
  return { source, target, weight, notices };
}
