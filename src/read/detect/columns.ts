// Which columns hold the ids and the weight, in every format that has columns. Column `~i` is the i-th of the file's path.
import { columnsOf, type IdColumns, isJoined, plainIds } from '../../../workers/read/layout.js';
import { quotation } from '../../../workers/read/quotation.js';
import { inputError } from '../../engine/index.js';
import type { Context, Join, Notice } from '../file-plan.js';
import type { ColumnRef } from '../options.js';
import { flagsFor, givenColumns, listed, nameOf, pathNames } from './given.js';
import { isDistanceName, isPartitionName, isWeightName } from './names.js';
import { dataColumns, objectionTo, pairingOf, type TableShape } from './pairing.js';
import { refuseSeveralLabels } from './refusals.js';
import { joinIn, sideNames, sideNotices } from './sides.js';

export interface Columns {
  ids: IdColumns[];
  weight?: number;
  joins: Join[];
  notices: Notice[];
}

/** The values that a layout needs for these columns. */
export const constantsFor = ({ ids, weight = 0 }: Columns, { path }: Context): string[] | undefined =>
  Math.min(...columnsOf(ids), weight) < 0 ? path.map(({ value }) => value) : undefined;

/** Where the ids are, in words. `nameAt` gives a column's name, or its number. */
export function describeIds(ids: IdColumns[], nameAt: (column: number) => ColumnRef): string {
  const words = (some: IdColumns[]): string => {
    const names = some.map(({ columns }) => columns.map(nameAt));
    const noun = typeof names[0][0] === 'string' ? '' : names.flat().length > 1 ? 'columns ' : 'column ';
    const spelled = names.map((parts) =>
      parts.map((name) => (typeof name === 'number' ? name : quotation(name))).join(' + '),
    );
    return noun + [spelled.slice(0, -1).join(', '), spelled.at(-1)].filter(Boolean).join(' and ');
  };
  const keys = ids.filter(({ isShared }) => isShared);
  if (keys.length > 0) return `ids in ${words([ids[0]])}, keys in ${words(keys)}`;
  return `ids in ${words(ids)}${ids.length > 1 && ids[0].prefix !== undefined ? ' as two sides' : ''}`;
}

function weightColumn(table: TableShape, context: Context, others: number[]): number {
  const { names, kinds = [] } = table;
  const inPath = pathNames(context).findIndex(isWeightName);
  const numeric = others.filter((column) => kinds[column] === 'integer' || kinds[column] === 'fraction');
  const weight =
    givenColumns(table, context, 'weight').at(0) ??
    others.find((column) => names && isWeightName(names[column])) ??
    [others, numeric, inPath < 0 ? [] : [~inPath]].find((columns) => columns.length === 1)?.[0];
  if (weight !== undefined) return weight;
  if (others.length === 0)
    throw inputError(context.name, `${context.options.weightNeed} needs a weight, but the rows have only their ids.`);
  const choices = (numeric.length > 0 ? numeric : others).map((column) =>
    JSON.stringify(nameOf(column, table, context)),
  );
  throw inputError(context.name, `several columns could be the weight: ${choices.join(', ')}. Name one with --weight.`);
}

/** The columns of the path that are not stored too, and could hold ids. */
const pathColumns = ({ names = [] }: TableShape, { path }: Context): number[] =>
  path.flatMap(({ name }, i) => (isPartitionName(name) || names.includes(name) ? [] : [~i]));

/** The columns of each id of a node. A record has one id, as a row in a list of nodes does. */
function partsOfIds(table: TableShape, context: Context): number[][] {
  const { width, names = [] } = table;
  const known = pairingOf(table, context)?.columns ?? [];
  const inOrder = [...dataColumns(table), ...(width > 0 ? pathColumns(table, context) : []), width, width + 1];
  if (context.role === 'nodes') return [joinIn(names, context)?.columns ?? [inOrder[0]]];
  const [source, target] = [givenColumns(table, context, 'source'), givenColumns(table, context, 'target')];
  if (context.options.keys !== undefined) return [source];
  if (source.length === 0) source.push([...known, ...inOrder].find((i) => !target.includes(i)) as number);
  if (target.length === 0) target.push([...known.toReversed(), ...inOrder].find((i) => !source.includes(i)) as number);
  return [source, target];
}

