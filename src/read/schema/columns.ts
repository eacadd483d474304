// The third stage: which columns hold the ids, the weight and the fields. Column `~i` is the i-th of the file's path.

import { type Field, type IdColumns, isJoined, type Projection } from '../../../workers/read/layout.js';
import { quotation } from '../../../workers/read/quotation.js';
import { CcfError, inputError, usageError } from '../../engine/index.js';
import type { PathColumn } from '../bytes/inputs.js';
import type { ColumnRef } from '../options.js';
import { clusterColumns, columnNamedLikeIds, columnsOfEdges, joinIn, namesPairs } from './beside.js';
import {
  dataColumns,
  findName,
  givenColumns,
  givenKeys,
  givenNames,
  idFlags,
  listed,
  nameOf,
  pathNames,
} from './given.js';
import { hasRole, isAttributeName, isScoreName } from './names.js';
import { isOurTable } from './own-files.js';
import { pairingOf } from './pairing.js';
import { refuseSeveralLabels } from './refusals.js';
import { kindOfValues } from './sample.js';
import { type Context, type FileSchema, isList, type TableShape } from './schema.js';
import { areDifferentThings, haveTwoSpaces, qualifiedIds, sideNames } from './sides.js';
import { chooseWeight, mayBeGrouped } from './weight.js';

/** The chosen columns, with all that they were chosen by. The `context` has only the usable columns of the path. */
export interface Choice extends Projection {
  table: TableShape;
  context: Context;
  /** Whether the weight is read only to see if it holds verdicts. */
  isWatched?: boolean;
}

/** A folder such as `seed=1` above all inputs counts only if a flag names it, or if the file's own columns will not do. */
function withUsablePath(table: TableShape, context: Context): Context {
  const { idCount } = context.request;
  const named = givenNames({ ...context, path: [] }, table.names);
  const stored = dataColumns(table).slice(0, idCount);
  const last = table.names?.[stored.at(-1) ?? 0];
  const lacksId = stored.length < idCount || isAttributeName(last) || isScoreName(last);
  const isNeeded = ({ name, value }: PathColumn): boolean =>
    findName(named, name) >= 0 || (lacksId && !!table.names && kindOfValues([value]) !== 'fraction');
  const incidental = context.path.filter((column) => column.isIncidental && isNeeded(column));
  return { ...context, path: [...context.path.filter(({ isIncidental }) => !isIncidental), ...incidental.reverse()] };
}

/** The columns of the path that are not stored too, and could hold ids. */
export const pathColumns = ({ names = [], width }: TableShape, { path }: Context): number[] =>
  path.flatMap(({ name }, i) =>
    width === 0 || isAttributeName(name) || hasRole(name, 'category') || names.includes(name) ? [] : [~i],
  );

function idsOfPair(table: TableShape, context: Context): IdColumns[] {
  const { width, names = [], kinds = [] } = table;
  const { request } = context;
  const known = columnsOfEdges(names, request) ?? pairingOf(table, context)?.columns ?? [];
  const stored = dataColumns(table);
  const inPath = pathColumns(table, context);
  // In `user=17/part.csv` with the columns `friend,weight`, the folder holds an id and the second column does not.
  const isScore = kinds[stored[1]] === 'fraction' || /weight|score/i.test(names[stored[1]] ?? '');
  const inOrder = [...inPath.slice(0, Number(isScore)), ...stored, ...inPath, width, width + 1];
  const [source, target] = idFlags(request).map((flag) => givenColumns(table, context, flag));
  if (source.length === 0) source.push([...known, ...inOrder].find((i) => !target.includes(i)) as number);
  if (target.length === 0) target.push([...known.toReversed(), ...inOrder].find((i) => !source.includes(i)) as number);
  if (String(source) === String(target)) throw inputError(context.name, '--source and --target are the same column.');
  const areGuessed = (request.bipartite ?? request.source ?? request.target) === undefined;
  const mayJoin = areGuessed && (request.isInput || Boolean(request.graph?.joins.length));
  const qualified = mayJoin ? qualifiedIds(table, [...source, ...target]) : undefined;
  if (qualified?.isSure) return qualified.parts.map((columns) => ({ columns }));
  const lastNames = [source, target].map((parts) => nameOf(parts[parts.length - 1], table, context));
  const prefixes = request.bipartite || (mayJoin && haveTwoSpaces(lastNames)) ? sideNames(lastNames) : [];
  return [source, target].map((columns, i) => ({ columns, prefix: prefixes[i] }));
}

function idOfRecord(table: TableShape, context: Context): IdColumns {
  const { width, names = [] } = table;
  const { request } = context;
  const hasNoChoice = isList(request) && width === 1 && context.path.length === 0;
  const given = hasNoChoice ? [] : givenColumns(table, context, idFlags(request)[0]);
  const join = context.source === undefined ? joinIn(names, request) : undefined;
  if (join && (given.length === 0 || String(given) === String(join.columns))) return join;
  if (given.length > 0) return { columns: given, prefix: context.source };
  const alike = Math.max(columnNamedLikeIds(names, request), findName(names, context.source ?? '\0'));
  const stored = dataColumns(table).filter((column) => !clusterColumns(names, request).includes(column));
  return {
    columns: [alike >= 0 ? alike : (stored[0] ?? pathColumns(table, context)[0] ?? width)],
    prefix: context.source,
  };
}

/** The cause of the error for a file of clusters that is a list of pairs. */
export const PAIRS = Symbol('pairs');

