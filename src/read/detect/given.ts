// The columns that flags give. Column `~i` is the i-th of the file's path.
import { inputError } from '../../engine/index.js';
import type { Context } from '../file-plan.js';
import type { ColumnRef } from '../options.js';
import type { TableShape } from './pairing.js';

type ColumnFlag = 'source' | 'target' | 'keys' | 'weight';

/** A column is given by its number if it is one, or is spelled like one. */
const isName = (column: ColumnRef): column is string => typeof column === 'string' && !/^[1-9]\d*$/.test(column);

export const findName = (names: string[], name: string): number =>
  names.includes(name) ? names.indexOf(name) : names.findIndex((other) => other.toLowerCase() === name.toLowerCase());

export const listed = (names: string[]): string => names.map((name) => JSON.stringify(name)).join(', ');

export const pathNames = ({ path }: Context): string[] => path.map(({ name }) => name);

/** A column's name, or else its number from 1. */
export const nameOf = (column: number, { names }: TableShape, { path }: Context): ColumnRef =>
  column < 0 ? path[~column].name : (names?.[column] ?? column + 1);

/** A flag's value, cut at its commas, but for those within one of the `names`. */
function partsOf(context: Context, flag: ColumnFlag, names: string[]): readonly ColumnRef[] {
  const given = context.options[flag] ?? [];
  if (typeof given !== 'string' || flag === 'weight' || !given.includes(',')) return [given].flat();
  const known = [...names, ...pathNames(context)];
  const pieces = given.split(',');
  const parts: string[] = [];
  while (pieces.length > 0) {
    const last = pieces.findLastIndex((_, i) => findName(known, pieces.slice(0, i + 1).join()) >= 0);
    parts.push(last < 0 ? pieces.splice(0, 1)[0].trim() : pieces.splice(0, last + 1).join());
  }
  return parts;
}

/** The names that flags give in a file whose columns are `names`, but for those of the path. */
export const givenNames = (
  context: Context,
  names: string[] = [],
  flags: ColumnFlag[] = ['source', 'target', 'keys', 'weight'],
): string[] =>
  flags
    .flatMap((flag) => partsOf(context, flag, names))
    .filter(isName)
    .filter((name) => findName(pathNames(context), name) < 0);

/** The columns that a flag gives, or none if it is absent. */
export function givenColumns({ names, width }: TableShape, context: Context, flag: ColumnFlag): number[] {
  const columns = partsOf(context, flag, names ?? []).map((given) => {
    const column = isName(given) ? findName(names ?? [], given) : Number(given) - 1;
    if (column >= 0 && (column < width || !names)) return column;
    const inPath = isName(given) ? findName(pathNames(context), given) : -1;
    if (inPath >= 0) return ~inPath;
    const known = names
      ? `Its columns are ${listed([...names, ...pathNames(context)])}.`
      : 'It has no header, so give a number from 1.';
    throw inputError(context.name, `there is no column ${JSON.stringify(given)} for --${flag}. ${known}`);
  });
  if (new Set(columns).size < columns.length) throw inputError(context.name, `--${flag} has one column twice.`);
  return columns;
}

/** The flags that give these ids, as a shell takes them. */
export function flagsFor(ids: ColumnRef[][]): string {
  const [source, target] = ids
    .map((parts) => parts.join())
    .map((name) => (/^[\w.:][\w.:,-]*$/.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`));
  return `--source ${source} --target ${target}`;
}
