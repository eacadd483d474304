// Streams of bytes that can be looked into before they are read, and the layers that decode them.
import { pipeline, Readable } from 'node:stream';
import type { Job } from '../../engine/job.js';
import { CcfError, inputError } from '../../errors.js';

const INFLATE_BYTES = 2 ** 19;

export class ByteStream implements AsyncIterable<Buffer> {
  /** Whether `peek` has seen the last byte. */
  ended = false;
  private seen: Buffer = Buffer.alloc(0);

  constructor(
    private readonly source: AsyncIterator<Buffer>,
    private readonly job: Job,
  ) {}

  /** At least the first `length` bytes, unless there are fewer. */
  async peek(length: number): Promise<Buffer> {
    const parts = [this.seen];
    for (let total = this.seen.length; total < length && !this.ended; ) {
      const { done, value } = await this.job.wait(this.source.next());
      if (done) this.ended = true;
      else total += parts[parts.push(value) - 1].length;
    }
    if (parts.length > 1) this.seen = Buffer.concat(parts);
    return this.seen;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    yield this.seen;
    while (!this.ended) {
      const { done, value } = await this.job.wait(this.source.next());
      if (done) return;
      yield value;
    }
  }
}

export async function* gunzip(bytes: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  const { createGunzip } = await import('node:zlib');
  // Room for several outputs lets zlib's thread go on while the main thread hands out the last.
  const options = { chunkSize: INFLATE_BYTES, readableHighWaterMark: 4 * INFLATE_BYTES };
  try {
    yield* pipeline(Readable.from(bytes, { objectMode: false }), createGunzip(options), () => {});
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (error instanceof CcfError || !String(code).startsWith('Z_')) throw error;
    const damage = code === 'Z_BUF_ERROR' ? 'is cut off' : 'is damaged';
    throw inputError(name, `the gzip data ${damage} (${message}), so rows would be missing. Get the file again.`);
  }
}

export async function* toUtf8(bytes: AsyncIterable<Buffer>, encoding: string, name: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const decode = (part?: Buffer): Buffer => {
    try {
      // Only when streaming does Node 20 tell Windows-1252 from Latin-1.
      return Buffer.from(decoder.decode(part, { stream: part !== undefined }));
    } catch {
      throw inputError(
        name,
        `is not valid ${encoding}, or is cut off. If it has another encoding, name that with --encoding.`,
      );
    }
  };
  for await (const part of bytes) yield decode(part);
  yield decode();
}
