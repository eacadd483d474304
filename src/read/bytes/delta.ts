// The files that a Delta table's log leaves live, by the Delta Transaction Log Protocol.
import { isAbsolute, join, relative } from 'node:path';
import { unescape as percentDecoded } from 'node:querystring';
import { type CcfError, inputError } from '../../engine/index.js';
import type { Disk } from './disk.js';
import type { PathColumn } from './inputs.js';

export const DELTA_LOG = '_delta_log';

/** Features of a reader that change nothing for us, or whose use shows elsewhere in the log. */
const KNOWN_FEATURES =
  /^(columnMapping|deletionVectors|timestampNtz|v2Checkpoint|vacuumProtocolCheck|typeWidening|variant)/;

interface Added {
  path: string;
  partitionValues?: Record<string, string | null>;
  deletionVector?: object | null;
}

interface Action {
  add?: Added;
  remove?: { path: string };
  metaData?: { configuration?: Record<string, string> };
  protocol?: { minReaderVersion: number; readerFeatures?: string[] };
}

const refusal = (name: string, what: string): CcfError =>
  inputError(
    name,
    `is a Delta table ${what}, which ccf cannot follow. Export it as plain Parquet, such as by DuckDB's COPY (FROM delta_scan(…)) TO 'edges.parquet'.`,
  );

async function actionsIn(disk: Disk, path: string): Promise<Action[]> {
  const lines = (await disk.textOf(path)).split('\n');
  return lines.flatMap((line, i) => {
    try {
      return line.trim() === '' ? [] : [{ ...(JSON.parse(line) as Action) }];
    } catch {
      throw inputError(path, 'the log of this Delta table is cut off or damaged.', i + 1);
    }
  });
}

/** The files of all commits, in order. A checkpoint adds nothing to them. */
async function commitsOf(disk: Disk, log: string, name: string): Promise<string[]> {
  const names = (await disk.namesIn(log)).filter((file) => /^\d{20}\./.test(file));
  const commits = names.filter((file) => /^\d+\.json$/.test(file)).sort();
  const versionOf = (file: string): number => Number.parseInt(file, 10);
  if (versionOf(commits[0] ?? '') !== 0) throw refusal(name, 'whose log does not start at version 0');
  if (names.some((file) => versionOf(file) >= commits.length)) throw refusal(name, 'whose log lacks a version');
  return commits.map((file) => join(log, file));
}

/** The live files in `folder`, which is the table or a partition of it. */
export async function liveFiles(
  disk: Disk,
  table: string,
  folder: string,
): Promise<{ path: string; columns: PathColumn[] }[]> {
  const live = new Map<string, Added>();
  const latest: Pick<Action, 'metaData' | 'protocol'> = {};
  for (const commit of await commitsOf(disk, join(table, DELTA_LOG), folder)) {
    const actions = await actionsIn(disk, commit);
    // A commit's actions have no order, and it may remove a file to add it anew.
    for (const { remove } of actions) if (remove) live.delete(percentDecoded(remove.path));
    for (const { add, metaData, protocol } of actions) {
      if (add) live.set(percentDecoded(add.path), add);
      latest.metaData = metaData ?? latest.metaData;
      latest.protocol = protocol ?? latest.protocol;
    }
  }
  const mapping = latest.metaData?.configuration?.['delta.columnMapping.mode'] ?? 'none';
  const unknown = latest.protocol?.readerFeatures?.find((feature) => !KNOWN_FEATURES.test(feature));
  if (mapping !== 'none') throw refusal(folder, 'with column mapping');
  if (unknown || (latest.protocol?.minReaderVersion ?? 0) > 3)
    throw refusal(folder, `with ${unknown ?? 'a new protocol'}`);

  return [...live.keys()].sort().flatMap((path) => {
    const { deletionVector, partitionValues = {} } = live.get(path) as Added;
    if (deletionVector) throw refusal(folder, 'with deletion vectors');
    if (/^\w+:\/|^\.\.\//.test(path) || isAbsolute(path)) throw refusal(folder, 'whose files lie elsewhere');
    const inner = relative(disk.absolute(folder), join(table, path));
    const columns = Object.entries(partitionValues ?? {}).map(([name, value]) => ({ name, value: value ?? '' }));
    return inner.startsWith('..') ? [] : [{ path: join(folder, inner), columns }];
  });
}
