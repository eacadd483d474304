// A stream of bytes that can be looked into before it is read.
import type { Job } from '../../engine/index.js';

const lentParts = new WeakSet<Buffer>();

/** Marks a part whose memory its source will use again for the next. Only a reader that is done with it by then gets no copy. */
export const lent = (part: Buffer): Buffer => {
  lentParts.add(part);
  return part;
};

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
  async fill(length: number, mayBorrow = false): Promise<void> {
    while (this.length < length && !this.ended) {
      const { done, value } = await this.job.wait(this.source.next());
      this.ended = Boolean(done);
      if (done || value.length === 0) continue;
      this.length += value.length;
      this.parts.push(!mayBorrow && lentParts.has(value) ? Buffer.from(value) : value);
    }
  }

  /** At least the next `length` bytes, unless there are fewer. They stay unread. */
  async peek(length: number): Promise<Buffer> {
    await this.fill(length);
    let count = 0;
    for (let total = 0; total < length && count < this.parts.length; count++) total += this.parts[count].length;
    if (count > 1) this.parts.unshift(Buffer.concat(this.parts.splice(0, count)));
    return this.parts[0] ?? Buffer.alloc(0);
  }

  /** Reads some of the bytes that have arrived. */
  shift(): Buffer | undefined {
    this.length -= this.parts[0]?.length ?? 0;
    return this.parts.shift();
  }

  /** Reads the first of the bytes that the last `peek` gave. */
  read(length: number): Buffer {
    const part = this.shift() as Buffer;
    this.unshift(part.subarray(length));
    return part.subarray(0, length);
  }

  /** Makes bytes unread again. */
  unshift(part: Buffer): void {
    if (part.length > 0) this.parts.unshift(part);
    this.length += part.length;
  }

  async next(): Promise<Buffer | undefined> {
    await this.fill(1);
    return this.shift();
  }

  /** The rest of the stream, in parts that are valid only until the next is asked for. */
  async *borrowed(): AsyncGenerator<Buffer> {
    for (await this.fill(1, true); this.length > 0; await this.fill(1, true)) yield this.shift() as Buffer;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    for (let part = await this.next(); part; part = await this.next()) yield part;
  }
}
