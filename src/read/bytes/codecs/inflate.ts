// Runs one of zlib's decoders, which work on a thread of their own.
import { createGunzip, createInflateRaw } from 'node:zlib';
import type { ByteStream } from '../stream.js';
import { cutOff, Damage } from './codec.js';

/** The output comes in parts of twice the size of the input's, or at least this. */
const LEAST_OUTPUT_BYTES = 2 ** 16;

/** Leaves unread what follows the data. `onUsed` gets the bytes that were data. */
export async function* inflate(
  stream: ByteStream,
  format: 'gzip' | 'deflate',
  onUsed?: (part: Buffer) => void,
): AsyncGenerator<Buffer> {
  // Room for several outputs lets zlib's thread go on while the main thread hands out the last.
  const chunkSize = Math.max(2 * (await stream.peek(1)).length, LEAST_OUTPUT_BYTES);
  const options = { chunkSize, readableHighWaterMark: 4 * chunkSize };
  const decoder = (format === 'gzip' ? createGunzip : createInflateRaw)(options);
  let given = 0;
  let last: Buffer = Buffer.alloc(0);
  const feed = async (): Promise<void> => {
    for await (const part of stream) {
      onUsed?.(last);
      last = part;
      given += part.length;
      // The next part is fetched meanwhile, so that zlib does not wait for it.
      await Promise.all([new Promise((written) => decoder.write(part, written)), stream.peek(1)]);
      if (decoder.bytesWritten < given) return;
    }
    decoder.end();
  };
  const feeding = feed().catch((error) => decoder.destroy(error));
  try {
    yield* decoder;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'Z_BUF_ERROR') throw cutOff();
    throw String(code).startsWith('Z_') ? new Damage('damaged', message) : error;
  }
  await feeding;
  const used = last.length - (given - decoder.bytesWritten);
  onUsed?.(last.subarray(0, used));
  stream.unshift(last.subarray(used));
}
