// Reads parts of a file.
import { closeSync, openSync, readSync } from 'node:fs';
import { copyBytes } from '../engine/index.js';

/** The path of a file on disk, or the shared bytes of one that came from a stream. */
export type StoredFile = string | Uint8Array;

/** Fills `bytes` from a position in the file. */
export type Read = (bytes: Uint8Array, position: number) => void;

export class ShortFile extends Error {
  override readonly message = 'the file shrank while it was read';
}

export function withFile<T>(file: StoredFile, work: (read: Read) => T): T {
  if (typeof file !== 'string') return work((bytes, at) => copyBytes(file.subarray(at, at + bytes.length), bytes, 0));
  const handle = openSync(file, 'r');
  try {
    return work((bytes, position) => {
      for (let done = 0; done < bytes.length; ) {
        const count = readSync(handle, bytes, done, bytes.length - done, position + done);
        if (count === 0) throw new ShortFile();
        done += count;
      }
    });
  } finally {
    closeSync(handle);
  }
}
