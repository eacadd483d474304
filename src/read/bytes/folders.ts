// Turns the paths that a user gave into inputs: files, pipes, and the files in folders.

import { fstatSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { unescape as percentDecoded } from 'node:querystring';
import { inputError } from '../../engine/index.js';
import { DELTA_LOG, liveFiles } from './delta.js';
import { type Disk, localDisk } from './disk.js';
import { type FoundFile, heldTables, Input, type PathColumn } from './inputs.js';
import { columnOf, columnsAbove, isPartition } from './partitions.js';

/** What Spark passes over too. `_day=7` is a partition, and `hdfs dfs -put` is still writing a `._COPYING_`. */
export const HIDDEN = /^\.|^_[^=]*$|\._COPYING_$/;
export const NO_FILES = 'the folder has no files (names that start with _ or . are passed over).';

const isDelta = (disk: Disk, table: string): Promise<boolean> => disk.exists(join(table, DELTA_LOG));

/** The folder of the table that this one would be a partition of. */
async function tableFolderOf(disk: Disk, folder: string): Promise<string> {
  let table = disk.absolute(folder);
  while (isPartition(basename(table)) && !(await isDelta(disk, table))) table = dirname(table);
  return table;
}

/** An Iceberg or Hudi table keeps deleted rows in its files, and only its own records tell which. */
async function refuseOtherTables(disk: Disk, path: string, table: string): Promise<void> {
  const metadata = join(table.replace(/[\\/]data([\\/][01]+)*$/, ''), 'metadata');
  const isIceberg =
    (await disk.exists(metadata)) &&
    (await disk.stat(metadata)).isFolder &&
    (await disk.namesIn(metadata)).some((name) => /\.metadata\.json(\.gz)?$/.test(name));
  const isHudi =
    (await disk.exists(join(table, '.hoodie'))) || (await disk.exists(join(table, '.hoodie_partition_metadata')));
  const kind = isIceberg ? 'an Iceberg' : isHudi ? 'a Hudi' : undefined;
  if (!kind) return;
  throw inputError(
    path,
    `belongs to ${kind} table, whose files may hold deleted rows. Export it as plain Parquet, with Spark or DuckDB.`,
  );
}

const SINK_LOG = '_spark_metadata';

/** The names of the files that a streaming sink of Spark has committed. A failed batch leaves others beside them. */
async function committedNames(disk: Disk, log: string): Promise<Set<string>> {
  const batches = (await disk.namesIn(log)).filter((name) => /^\d+(\.compact)?$/.test(name));
  const lastCompact = Math.max(...batches.filter((name) => name.endsWith('t')).map(parseFloat));
  const names = new Set<string>();
  for (const batch of batches.filter((name) => Number.parseFloat(name) >= lastCompact))
    for (const [, name] of String(await disk.bytesOf(join(log, batch))).matchAll(/"path": ?"[^"]*\/([^"]*)"/g))
      names.add(percentDecoded(name));
  return names;
}

/** `seen` keeps a link to a folder from being followed twice. In a streaming sink, only the `committed` files count. */
async function* filesIn(
  disk: Disk,
  folder: string,
  columns: PathColumn[],
  seen: Set<string>,
  committed?: Set<string>,
): AsyncGenerator<FoundFile> {
  const real = disk.real(folder);
  if (seen.has(real)) return;
  seen.add(real);
  const names = await disk.namesIn(folder);
  const table = await tableFolderOf(disk, folder);
  if (await isDelta(disk, table)) {
    for (const { columns: own = [], ...file } of await liveFiles(disk, table, folder)) {
      const { size, stamp } = await disk.stat(file.path);
      const others = columns.filter(({ name }) => !own.some((column) => column.name === name));
      yield { ...file, size, stamp, columns: [...own, ...others] };
    }
    return;
  }
  await refuseOtherTables(disk, folder, table);
  const own = names.includes(SINK_LOG) ? await committedNames(disk, join(folder, SINK_LOG)) : committed;
  for (const name of names.filter((each) => !HIDDEN.test(each)).sort()) {
    const path = join(folder, name);
    const { isFolder, size, stamp } = await disk.stat(path);
    if (isFolder) yield* filesIn(disk, path, [...columns, ...columnOf(name)], seen, own);
    else if (own?.has(name) !== false) yield { path, size, stamp, columns };
  }
}

/** A file, or those in a folder. Gives nothing for a folder that has none, unless it is marked as an empty table. */
export async function filesAt(disk: Disk, path: string): Promise<FoundFile[] | undefined> {
  const { isFolder, size, stamp } = await disk.stat(path);
  const columns = columnsAbove(disk.absolute(isFolder ? path : dirname(path)));
  if (!isFolder) {
    const table = await tableFolderOf(disk, dirname(path));
    if (size !== undefined) await refuseOtherTables(disk, path, table);
    const isLoose = await isDelta(disk, table);
    return [{ path, size, stamp, columns, isLoose }];
  }
  const files: FoundFile[] = [];
  for await (const file of filesIn(disk, path, columns, new Set())) files.push({ ...file, folder: path });
  const isTable = files.length > 0 || (await disk.exists(join(path, '_SUCCESS'))) || (await isDelta(disk, path));
  return isTable ? files : undefined;
}

export async function checkExists(path: string): Promise<void> {
  if (path !== '-' && !heldTables.has(path)) await localDisk.stat(path);
}

export async function listInputs(path: string): Promise<Input[]> {
  if (path === '-' && fstatSync(0).isDirectory()) throw inputError('stdin', 'is a folder. Give its path instead.');
  const files =
    path === '-' || heldTables.has(path) ? [{ ...heldTables.get(path), path }] : await filesAt(localDisk, path);
  if (!files) throw inputError(path, NO_FILES);
  return files.map((file) => new Input(file));
}