/** The column that a flag gives, that is named like a cluster, or that is the only other one. */
function clusterField(table: TableShape, context: Context, id: number[]): Field {
  const { names = [], width } = table;
  const given = givenColumns(table, context, 'clusterColumn');
  if (given.length === 0 && namesPairs(names, context.request))
    throw new CcfError(
      'input',
      'is a list of pairs, where each row should have an id and its cluster. If one column is the cluster, say --cluster-column.',
      { file: context.name, cause: PAIRS },
    );
  const others = width === 0 ? [1] : dataColumns(table).filter((column) => !id.includes(column));
  const columns = [given, clusterColumns(names, context.request), others].find(({ length }) => length > 0) ?? [];
  if (columns.length === 1 && !id.includes(columns[0])) return { name: 'cluster', type: 'label', pool: [columns] };
  if (columns.length < 2) throw inputError(context.name, 'needs an id and a cluster in each row.');
  const choices = listed(columns.map((column) => nameOf(column, table, context)));
  throw inputError(context.name, `several columns could be the cluster: ${choices}. Name one with --cluster-column.`);
}

function fieldsOfRecord(table: TableShape, context: Context, id: IdColumns): Field[] {
  const { names = [] } = table;
  const { agree = [], prefer = [], clusterNames, annotate } = context.request;
  // Many programs do not tell names apart by their case.
  if (annotate !== undefined && findName([...names, ...pathNames(context)], annotate) >= 0)
    throw usageError(
      `--annotate cannot add the column ${quotation(annotate)}, because ${context.name} has it already. Give another name.`,
    );
  if (clusterNames) return [clusterField(table, context, id.columns)];
  // Columns of one name would be one key.
  const labelOf = (column: number): ColumnRef =>
    names.indexOf(names[column]) === names.lastIndexOf(names[column]) ? nameOf(column, table, context) : column + 1;
  const keys = givenKeys(table, context).map(
    (pool): Field => ({ name: pool.map((parts) => parts.map(labelOf).join('+')).join('='), type: 'key', pool }),
  );
  const given = [agree, prefer].flat().map(String);
  const attributes = [...givenColumns(table, context, 'agree'), ...givenColumns(table, context, 'prefer')]
    .map((column, i): Field => ({ name: given[i], type: 'attribute', pool: [[column]], isScore: i >= agree.length }))
    .filter(({ name }, i) => given.indexOf(name) === i);
  return [...keys, ...attributes];
}

export function chooseColumns(table: TableShape, given: Context): Choice {
  const context = withUsablePath(table, given);
  const { names, width } = table;
  const { idCount, isLabels } = context.request;
  if (names && isLabels) refuseSeveralLabels(names, context.name);
  const ids = idCount === 2 ? idsOfPair(table, context) : [idOfRecord(table, context)];
  if (names && ids.some(({ columns }) => Math.max(...columns) >= width))
    throw inputError(
      context.name,
      `has too few columns for its ids: ${listed(names)}. If it is text, name its --delimiter.`,
    );
  if (idCount === 1) return { table, context, ids, fields: fieldsOfRecord(table, context, ids[0]) };
  return { table, context, ids, fields: [], ...chooseWeight(table, context, ids) };
}

/** Where some values are, in words. Each has the names or the numbers of its columns. */
function inWords(values: ColumnRef[][]): string {
  const noun = typeof values[0][0] === 'string' ? '' : values.flat().length > 1 ? 'columns ' : 'column ';
  const spelled = values.map((parts) =>
    parts.map((name) => (typeof name === 'number' ? name : quotation(name))).join(' + '),
  );
  return noun + [spelled.slice(0, -1).join(', '), spelled.at(-1)].filter(Boolean).join(' and ');
}

const FIELD_NOUNS = { key: 'keys', attribute: 'values', label: 'clusters' };

export type Described = Pick<
  FileSchema,
  'description' | 'joins' | 'idNames' | 'weight' | 'fields' | 'width' | 'isOurs' | 'mayBeTwoSides'
>;

/** What a choice means for the schema of its file. */
export function describe({ table, context, ids, weight, fields, isWatched }: Choice): Described {
  const nameAt = (column: number): ColumnRef => nameOf(column, table, context);
  const namesOf = ({ columns }: IdColumns): string[] => (table.names ? columns.map(nameAt).map(String) : []);
  const idNames = ids.flatMap((id) => namesOf(id).slice(-1));
  const { isInput, bipartite } = context.request;
  const sides = ids.length > 1 && ids[0].prefix !== undefined ? ' as two sides' : '';
  const places = Object.entries(FIELD_NOUNS).flatMap(([type, noun]) => {
    const values = fields.flatMap((field) => (field.type === type ? field.pool : []));
    return values.length > 0 ? `${noun} in ${inWords(values.map((parts) => parts.map(nameAt)))}` : [];
  });
  return {
    description: [`ids in ${inWords(ids.map(({ columns }) => columns.map(nameAt)))}${sides}`, ...places].join(', '),
    joins: ids.filter(isJoined).map((id) => ({ prefix: id.prefix, names: namesOf(id) })),
    idNames,
    weight:
      weight === undefined ? undefined : { name: nameAt(weight), isWatched, mayBeGrouped: mayBeGrouped(table, weight) },
    fields,
    width: table.width,
    isOurs: isOurTable(table),
    mayBeTwoSides:
      isInput && bipartite === undefined && idNames.length === 2 && !ids.some(isJoined) && areDifferentThings(idNames),
  };
}