/** The last column of each id, which detection needs to tell a header from data. */
export const idColumns = (table: TableShape, context: Context): number[] =>
  partsOfIds(table, context).map((parts) => parts[parts.length - 1]);

/** The notice for ids that were guessed, if other columns could be them. */
function doubtsAbout(table: TableShape, context: Context, ids: number[], others: number[]): Notice[] {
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
    ? `If that is wrong, say ${flagsFor(named(likelier).map((name) => [name]))}.`
    : 'Other columns are chosen with --source and --target.';
  return [
    { kind: 'columns', text: `took ${taken.join(', ')} as the ids${reason ? `, though ${reason}` : ''}. ${wayOut}` },
  ];
}

/** A lower limit keeps the wrong half of distances. */
function distanceNotices(name: ColumnRef, { options }: Context): Notice[] {
  if (typeof name !== 'string' || !isDistanceName(name) || options.isDirectionSaid) return [];
  const flag = options.direction ? '--distances' : '--max-weight in place of --min-weight';
  const text = `a higher ${quotation(name)} counts as a stronger edge. If a lower one is, say ${flag}.`;
  return [{ kind: 'distances', text }];
}

function chooseForEdges(table: TableShape, context: Context, parts: number[][]): Omit<Columns, 'joins'> {
  const { name, options } = context;
  const used = parts.flat();
  const last = idColumns(table, context);
  if (String(parts[0]) === String(parts[1])) throw inputError(name, '--source and --target are the same column.');
  const others = dataColumns(table).filter((i) => !used.includes(i));
  const weight = !options.weightNeed || table.width === 0 ? undefined : weightColumn(table, context, others);
  if (weight !== undefined && used.includes(weight))
    throw inputError(name, 'the --weight is one of the two id columns.');

  const prefixes = options.bipartite ? sideNames(last.map((column) => nameOf(column, table, context))) : [];
  const ids = parts.map((columns, i) => ({ columns, prefix: prefixes[i] }));
  const unused = others.filter((column) => column !== weight);
  const notices = [
    ...doubtsAbout(table, context, last, unused),
    ...(ids.some(isJoined) || context.role !== 'edges' ? [] : sideNotices(table, last, context)),
    ...(weight === undefined ? [] : distanceNotices(nameOf(weight, table, context), context)),
  ];
  return { ids, weight, notices };
}

function chooseIds(table: TableShape, context: Context): Omit<Columns, 'joins'> {
  const { names, width } = table;
  if (names && context.role === 'labels') refuseSeveralLabels(names, context.name);
  const parts = partsOfIds(table, context);
  if (names && Math.max(...parts.flat()) >= width) {
    throw inputError(
      context.name,
      `has too few columns for its ids: ${listed(names)}. If it is text, name its --delimiter.`,
    );
  }
  if (context.role === 'nodes') return { ids: [joinIn(names ?? [], context) ?? plainIds(...parts[0])[0]], notices: [] };
  if (parts.length === 2) return chooseForEdges(table, context, parts);
  const keys = givenColumns(table, context, 'keys').map((column) => {
    const prefix = String(nameOf(column, table, context));
    // Columns of one name would be one key.
    return {
      columns: [column],
      prefix: names?.filter((name) => name === prefix)[1] === undefined ? prefix : String(column + 1),
      isShared: true,
    };
  });
  const unseen = keys.find(({ columns: [column] }) => !names && table.rows?.every((fields) => fields.length <= column));
  const notices =
    unseen && width > 0 ? [{ kind: 'keys', text: `none of its first rows has a key in column ${unseen.prefix}.` }] : [];
  return { ids: [{ columns: parts[0] }, ...keys], notices };
}

export function chooseColumns(table: TableShape, context: Context): Columns {
  const chosen = chooseIds(table, context);
  const joins = chosen.ids
    .filter((id) => isJoined(id) && !id.isShared)
    .map(({ prefix, columns }) => ({
      prefix,
      names: table.names ? columns.map((column) => String(nameOf(column, table, context))) : [],
    }));
  return { ...chosen, joins };
}
