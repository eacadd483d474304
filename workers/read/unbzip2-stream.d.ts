declare module 'unbzip2-stream/lib/bit_iterator.js' {
  export interface Bits {
    (count: number): number;
    bytesRead: number;
  }
  export default function bitsOf(next: () => Uint8Array): Bits;
}

declare module 'unbzip2-stream/lib/bzip2.js' {
  import type { Bits } from 'unbzip2-stream/lib/bit_iterator.js';

  const decoder: {
    Bzip2Error: new () => Error;
    /** Returns the level, from 1 to 9. */
    header(bits: Bits): number;
    /** Decodes a block, and returns the checksum of the stream so far, or null at its end. */
    decompress(bits: Bits, put: (byte: number) => void, room: Int32Array, size: number, sum: number): number | null;
  };
  export default decoder;
}
