// A stream of bytes that can be looked into before it is read.
import type { Job } from '../../engine/index.js';

const lentMemory = new WeakSet<ArrayBufferLike>();

/** Marks a part whose memory its source will use again for the next. Only a reader that is done with it by then gets no copy. */
export const lent = (part: Buffer): Buffer => {
  lentMemory.add(part.buffer);
  return part;
};

const owned = (part: Buffer): Buffer => (lentMemory.has(part.buffer) ? Buffer.from(part) : part);

export class ByteStream implements AsyncIterable<Buffer> {
  /** Whether the source has given its last byte. */
  ended = false;
  /** Bytes that have arrived and are still unread. None is empty. */
  private readonly parts: Buffer[] = [];
  private length = 0;

  constructor(
    private readonly source: AsyncIterator<Buffer>,
    private readonly job: Job,
  ) {}

  /** Waits until at least `length` unread bytes have arrived, or all. */
  private async fill(length: number): Promise<void> {
    const { parts } = this;
    while (this.length < length && !this.ended) {
      // Only the last part can be a lent one.
      if (parts.length > 0) parts[parts.length - 1] = owned(parts[parts.length - 1]);
      const { done, value } = await this.job.wait(this.source.next());
      this.ended = Boolean(done);
      if (done || value.length === 0) continue;
      this.length += value.length;
      parts.push(value);
    }
  }

  /** At least the next `length` bytes, unless there are fewer. They stay unread. */
  async peek(length: number): Promise<Buffer> {
    await this.fill(length);
    let count = 0;
    for (let total = 0; total < length && count < this.parts.length; count++) total += this.parts[count].length;
    if (count > 1) this.parts.unshift(Buffer.concat(this.parts.splice(0, count)));
    if (this.parts.length === 0) return Buffer.alloc(0);
    this.parts[0] = owned(this.parts[0]);
    return this.parts[0];
  }

  /** Makes bytes unread again. */
  unshift(part: Buffer): void {
    if (part.length > 0) this.parts.unshift(part);
    this.length += part.length;
  }

  /** The rest of the stream, in parts that are valid only until the next is asked for. */
  async *borrowed(): AsyncGenerator<Buffer> {
    for (await this.fill(1); this.length > 0; await this.fill(1)) {
      this.length -= this.parts[0].length;
      yield this.parts.shift() as Buffer;
    }
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    for await (const part of this.borrowed()) yield owned(part);
  }
}
