// Gives hyparquet access to a file's bytes.
import { open } from 'node:fs/promises';
import type { AsyncBuffer } from 'hyparquet';

/** A file on disk, or the shared bytes of one that came from a stream. */
export type ParquetFile = { path: string; size: number } | Uint8Array;

export function asyncBufferOf(file: ParquetFile): AsyncBuffer {
  if (file instanceof Uint8Array) {
    return { byteLength: file.length, slice: (start, end) => new Uint8Array(file.subarray(start, end)).buffer };
  }
  return {
    byteLength: file.size,
    async slice(start, end = file.size) {
      const handle = await open(file.path);
      try {
        const bytes = new Uint8Array(Math.min(end, file.size) - start);
        for (let done = 0; done < bytes.length; ) {
          const { bytesRead } = await handle.read(bytes, done, Math.min(bytes.length - done, 2 ** 30), start + done);
          if (bytesRead === 0) throw new Error('the file shrank while it was read');
          done += bytesRead;
        }
        return bytes.buffer;
      } finally {
        await handle.close();
      }
    },
  };
}
