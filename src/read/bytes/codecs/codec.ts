// What a codec is, and how it reports damage.
import type { ByteStream } from '../stream.js';

/** Unpacks one or more of the members, frames or streams that start the bytes, and leaves what follows unread. */
export type Unpack = (stream: ByteStream) => AsyncGenerator<Buffer>;

/** `unsupported` data may be sound. */
export class Damage extends Error {
  constructor(
    readonly kind: 'cut off' | 'damaged' | 'unsupported',
    detail: string,
  ) {
    super(detail);
  }
}

export const cutOff = (): Damage => new Damage('cut off', 'it ends too soon');
