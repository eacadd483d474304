// gzip; zlib's own format, which Hadoop names .deflate; and bgzip, whose members are blocks that state their size, and end with an empty one.
import { createUnzip } from 'node:zlib';
import type { ByteStream } from '../stream.js';
import { cutOff, Damage } from './codec.js';

const BLOCK_BYTES = 2 ** 16;
/** A block starts as any member with an extra field does. Then come six bytes that vary, and these. */
const BLOCK_START = Buffer.from('1f8b0804', 'hex');
const BLOCK_FIELD = '060042430200';
const HEADER_BYTES = 18;

/** The end of `before` and `part` together, enough to hold a block. */
const tailOf = (before: Buffer, part: Buffer): Buffer =>
  (part.length < BLOCK_BYTES ? Buffer.concat([before, part]) : part).subarray(-BLOCK_BYTES);

/** Whether the last member is a block of bgzip that holds data, where an empty one should follow. */
function endsInBlockWithData(bytes: Buffer): boolean {
  for (let at = bytes.indexOf(BLOCK_START); at >= 0; at = bytes.indexOf(BLOCK_START, at + 1)) {
    const isBlock = at + HEADER_BYTES <= bytes.length && bytes.toString('hex', at + 10, at + 16) === BLOCK_FIELD;
    if (isBlock && at + bytes.readUInt16LE(at + 16) + 1 === bytes.length)
      return bytes.readUInt32LE(bytes.length - 4) > 0;
  }
  return false;
}

/** Runs zlib, which works on a thread of its own. It goes on to the next member by itself, unless a zero byte comes first. */
export async function* gzip(stream: ByteStream): AsyncGenerator<Buffer> {
  // Room for several outputs lets zlib's thread go on while the main thread hands out the last.
  const chunkSize = Math.max(2 * (await stream.peek(1)).length, BLOCK_BYTES);
  const options = { chunkSize, readableHighWaterMark: 4 * chunkSize };
  const decoder = createUnzip(options);
  let given = 0;
  let beforeLast: Buffer = Buffer.alloc(0);
  let last: Buffer = Buffer.alloc(0);
  const feed = async (): Promise<void> => {
    for await (const part of stream) {
      beforeLast = tailOf(beforeLast, last);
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
  if (endsInBlockWithData(tailOf(beforeLast, last.subarray(0, used))))
    throw new Damage('cut off', 'it lacks the end block of bgzip');
  stream.unshift(last.subarray(used));
}
