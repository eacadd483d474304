// Cuts the files into the splits that each task reads.
import { COMPRESSED_FILE, type Range, sumOf, textBytesIn } from '../../engine/index.js';
import type { FoundFile } from '../../read/bytes/inputs.js';
import type { Role } from '../../read/plan.js';

export interface RemoteFile extends Omit<FoundFile, 'path'> {
  uri: string;
  size: number;
  role: Role;
}

export interface Split extends RemoteFile {
  /** Absent if it is the whole file. */
  share?: Range;
  /** An unpacked copy to read in its place. The size and the share are then the copy's. */
  copy?: { uri: string; layers: string[] };
}

/** Codecs that only Hadoop has. It goes by the extension. */
export const HADOOP_CODEC = /\.(snappy|lz4|lzo|lzo_deflate|deflate)$/;
/** Opening a file takes as long as reading this much, and starting an engine as long as this much. */
const [FILE_BYTES, LEAST_TASK_BYTES] = [2 ** 16, 2 ** 23];
/** If every id is a new integer, an engine takes about this many times its text. */
const MEMORY_A_BYTE = 4;

export const nameOf = (uri: string): string => uri.replace(/^file:/, '');

/** Only for planning: a task goes by the content. */
const isPacked = ({ uri, copy }: Split): boolean => !copy && COMPRESSED_FILE.test(uri);

const lengthOf = ({ share, size }: Split): number => (share ? share.to - share.from : size);

const bytesOf = (file: Split): number => textBytesIn(file.copy?.uri ?? file.uri, lengthOf(file)) + FILE_BYTES;

/** A task for each core, or more where the shares would not fit an engine's memory. Fewer tasks leave fewer stars. */
export function usualPartitions(files: Split[], cores: number, memory: number): number {
  const work = sumOf(files.map(bytesOf));
  const needed = Math.ceil((MEMORY_A_BYTE * work) / memory);
  return Math.max(
    needed > cores ? cores * Math.ceil(needed / cores) : needed,
    Math.min(cores, Math.ceil(work / LEAST_TASK_BYTES)),
  );
}

/** At most this many lists of consecutive splits, with about equal work. */
export function splitsOf(files: Split[], partitions: number): Split[][] {
  const quota = sumOf(files.map(bytesOf)) / partitions;
  const tasks: Split[][] = Array.from({ length: partitions }, () => []);
  let before = 0;
  for (const file of files) {
    const work = bytesOf(file);
    const length = lengthOf(file);
    const start = file.share?.from ?? 0;
    const taskAt = (share: number): number => Math.min(Math.floor((before + share * work) / quota), partitions - 1);
    const offsetOf = (task: number): number =>
      Math.min(Math.max(Math.round((length * (task * quota - before)) / work), 0), length);
    if (isPacked(file) || length === 0) tasks[taskAt(0.5)].push(file);
    else
      for (let task = taskAt(0); task <= taskAt(1); task++) {
        const share = { from: start + offsetOf(task), to: start + offsetOf(task + 1) };
        if (share.to - share.from === length) tasks[task].push(file);
        else if (share.to > share.from) tasks[task].push({ ...file, share });
      }
    before += work;
  }
  return tasks.filter((splits) => splits.length > 0);
}
