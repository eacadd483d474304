// A compressed file cannot be split. One that is too large for an engine is unpacked into the job's folder first.
import { randomUUID } from 'node:crypto';
import type { Job } from '../../engine/index.js';
import { openSource } from '../../read/bytes/source.js';
import { bridge } from './bridge.js';
import type { RemoteInput } from './remote-input.js';
import type { Split } from './splits.js';

/** Gives the split as it is if there is nothing to unpack, or if its format may hang on a name inside an archive. */
export async function unpack(job: Job, input: RemoteInput, folder: string): Promise<Split> {
  const { split } = input;
  const { stream, layers, member } = await openSource(job, input);
  const isPlain = layers.length === 0 && input.size !== undefined;
  if (isPlain || member !== undefined || split.share?.from || stream.ended) return split;
  const uri = `${folder}/${randomUUID()}`;
  let size = 0;
  for await (const bytes of stream) {
    await bridge.write(uri, bytes);
    size += bytes.length;
  }
  await bridge.close();
  return { ...split, copy: { uri, layers }, size, share: undefined };
}
