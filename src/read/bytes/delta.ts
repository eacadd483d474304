// The files that a Delta table's log leaves live, by the Delta Transaction Log Protocol.
import { isAbsolute, join, relative } from 'node:path';
import { unescape as percentDecoded } from 'node:querystring';
import { type Action, type Added, refusal, stepsOf } from './delta-log.js';
import type { Disk } from './disk.js';
import type { FoundFile } from './inputs.js';

export const DELTA_LOG = '_delta_log';

/** Features of a reader that change nothing for us, or whose use shows elsewhere in the log. */
const KNOWN_FEATURES =
  /^(columnMapping|deletionVectors|timestampNtz|v2Checkpoint|vacuumProtocolCheck|typeWidening|variant)/;

/** The names of the columns in a table's schema. */
function namesIn(schemaString = '{}'): string[] | undefined {
  try {
    return (JSON.parse(schemaString) as { fields?: { name: string }[] }).fields?.map(({ name }) => name);
  } catch {
    // The files have names of their own.
    return undefined;
  }
}

/** The live files in `folder`, which is the table or a partition of it. */
export async function liveFiles(disk: Disk, table: string, folder: string): Promise<FoundFile[]> {
  const live = new Map<string, Added>();
  const latest: Pick<Action, 'metaData' | 'protocol'> = {};
  for await (const actions of stepsOf(disk, join(table, DELTA_LOG), folder)) {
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

  const names = namesIn(latest.metaData?.schemaString);
  return [...live.keys()].sort().flatMap((path) => {
    const { deletionVector, partitionValues } = live.get(path) as Added;
    if (deletionVector) throw refusal(folder, 'with deletion vectors');
    if (/^\w+:\/|^\.\.\//.test(path) || isAbsolute(path)) throw refusal(folder, 'whose files lie elsewhere');
    const inner = relative(disk.absolute(folder), join(table, path));
    const columns = Object.entries(partitionValues ?? {}).map(([name, value]) => ({ name, value: value ?? '' }));
    const declaredColumns = names?.filter((name) => !columns.some((column) => column.name === name));
    return inner.startsWith('..') ? [] : [{ path: join(folder, inner), columns, declaredColumns }];
  });
}
