// Which columns hold the ids and the weight, in every format that has columns. Column `~i` is the i-th of the file's path.
import { columnsOf, type IdColumns, isJoined } from '../../../workers/read/layout.js';
import { quotation } from '../../../workers/read/quotation.js';
import { inputError } from '../../engine/index.js';
import type { PathColumn } from '../bytes/inputs.js';
import type { Context, FilePlan, Notice } from '../file-plan.js';
import type { ColumnRef } from '../options.js';
import { flagsFor, givenColumns, givenKeys, givenNames, listed, nameOf } from './given.js';
import { isAttributeName, isPartitionName, isScoreName, isWeightName } from './names.js';
import { dataColumns, isAttribute, objectionTo, pairingOf, type TableShape } from './pairing.js';
import { attributesOf, clusterOf, namedClusterColumn, refuseTakenName, rivalIdNotices } from './records.js';
import { refuseSeveralLabels } from './refusals.js';
import { kindOfValues } from './sample.js';
import { columnNamedLikeIds, columnsOfSides, joinIn, sideNames, sideNotices } from './sides.js';
import { chooseWeight, type WeightChoice } from './weights.js';

type IdChoice = WeightChoice & { ids: IdColumns[] };

export interface Columns {
  ids: IdColumns[];
  weight?: number;
  /** The columns that have one value in all rows. Column `~i` is the i-th of these. */
  constants: PathColumn[];
  /** Where the ids are, in words. */
  description: string;
  /** What follows for the plan of the file. */
  plan: Pick<FilePlan, 'joins' | 'idNames' | 'keyNames' | 'weight' | 'absent' | 'notices'>;
}

/** The values that a layout needs for these columns. */
export const constantsFor = ({ ids, weight = 0, constants }: Columns): string[] | undefined =>
  Math.min(...columnsOf(ids), weight) < 0 ? constants.map(({ value }) => value) : undefined;

/** Where the ids are, in words. `nameAt` gives a column's name, or its number. */
function describeIds(ids: IdColumns[], nameAt: (column: number) => ColumnRef): string {
  const words = (some: IdColumns[]): string => {
    const names = some.map(({ columns }) => columns.map(nameAt));
    const noun = typeof names[0][0] === 'string' ? '' : names.flat().length > 1 ? 'columns ' : 'column ';
    const spelled = names.map((parts) =>
      parts.map((name) => (typeof name === 'number' ? name : quotation(name))).join(' + '),
    );
    return noun + [spelled.slice(0, -1).join(', '), spelled.at(-1)].filter(Boolean).join(' and ');
  };
  const attributes = ids.filter(({ isAttribute: is }) => is);
  if (attributes.length > 0)
    return `${describeIds(ids.slice(0, -attributes.length), nameAt)}, values in ${words(attributes)}`;
  const keys = ids.filter(({ isShared }) => isShared);
  if (keys.length > 0) return `ids in ${words([ids[0]])}, keys in ${words(keys)}`;
  return `ids in ${words(ids)}${ids.length > 1 && ids[0].prefix !== undefined ? ' as two sides' : ''}`;
}

/** A folder such as `seed=1` above all inputs counts only if a flag names it, or if the file's own columns will not do. */
function withUsablePath(table: TableShape, context: Context): Context {
  const named = givenNames({ ...context, path: [] }, table.names).map((name) => name.toLowerCase());
  const stored = dataColumns(table).slice(0, context.role === 'nodes' ? 1 : 2);
  const last = table.names?.[stored.at(-1) ?? 0] ?? '';
  const lacksId = stored.length < (context.role === 'nodes' ? 1 : 2) || isAttributeName(last) || isScoreName(last);
  const isNeeded = ({ name, value }: PathColumn): boolean =>
    named.includes(name.toLowerCase()) || (lacksId && !!table.names && kindOfValues([value]) !== 'fraction');
  const incidental = context.path.filter((column) => column.isIncidental && isNeeded(column));
  return { ...context, path: [...context.path.filter(({ isIncidental }) => !isIncidental), ...incidental.reverse()] };
}

/** The columns of the path that are not stored too, and could hold ids. */
const pathColumns = ({ names = [] }: TableShape, { path }: Context): number[] =>
  path.flatMap(({ name }, i) => (isPartitionName(name) || names.includes(name) ? [] : [~i]));

