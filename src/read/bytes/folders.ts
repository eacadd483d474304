// Turns the paths that a user gave into inputs: files, pipes, and the files in folders.
import { existsSync, fstatSync, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { unescape as percentDecoded } from 'node:querystring';
import { type CcfError, inputError } from '../../errors.js';
import { DELTA_LOG, liveFiles } from './delta.js';
import { attempt, Input, type PathColumn, type Role } from './inputs.js';

export const HIDDEN = /^[_.]/;
const PARTITION = /^([^=]+)=(.*)$/s;
/** What Hive and DuckDB write for a null. */
const NULLS = ['__HIVE_DEFAULT_PARTITION__', 'NULL'];

/** Files in /proc claim to be empty, and are read as streams. */
const sizeOf = (stats: Stats): number | undefined => (stats.isFile() && stats.size > 0 ? stats.size : undefined);

const fileAt = (path: string, role: Role, columns?: PathColumn[]): Input =>
  new Input(path, role, sizeOf(attempt(path, statSync) as Stats), columns);

export function columnOf(folder: string): PathColumn[] {
  const [, name, value] = PARTITION.exec(folder) ?? [];
  return name ? [{ name: percentDecoded(name), value: NULLS.includes(value) ? '' : percentDecoded(value) }] : [];
}

/** The folder of the table that this one would be a partition of. */
function tableOf(folder: string): string {
  let table = resolve(folder);
  while (PARTITION.test(basename(table)) && !existsSync(join(table, DELTA_LOG))) table = dirname(table);
  return table;
}

/** Such a table keeps deleted rows in its files, and only its own records tell which. */
export const tableRefusal = (path: string, kind: string): CcfError =>
  inputError(
    path,
    `is ${kind} table, whose files may hold deleted rows. Export it as plain Parquet, with Spark or DuckDB.`,
  );

function refuseOtherTables(path: string, table: string): void {
  const metadata = join(basename(table) === 'data' ? dirname(table) : table, 'metadata');
  const isIceberg =
    statSync(metadata, { throwIfNoEntry: false })?.isDirectory() &&
    attempt(metadata, (folder) => readdirSync(folder)).some((name) => /\.metadata\.json(\.gz)?$/.test(name));
  const kind = isIceberg ? 'an Iceberg' : existsSync(join(table, '.hoodie')) ? 'a Hudi' : undefined;
  if (kind) throw tableRefusal(path, kind);
}

/** `seen` keeps a link to a folder from being followed twice. */
function inputsIn(path: string, role: Role, columns: PathColumn[], seen: Set<string>): Input[] {
  const real = attempt(path, (folder) => realpathSync(folder));
  if (seen.has(real)) return [];
  seen.add(real);
  const table = tableOf(path);
  if (existsSync(join(table, DELTA_LOG)))
    return liveFiles(table, path).map((file) => fileAt(file.path, role, [...file.columns, ...columns]));
  refuseOtherTables(path, table);
  const names = attempt(path, (folder) => readdirSync(folder)).filter((name) => !HIDDEN.test(name));
  return names.sort().flatMap((name) => {
    const inner = join(path, name);
    return (attempt(inner, statSync) as Stats).isDirectory()
      ? inputsIn(inner, role, [...columns, ...columnOf(name)], seen)
      : [fileAt(inner, role, columns)];
  });
}

/** A file of a Delta table that was named by itself may hold deleted rows. */
export const isLooseDeltaFile = ({ path, columns }: Input): boolean =>
  !columns && path.endsWith('.parquet') && existsSync(join(tableOf(dirname(path)), DELTA_LOG));

export function listInputs(paths: readonly string[], role: Role): Input[] {
  return paths.flatMap((path) => {
    if (path === '-') {
      if (fstatSync(0).isDirectory()) throw inputError('stdin', 'is a folder. Give its path instead.');
      return [new Input(path, role)];
    }
    if (!(attempt(path, statSync) as Stats).isDirectory()) return [fileAt(path, role)];
    const inputs = inputsIn(path, role, [], new Set());
    if (inputs.length > 0 || ['_SUCCESS', DELTA_LOG].some((mark) => existsSync(join(path, mark)))) return inputs;
    throw inputError(path, 'the folder has no files (names that start with _ or . are passed over).');
  });
}
