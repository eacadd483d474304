// The actions in the log of a Delta table: those of its last checkpoint, and those of each commit after it.
import { basename, join } from 'node:path';
import { unescape as percentDecoded } from 'node:querystring';
import { type CcfError, inputError } from '../../engine/index.js';
import type { Disk } from './disk.js';

export interface Added {
  path: string;
  partitionValues?: Record<string, string | null>;
  deletionVector?: object | null;
}

export interface Action {
  add?: Added;
  remove?: { path: string };
  metaData?: { schemaString?: string; configuration?: Record<string, string> };
  protocol?: { minReaderVersion: number; readerFeatures?: string[] };
  /** A further file of a checkpoint. */
  sidecar?: { path: string };
}

/** A checkpoint's files that were removed are no longer among its `add` actions. */
const CHECKPOINT_COLUMNS = ['add', 'metaData', 'protocol', 'sidecar'];
/** One file, perhaps named by a UUID, or else one part of so many. */
const CHECKPOINT = /^\d{20}\.checkpoint\.(?:\d{10}\.(\d{10})\.parquet|(?:[\w-]+\.)?(?:parquet|json))$/;

export const refusal = (name: string, what: string): CcfError =>
  inputError(
    name,
    `is a Delta table ${what}, which ccf cannot follow. Export it as plain Parquet, such as by DuckDB's COPY (FROM delta_scan(…)) TO 'edges.parquet'.`,
  );

const damage = (path: string, line?: number): CcfError =>
  inputError(path, 'the log of this Delta table is cut off or damaged.', line);

const versionOf = (file: string): number => Number.parseInt(file, 10);

async function actionsIn(disk: Disk, path: string): Promise<Action[]> {
  const bytes = await disk.bytesOf(path);
  if (!path.endsWith('.json')) {
    const { objectsIn } = await import('./parquet-objects.js');
    return objectsIn(bytes, CHECKPOINT_COLUMNS).catch(() => Promise.reject(damage(path)));
  }
  const lines = String(bytes).split('\n');
  return lines.flatMap((line, i) => {
    try {
      return line.trim() === '' ? [] : [{ ...(JSON.parse(line) as Action) }];
    } catch {
      throw damage(path, i + 1);
    }
  });
}

/** The files of each checkpoint that has all its parts, the last one first. */
function checkpointsAmong(names: string[]): string[][] {
  const checkpoints = new Map<string, { parts: number; files: string[] }>();
  for (const name of names.toSorted().reverse()) {
    const [found, parts] = CHECKPOINT.exec(name) ?? [];
    const key = parts ? `${versionOf(name)} ${parts}` : name;
    if (found && !checkpoints.get(key)?.files.push(name))
      checkpoints.set(key, { parts: Number(parts ?? 1), files: [name] });
  }
  return [...checkpoints.values()].filter(({ parts, files }) => files.length === parts).map(({ files }) => files);
}

async function checkpointActions(disk: Disk, log: string, files: string[]): Promise<Action[]> {
  const lists: Action[][] = [];
  for (const file of files) lists.push(await actionsIn(disk, join(log, file)));
  if (!lists.flat().some(({ protocol }) => protocol)) throw damage(join(log, files[0]));
  for (const { sidecar } of lists.flat()) {
    if (sidecar) lists.push(await actionsIn(disk, join(log, '_sidecars', basename(percentDecoded(sidecar.path)))));
  }
  return lists.flat();
}

/** The actions of each step in turn. `name` is the table's, for messages. */
export async function* stepsOf(disk: Disk, log: string, name: string): AsyncGenerator<Action[]> {
  const names = (await disk.namesIn(log)).filter((file) => /^\d{20}\./.test(file));
  const commits = names.filter((file) => /^\d+\.json$/.test(file)).sort();
  const last = names.reduce((most, file) => Math.max(most, versionOf(file)), 0);
  let failure: unknown = refusal(name, 'whose log lacks a version, and has no checkpoint after that');
  // A checkpoint may still be being written. Then an earlier one serves, or the first commit.
  for (const files of [...checkpointsAmong(names), []]) {
    const version = files.length > 0 ? versionOf(files[0]) : -1;
    const later = commits.filter((file) => versionOf(file) > version);
    if (version + later.length < last) break;
    try {
      yield files.length > 0 ? await checkpointActions(disk, log, files) : [];
    } catch (error) {
      failure = error;
      continue;
    }
    for (const commit of later) yield await actionsIn(disk, join(log, commit));
    return;
  }
  throw failure;
}
