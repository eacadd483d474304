// The columns that flags give. Column `~i` is the i-th of the file's path.
import { markOf } from '../../../workers/graph/ids/spelling.js';
import { inputError } from '../../engine/index.js';
import { type ColumnRef, flagOf } from '../options.js';
import { isIndexName } from './names.js';
import { type Context, isList, type Request, type TableShape } from './schema.js';

const COLUMN_FLAGS = ['source', 'target', 'keys', 'weight', 'nodeColumn', 'agree', 'prefer', 'clusterColumn'] as const;
type ColumnFlag = (typeof COLUMN_FLAGS)[number];

/** The flag that names each id of a row. */
export const idFlags = (request: Request): ('source' | 'target' | 'nodeColumn')[] =>
  request.idCount === 2 ? ['source', 'target'] : [isList(request) ? 'nodeColumn' : 'source'];

/** The stored columns but for an index. */
export const dataColumns = ({ names, width }: TableShape): number[] =>
  Array.from({ length: width }, (_, i) => i).filter((i) => !names || !isIndexName(names[i]));

/** A column is given by its number if it is one, or is spelled like one. */
const isName = (column: ColumnRef): column is string => typeof column === 'string' && !/^[1-9]\d*$/.test(column);

export const findName = (names: string[], name: string): number =>
  names.includes(name) ? names.indexOf(name) : names.findIndex((other) => other.toLowerCase() === name.toLowerCase());

export const listed = (names: ColumnRef[]): string => names.map((name) => JSON.stringify(name)).join(', ');

export const pathNames = ({ path }: Context): string[] => path.map(({ name }) => name);

/** A column's name, or else its number from 1. */
export const nameOf = (column: number, { names }: TableShape, { path }: Context): ColumnRef =>
  column < 0 ? path[~column].name : (names?.[column] ?? column + 1);

/** Some values of a column: those of the first rows, or the least and the greatest. */
export const valuesOf = ({ rows, boundsOf }: TableShape, column: number): string[] =>
  (column < 0 ? [] : (boundsOf?.(column) ?? rows?.map((fields) => fields[column]) ?? [])).filter(
    (value) => value && !markOf(value),
  );

/** A column in a flag's value, and the sign before it: `,` starts a part or a key, `=` pools, and `+` adds a part. */
interface Term {
  sign: string;
  column: ColumnRef;
}

/** A flag's value, cut at its signs, but for those within one of the `names`. */
function termsOf(context: Context, flag: ColumnFlag, names: string[]): Term[] {
  const { request } = context;
  const isIdle = flag === 'nodeColumn' ? !isList(request) : flag === 'weight' && request.weightIfAny === 'verdict';
  const given = (isIdle ? undefined : request[flag]) ?? [];
  const signs =
    (typeof given === 'string' && !['weight', 'clusterColumn'].includes(flag) ? ',' : '') +
    (flag === 'keys' ? '=+' : '');
  const known = [...names, ...pathNames(context)];
  return [given].flat().flatMap((value) => {
    const pieces = typeof value === 'string' ? [',', ...value.split(new RegExp(`([${signs}])`))] : [];
    if (pieces.length <= 2) return { sign: ',', column: value };
    const terms: Term[] = [];
    for (let sign = pieces.shift(); sign; sign = pieces.shift()) {
      const last = pieces.findLastIndex((_, i) => i % 2 === 0 && findName(known, pieces.slice(0, i + 1).join('')) >= 0);
      terms.push({ sign, column: last < 0 ? pieces.splice(0, 1)[0].trim() : pieces.splice(0, last + 1).join('') });
    }
    return terms;
  });
}

const refsOf = (context: Context, names: string[], flags: readonly ColumnFlag[]): ColumnRef[] =>
  flags.flatMap((flag) => termsOf(context, flag, names)).map(({ column }) => column);

/** The names that flags give in a file whose columns are `names`, but for those of the path. */
export const givenNames = (
  context: Context,
  names: string[] = [],
  flags: readonly ColumnFlag[] = COLUMN_FLAGS,
): string[] =>
  refsOf(context, names, flags)
    .filter(isName)
    .filter((name) => findName(pathNames(context), name) < 0);

/** Whether flags give names, and all of them are among these. */
export function namedByUser(names: string[], context: Context): boolean {
  const given = givenNames(context, names);
  return given.length > 0 && given.every((name) => findName(names, name) >= 0);
}

export const hasGivenNumbers = (context: Context): boolean => !refsOf(context, [], COLUMN_FLAGS).every(isName);

function columnFor(given: ColumnRef, { names, width }: TableShape, context: Context, flag: ColumnFlag): number {
  const column = isName(given) ? findName(names ?? [], given) : Number(given) - 1;
  if (column >= 0 && (column < width || !names)) return column;
  const inPath = isName(given) ? findName(pathNames(context), given) : -1;
  if (inPath >= 0) return ~inPath;
  const known = names
    ? `Its columns are ${listed([...names, ...pathNames(context)])}.`
    : 'It has no header, so give a number from 1.';
  throw inputError(context.name, `there is no column ${JSON.stringify(given)} for ${flagOf(flag)}. ${known}`);
}

function checkDistinct(items: unknown[], flag: ColumnFlag, { name }: Context): void {
  if (new Set(items.map(String)).size < items.length) throw inputError(name, `${flagOf(flag)} has one column twice.`);
}

/** The columns that a flag gives, or none if it is absent. */
export function givenColumns(table: TableShape, context: Context, flag: Exclude<ColumnFlag, 'keys'>): number[] {
  const columns = refsOf(context, table.names ?? [], [flag]).map((given) => columnFor(given, table, context, flag));
  checkDistinct(columns, flag, context);
  return columns;
}

/** The pools of `--keys`. A pool has one or more keys, and a key one or more columns. */
export function givenKeys(table: TableShape, context: Context): number[][][] {
  const pools: number[][][] = [];
  for (const { sign, column } of termsOf(context, 'keys', table.names ?? [])) {
    if (sign === ',') pools.push([]);
    const pool = pools[pools.length - 1];
    if (sign !== '+') pool.push([]);
    pool[pool.length - 1].push(columnFor(column, table, context, 'keys'));
  }
  for (const items of [pools, ...pools, ...pools.flat()]) checkDistinct(items, 'keys', context);
  if (pools.some((pool) => pool.some(({ length }) => length !== pool[0].length)))
    throw inputError(context.name, '--keys pools keys with different numbers of parts, which could never match.');
  return pools;
}

export const forShell = (word: ColumnRef): string =>
  /^[\w.:][\w.:,-]*$/.test(String(word)) ? String(word) : `'${String(word).replaceAll("'", "'\\''")}'`;

/** The flags that give these ids, as a shell takes them. */
export function flagsFor(ids: ColumnRef[][]): string {
  const [source, target] = ids.map((parts) => forShell(parts.join()));
  return `--source ${source} --target ${target}`;
}
