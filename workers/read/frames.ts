// Unpacks a piece of a compressed file that stands alone: some whole frames of zstd, or blocks of bgzip.
import { copyBytes, sharedBytes } from '../engine/index.js';
import { withUnpackedZstd } from './zstd.js';

export interface Frames {
  codec: 'gzip' | 'zstd';
  bytes: Uint8Array;
  /** They unpack to no more than this. */
  mostBytes: number;
}

/** Gives nothing if they are not sound. `spare` is an earlier result whose memory may be used again. */
export async function unpack(task: Frames & { spare?: Uint8Array }): Promise<Uint8Array | undefined> {
  const { codec, bytes, mostBytes, spare } = task;
  const { buffer } = spare && spare.buffer.byteLength >= mostBytes ? spare : sharedBytes(mostBytes);
  const shared = (output: Uint8Array): Uint8Array => {
    const copy = new Uint8Array(buffer, 0, output.length);
    copyBytes(output, copy, 0);
    return copy;
  };
  if (codec === 'zstd') return withUnpackedZstd(bytes, mostBytes, shared);
  const { gunzipSync } = await import('node:zlib');
  try {
    return shared(gunzipSync(bytes, { maxOutputLength: mostBytes || 1, chunkSize: mostBytes + 64 }));
  } catch {
    return undefined;
  }
}
