// bzip2, block by block with the decoder of unbzip2-stream. Its own stream knows no back pressure.
import { setImmediate } from 'node:timers/promises';
import bitsOf from 'unbzip2-stream/lib/bit_iterator.js';
import decoder from 'unbzip2-stream/lib/bzip2.js';
import { type Codec, cutOff, Damage } from './codec.js';

const LEVEL_SYMBOLS = 100_000;
/** The decoder cannot wait within a block. That has at most 900,000 symbols of 20 bits, and its tables. */
const MOST_BLOCK_BYTES = 2_400_000;
const OUTPUT_BYTES = 2 ** 18;

export const bzip2: Codec = async () =>
  async function* (stream) {
    let taken = 0;
    let last: Buffer = Buffer.alloc(0);
    await stream.fill(MOST_BLOCK_BYTES);
    const bits = bitsOf(() => {
      const part = stream.shift();
      if (!part) throw cutOff();
      taken += part.length;
      last = part;
      return part;
    });
    const full: Buffer[] = [];
    let output = Buffer.allocUnsafe(OUTPUT_BYTES);
    let length = 0;
    const write = (byte: number): void => {
      output[length++] = byte;
      if (length < OUTPUT_BYTES) return;
      full.push(output);
      output = Buffer.allocUnsafe(OUTPUT_BYTES);
      length = 0;
    };
    try {
      const symbols = new Int32Array(LEVEL_SYMBOLS * decoder.header(bits));
      for (let checksum: number | null = 0; checksum !== null; ) {
        await stream.fill(MOST_BLOCK_BYTES);
        checksum = decoder.decompress(bits, write, symbols, symbols.length, checksum);
        yield* full.splice(0);
        await setImmediate();
      }
    } catch (error) {
      throw error instanceof decoder.Bzip2Error ? new Damage('damaged', 'a block is not valid') : error;
    }
    yield output.subarray(0, length);
    stream.unshift(last.subarray(last.length - (taken - bits.bytesRead)));
  };
