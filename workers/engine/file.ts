// Reads parts of a file. Each task opens it anew, so each checks that it is still the file that the run began with.
import { closeSync, fstatSync, openSync, readSync, type Stats } from 'node:fs';
import { copyBytes } from '../engine/index.js';

export interface DiskFile {
  path: string;
  /** What `stampOf` gave when the run began. Absent for a copy of our own. */
  stamp?: string;
}

/** A file on disk, or the shared bytes of one that came from a stream. */
export type StoredFile = DiskFile | Uint8Array;

/** Fills `bytes` from a position in the file. */
export type Read = (bytes: Uint8Array, position: number) => void;

export const CHANGED = 'the file was changed or replaced while it was read. Run again once nothing writes to it';

export class ChangedFile extends Error {
  override readonly message = CHANGED;
}

/** Differs once a file has been written to or replaced. The inode is left out, because network mounts may renumber it. */
export const stampOf = ({ size, mtimeMs, ctimeMs }: Stats): string => `${size} ${mtimeMs} ${ctimeMs}`;

/** To be called after reading, so that it vouches for the bytes. */
function checkUnchanged(handle: number, stamp: string | undefined): void {
  if (stamp !== undefined && stampOf(fstatSync(handle)) !== stamp) throw new ChangedFile();
}

export function withFile<T>(file: StoredFile, work: (read: Read) => T): T {
  if (!('path' in file)) return work((bytes, at) => copyBytes(file.subarray(at, at + bytes.length), bytes, 0));
  const handle = openSync(file.path, 'r');
  try {
    return work((bytes, position) => {
      for (let done = 0; done < bytes.length; ) {
        const count = readSync(handle, bytes, done, bytes.length - done, position + done);
        if (count === 0) throw new ChangedFile();
        done += count;
      }
    });
  } finally {
    // If the work failed because the file has changed, this names the true cause.
    try {
      checkUnchanged(handle, file.stamp);
    } finally {
      closeSync(handle);
    }
  }
}

export interface ListedFile extends DiskFile {
  size: number;
}

export function wholeBytes(file: ListedFile): Buffer {
  const bytes = Buffer.allocUnsafe(file.size);
  withFile(file, (read) => read(bytes, 0));
  return bytes;
}
