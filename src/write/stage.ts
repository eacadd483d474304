// Writes a result to a file or a folder, where it appears whole or not at all.

import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { CcfError, Job, usageError, workOfWriting } from '../engine/index.js';
import type { ReadFile, Table } from '../graph/index.js';
import { ClosedPipe, type Destination, isSameFile, isStandardOutput, openDestination } from './destination.js';
import { formats, noticesOn, type OutputFormat, planWriting, type WritePlan } from './index.js';
import { type Target, writeBytes } from './writer.js';

/** A file that keeps the format which it came in. `place` is its path within a folder of outputs. */
export interface OwnFile {
  format: OutputFormat;
  source: string;
  place: string;
  /** If it is one of the files in a folder: where the places of all those start. */
  shardsAt?: string;
}

export interface OwnFormat {
  files: OwnFile[];
  /** Whether one file could not hold them, because there are several, or because folders give them columns. */
  needsFolder: boolean;
  /** `open` gives each file its target. Returns the rows of all. */
  write(
    plan: WritePlan,
    open: (file: OwnFile, write: (target: Target) => Promise<number>) => Promise<number>,
  ): Promise<number>;
}

export type Writable = Table | OwnFormat;

/** One file of text that has been made whole, with so many rows. `check` may refuse the plan. */
export function textFile(text: string, rows: number, check?: (plan: WritePlan) => void): OwnFormat {
  const file = { format: 'csv', source: '', place: 'table' } as const;
  return {
    files: [file],
    needsFolder: false,
    write(plan, open) {
      check?.(plan);
      return open(file, (target) => writeBytes(target, text).then(() => rows));
    },
  };
}

/** Refuses to write over an input, unless the output is the same kind of file. Gives the stamp of one that it replaces. */
function checkReplacement(rows: Table | OwnFile, path: string, inputs: ReadFile[] = []): string | undefined {
  const file = existsSync(path)
    ? (inputs.find(({ name }) => name === path) ??
      inputs.find(({ name }) => name !== 'stdin' && isSameFile(name, path)))
    : undefined;
  if (!file) return undefined;
  const isSameKind =
    'source' in rows ? file.isEarlier || isSameFile(rows.source, path) : rows.hasAllLabels && file.mayBeReplaced;
  if (isSameKind) return file.stamp;
  throw usageError(
    `Writing ${path} would replace an input with another kind of file. Give the output a name of its own, outside any folder that is read.`,
  );
}

/** An output that is written, and appears once it is committed. */
export interface Staged {
  rows: number;
  notices: string[];
  commit(): void;
}

export const isFolder = (path: string): boolean =>
  path.endsWith('/') || Boolean(statSync(path, { throwIfNoEntry: false })?.isDirectory());

/** Whether tables of records go to a folder. Refuses a path that cannot be one, if they need one. */
export function goToFolder({ needsFolder }: Pick<OwnFormat, 'needsFolder'>, path: string): boolean {
  if (isFolder(path)) return true;
  if (!needsFolder) return false;
  if (isStandardOutput(path || undefined) || existsSync(path) || planWriting(path).askedFormat)
    throw usageError(
      'The records are in several files, or in folders that give them columns. Give -o the name of a folder.',
    );
  return true;
}

/** Writes to a `destination` that has been opened for the plan's path, or opens one. Tables of records may go to a folder. */
export async function stage(table: Writable, plan: WritePlan, opened?: Destination): Promise<Staged> {
  if ('files' in table && goToFolder(table, plan.path)) {
    opened?.discard();
    return stageFolder(table, plan);
  }
  const stamp = checkReplacement('files' in table ? table.files[0] : table, plan.path, plan.inputs);
  const destination = opened ?? openDestination(plan.path);
  const target = { ...plan, destination };
  try {
    const format = 'files' in table ? table.files[0].format : plan.format;
    const written =
      'files' in table
        ? { rows: await table.write(plan, (_, write) => write(target)) }
        : await Job.run(
            { ...plan, held: [table, plan.held] },
            workOfWriting(table.length, table.columns.length),
            (job) => formats[format].write(job, table, target),
          );
    return {
      rows: written.rows,
      notices: noticesOn(written, { ...plan, format }),
      commit: () => destination.commit(stamp),
    };
  } catch (error) {
    destination.discard();
    throw error;
  }
}

/** Refuses a folder whose other files would be read together with the new ones. */
function checkFolder({ files }: OwnFormat, folder: string): void {
  const places = new Set<string>();
  const twice = files.find(({ place }) => places.size === places.add(place).size);
  if (twice) throw usageError(`Two tables would both be written to ${join(folder, twice.place)}. Rename one.`);
  if (!existsSync(folder)) return;
  if (existsSync(join(folder, '_delta_log')))
    throw usageError(`${folder} is a Delta table, whose log would not fit the new files. Give -o another folder.`);
  const shards = new Set(files.flatMap(({ shardsAt }) => shardsAt ?? []));
  const stale = readdirSync(folder, { recursive: true, encoding: 'utf8' }).find(
    (place) =>
      [...shards].some((top) => place.startsWith(top)) &&
      !places.has(place) &&
      !/(^|[\\/])[._]/.test(place) &&
      statSync(join(folder, place)).size > 0 &&
      !isFolder(join(folder, place)),
  );
  if (stale)
    throw usageError(
      `${join(folder, stale)} would be read together with the new files. Remove it, or give -o another folder.`,
    );
}

async function stageFolder(tables: OwnFormat, plan: WritePlan): Promise<Staged> {
  checkFolder(tables, plan.path);
  const opened: [Destination, stamp?: string][] = [];
  let hasFailed = false;
  try {
    const rows = await tables.write(plan, async (file, write) => {
      if (hasFailed) return 0;
      const path = join(plan.path, file.place);
      const stamp = checkReplacement(file, path, plan.inputs);
      const destination = openDestination(path, true);
      opened.push([destination, stamp]);
      return write({ ...planWriting(path), destination }).finally(destination.close);
    });
    const commit = (): void => {
      for (const [destination, stamp] of opened) destination.commit(stamp);
    };
    return { rows, notices: [], commit };
  } catch (error) {
    hasFailed = true;
    for (const [destination] of opened) destination.discard();
    throw error;
  }
}

export async function writeToFile(table: Writable, plan: WritePlan): Promise<Omit<Staged, 'commit'>> {
  try {
    const { commit, ...written } = await stage(table, plan);
    commit();
    return written;
  } catch (error) {
    throw error instanceof ClosedPipe
      ? new CcfError('output', 'the reader of the pipe has gone.', { file: plan.path })
      : error;
  }
}