/** The columns of each id of a node. A record has one id, as a row in a list of nodes does. */
function partsOfIds(table: TableShape, context: Context): number[][] {
  const { width, names = [] } = table;
  const known = columnsOfSides(names, context) ?? pairingOf(table, context)?.columns ?? [];
  const [stored, inPath] = [dataColumns(table), width > 0 ? pathColumns(table, context) : []];
  // In `user=17/part.csv` with the columns `friend,weight`, the folder holds an id and the second column does not.
  const isScore = table.kinds?.[stored[1]] === 'fraction' || /weight|score/i.test(names[stored[1]] ?? '');
  const ofPath = isScore && context.role !== 'nodes' ? inPath.slice(0, 1) : [];
  const inOrder = [...ofPath, ...stored, ...inPath, width, width + 1];
  if (context.role === 'nodes') {
    const alike = columnNamedLikeIds(names, context);
    const first = inOrder.find((column) => column < 0 || column !== namedClusterColumn(names, context)) as number;
    const given = width === 1 && context.path.length === 0 ? [] : givenColumns(table, context, 'nodeColumn');
    return [given.length > 0 ? given : (joinIn(names, context)?.columns ?? [alike < 0 ? first : alike])];
  }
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
  if (
    pairing?.isSure ||
    columnsOfSides(names ?? [], context) ||
    (context.options.source !== undefined && context.options.target !== undefined)
  )
    return [];
  const objection = objectionTo(table, ids);
  const inPath = pathColumns(table, context).filter(
    (column) =>
      !ids.includes(column) && (!context.path[~column].isIncidental || ids.some((id) => isAttribute(table, id))),
  );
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

function chooseForEdges(table: TableShape, context: Context, parts: number[][]): IdChoice {
  const { name, options } = context;
  const used = parts.flat();
  const last = idColumns(table, context);
  if (String(parts[0]) === String(parts[1])) throw inputError(name, '--source and --target are the same column.');
  const others = dataColumns(table).filter((i) => !used.includes(i));
  const { weight, isWatched, notices: ofWeight } = chooseWeight(table, context, others);
  if (weight !== undefined && used.includes(weight))
    throw inputError(name, 'the --weight is one of the two id columns.');

  const prefixes = options.bipartite ? sideNames(last.map((column) => nameOf(column, table, context))) : [];
  const ids = parts.map((columns, i) => ({ columns, prefix: prefixes[i] }));
  const unused = others.filter((column) => column !== weight || isWatched);
  const notices = [
    ...doubtsAbout(table, context, last, unused),
    ...(ids.some(isJoined) || context.role !== 'edges' ? [] : sideNotices(table, last, context)),
    ...ofWeight,
  ];
  return { ids, weight, isWatched, notices };
}

function chooseForRecords(table: TableShape, context: Context, id: number[]): IdChoice {
  const { names, width, rows } = table;
  // Columns of one name would be one key.
  const labelOf = (column: number): ColumnRef =>
    names && column >= 0 && names.indexOf(names[column]) !== names.lastIndexOf(names[column])
      ? column + 1
      : nameOf(column, table, context);
  const keys = givenKeys(table, context).flatMap((pool) => {
    const prefix = pool.map((columns) => columns.map(labelOf).join('+')).join('=');
    return pool.map((columns) => ({ columns, prefix, isShared: true }));
  });
  const unseen = columnsOf(keys).find((column) => !names && rows?.every((fields) => fields.length <= column));
  const text = `none of its first rows has a key in column ${Number(unseen) + 1}.`;
  return {
    ids: [{ columns: id }, ...keys, ...attributesOf(table, context)],
    notices: unseen !== undefined && width > 0 ? [{ kind: 'keys', text }] : [],
  };
}

function choose(table: TableShape, context: Context): IdChoice {
  const { names, width } = table;
  if (names && context.role === 'labels') refuseSeveralLabels(names, context.name);
  refuseTakenName(table, context);
  const parts = partsOfIds(table, context);
  if (names && Math.max(...parts.flat()) >= width) {
    throw inputError(
      context.name,
      `has too few columns for its ids: ${listed(names)}. If it is text, name its --delimiter.`,
    );
  }
  if (context.role !== 'nodes')
    return parts.length === 2 ? chooseForEdges(table, context, parts) : chooseForRecords(table, context, parts[0]);
  const join = joinIn(names ?? [], context);
  const id = join && String(join.columns) === String(parts[0]) ? join : { columns: parts[0] };
  const { ids, notices } = context.options.clusterNames
    ? clusterOf(table, context, id.columns)
    : { ids: attributesOf(table, context), notices: [] };
  return { ids: [id, ...ids], notices: [...rivalIdNotices(table, context, id.columns), ...notices] };
}

/** Hive's null has a longer name, but DuckDB has written this one. */
function nullFolderNotices(ids: IdColumns[], { path }: Context): Notice[] {
  const folder = path.find(({ value }, i) => value === 'NULL' && columnsOf(ids).includes(~i));
  const text = `read the folder ${folder?.name}=NULL as a name. If it marks a missing value, it joins strangers: say --missing-mark NULL --missing-ok.`;
  return folder ? [{ kind: 'null-folder', text }] : [];
}

export function chooseColumns(table: TableShape, given: Context): Columns {
  const context = withUsablePath(table, given);
  const { ids, weight, isWatched, notices } = choose(table, context);
  const nameAt = (column: number): ColumnRef => nameOf(column, table, context);
  const namesOf = ({ columns }: IdColumns): string[] => (table.names ? columns.map(nameAt).map(String) : []);
  const nodeIds = ids.filter(({ isShared }) => !isShared);
  const plan = {
    joins: nodeIds.filter(isJoined).map((id) => ({ prefix: id.prefix, names: namesOf(id) })),
    idNames: nodeIds.flatMap((id) => namesOf(id).slice(-1)),
    keyNames: ids.flatMap((id) => (id.isShared && !id.isAttribute ? String(id.prefix) : [])),
    weight: weight === undefined ? undefined : { name: nameAt(weight), isWatched },
    notices: [...notices, ...(context.options.missingMarks.includes('NULL') ? [] : nullFolderNotices(ids, context))],
  };
  return { ids, weight, constants: context.path, description: describeIds(ids, nameAt), plan };
}
