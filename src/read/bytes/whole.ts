// For formats that are read from their end: a file on disk, or else all the bytes of a stream.
import type { StoredFile } from '../../../workers/engine/file.js';
import { concatenated, type Job, type Range, sharedBytes } from '../../engine/index.js';
import type { Source } from './inputs.js';

export interface WholeFile {
  file: StoredFile;
  size: number;
  /** To be called before these bytes are read. */
  fetch(range: Range): Promise<unknown>;
}

export async function wholeFile(job: Job, { input, layers, stream }: Source, format: string): Promise<WholeFile> {
  if (input.size !== undefined && layers.length === 0)
    return { file: await input.onDisk({ from: 0, to: 0 }), size: input.size, fetch: (range) => input.onDisk(range) };
  const parts: Buffer[] = [];
  let size = 0;
  for await (const part of stream) {
    parts.push(part);
    size += part.length;
    job.memory.require(2 * size, `Holding the ${format} data of ${input.name}`, 'Read it from a plain file.');
  }
  const file = job.memory.hold(concatenated(parts, sharedBytes(size)));
  input.onClose(() => job.memory.release(file));
  return { file, size, fetch: async () => {} };
}
