// A stream of bytes that can be looked into before it is read.
import type { Job } from '../../engine/index.js';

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
  async fill(length: number): Promise<void> {
    while (this.length < length && !this.ended) {
      const { done, value } = await this.job.wait(this.source.next());
      if (done) this.ended = true;
      else if (value.length > 0) this.length += this.parts[this.parts.push(value) - 1].length;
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

  /** Makes bytes unread again. */
  unshift(part: Buffer): void {
    if (part.length > 0) this.parts.unshift(part);
    this.length += part.length;
  }

  async next(): Promise<Buffer | undefined> {
    await this.fill(1);
    return this.shift();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    for (let part = await this.next(); part; part = await this.next()) yield part;
  }
}
