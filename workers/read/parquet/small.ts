// Reads many small row groups, or many small files, in one task. It finds their pages itself, which the main thread does
// for large ones. Whatever is unusual makes it give up, and those are then read one by one.

import { type ListedFile, type StoredFile, wholeBytes, withFile } from '../../engine/file.js';
import { bufferOf, sumOf } from '../../engine/index.js';
import { type FileRuns, scanRuns } from '../columnar/rows.js';
import type { Scanned, ScanSettings } from '../layout.js';
import { ColumnChunk, runIn, storedChunks } from './chunks.js';
import { partsOfFooter, type StoredGroup, TAIL_BYTES } from './footer.js';
import { type Chosen, decodingBytes } from './layout.js';

/** More than this would need a share of the budget. */
const MOST_ROWS = 2 ** 19;
const MOST_DECODING_BYTES = 2 ** 23;
/** A file this small is read in one call. Of a larger one, only the chosen pages are read, straight onto the heap. */
const READ_WHOLE_BYTES = 2 ** 16;

interface SmallGroups {
  file: StoredFile;
  size: number;
  footer: Uint8Array;
  groups: StoredGroup[];
}

function runsOf({ file, size, footer, groups }: SmallGroups, chosen: Chosen): FileRuns {
  const runs = withFile(file, (read) =>
    groups.flatMap((group) => {
      if (group.rows === 0) return [];
      const chunks = storedChunks(footer, group, chosen).map(([column, stored]) => {
        if (stored.isEncrypted) throw new Error('It is encrypted.');
        return [column, new ColumnChunk(column.type, stored, group.rows, { read, size })] as const;
      });
      return runIn(new Map(chunks), { from: 0, to: group.rows }, group, chosen);
    }),
  );
  return { file, runs };
}

function scanIfUsual(task: ScanSettings & { chosen: Chosen }, find: () => FileRuns[]): Promise<Scanned> | undefined {
  let files: FileRuns[];
  try {
    files = find();
  } catch {
    return undefined;
  }
  const runs = files.flatMap((file) => file.runs);
  const areSmall = runs.every((run) => sumOf(run.slices.map(decodingBytes)) <= MOST_DECODING_BYTES);
  return areSmall && runs.length > 0 && sumOf(runs.map(({ rows }) => rows)) <= MOST_ROWS
    ? scanRuns({ ...task, projection: task.chosen, files })
    : undefined;
}

export const scanGroups = async (task: ScanSettings & SmallGroups & { chosen: Chosen }): Promise<Scanned | undefined> =>
  scanIfUsual(task, () => [runsOf(task, task.chosen)]);

interface FilesTask extends ScanSettings {
  files: ListedFile[];
  /** The schema of an earlier file, in which the columns were chosen. */
  schema: Uint8Array;
  chosen: Chosen;
}

function groupsIn(listed: ListedFile, schema: Uint8Array): SmallGroups {
  const { size } = listed;
  const file = size <= READ_WHOLE_BYTES ? wholeBytes(listed) : listed;
  return withFile(file, (read) => {
    const bytesAt = (position: number, length: number): Buffer => {
      if (position < 0) throw new Error('It is shorter than its footer.');
      const bytes = Buffer.allocUnsafe(length);
      read(bytes, position);
      return bytes;
    };
    const tail = bytesAt(size - TAIL_BYTES, TAIL_BYTES);
    const length = tail.readUInt32LE() + TAIL_BYTES;
    const footer = bytesAt(size - length, length);
    const parts = partsOfFooter(footer);
    const isParquet = bytesAt(0, 4).toString('latin1') === 'PAR1' && tail.toString('latin1', 4) === 'PAR1';
    if (!isParquet || !bufferOf(schema).equals(parts.schema)) throw new Error('It is unlike the earlier file.');
    return { file, size, footer, groups: parts.groups };
  });
}

export const scanFiles = async (task: FilesTask): Promise<Scanned | undefined> =>
  scanIfUsual(task, () => task.files.map((file) => runsOf(groupsIn(file, task.schema), task.chosen)));
