// Reads many small row groups, or many small files, in one task. It finds their pages itself, which the main thread does
// for large ones. Whatever is unusual makes it give up, and those are then read one by one.
import { bufferOf, sumOf } from '../../engine/index.js';
import type { ParseSettings } from '../batches.js';
import { type ListedFile, type StoredFile, wholeBytes, withFile } from '../file.js';
import type { Parsed } from '../layout.js';
import { ColumnChunk, decodingBytes, runIn, storedChunks } from './chunks.js';
import { partsOfFooter, type StoredGroup, TAIL_BYTES } from './footer.js';
import { type Chosen, storedIn } from './layout.js';
import { type FileRuns, parseRuns } from './rows.js';

/** More than this would need a share of the budget. */
const MOST_ROWS = 2 ** 19;
const MOST_DECODING_BYTES = 2 ** 23;

interface SmallGroups {
  file: StoredFile;
  size: number;
  /** The part of the footer that describes them. */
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
      return runIn(new Map(chunks), { from: 0, to: group.rows }, 0, chosen);
    }),
  );
  return { file, runs };
}

function parseIfUsual(settings: ParseSettings, find: () => FileRuns[]): Promise<Parsed> | undefined {
  let files: FileRuns[];
  try {
    files = find();
  } catch {
    return undefined;
  }
  const runs = files.flatMap((file) => file.runs);
  const areSmall = runs.every((run) => sumOf(storedIn(run).map(decodingBytes)) <= MOST_DECODING_BYTES);
  return areSmall && runs.length > 0 && sumOf(runs.map(({ rows }) => rows)) <= MOST_ROWS
    ? parseRuns(settings, files)
    : undefined;
}

export const parseGroups = async (
  task: ParseSettings & SmallGroups & { chosen: Chosen },
): Promise<Parsed | undefined> => parseIfUsual(task, () => [runsOf(task, task.chosen)]);

export interface FilesTask extends ParseSettings {
  files: ListedFile[];
  /** That of an earlier file, in which the columns were chosen. */
  schema: Uint8Array;
  chosen: Chosen;
}

function groupsIn(listed: ListedFile, schema: Uint8Array): SmallGroups {
  const file = wholeBytes(listed);
  const tail = file.length - TAIL_BYTES;
  const footer = file.subarray(tail - file.readUInt32LE(tail));
  const parts = partsOfFooter(footer);
  const isParquet = file.toString('latin1', 0, 4) === 'PAR1' && file.toString('latin1', tail + 4) === 'PAR1';
  if (!isParquet || !bufferOf(schema).equals(parts.schema)) throw new Error('It is unlike the earlier file.');
  return { file, size: file.length, footer, groups: parts.groups };
}

export const parseFiles = async (task: FilesTask): Promise<Parsed | undefined> =>
  parseIfUsual(task, () => task.files.map((file) => runsOf(groupsIn(file, task.schema), task.chosen)));
