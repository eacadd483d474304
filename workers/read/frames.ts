// Unpacks a piece of a compressed file that stands alone: some whole frames of zstd or blocks of bgzip, a block of
// bzip2, or a block of xz in a stream of its own.
import bitsOf from 'unbzip2-stream/lib/bit_iterator.js';
import bzip2 from 'unbzip2-stream/lib/bzip2.js';
import { concatenated, sharedBytes, totalLength } from '../engine/index.js';
import { unpackedXz } from './xz.js';
import { withUnpackedZstd } from './zstd.js';

export interface Frames {
  codec: keyof typeof decoders;
  bytes: Uint8Array;
  /** They unpack to no more than this. A block of bzip2 can pass it, if it has long runs of one byte. */
  mostBytes: number;
  /** The bits of the first byte that come before them. */
  skippedBits?: number;
}

/** The most symbols in a block of bzip2. */
const BZIP2_SYMBOLS = 900_000;
let symbols: Int32Array | undefined;

/** Gives a copy in shared memory of some parts, one after the other. */
type Keep = (parts: Uint8Array[]) => Uint8Array;

function unpackBzip2({ bytes, skippedBits = 0, mostBytes }: Frames, keep: Keep): Uint8Array | undefined {
  let isRead = false;
  const bits = bitsOf(() => {
    if (isRead) throw new Error('The block goes on.');
    isRead = true;
    return bytes;
  });
  // Only reading a header makes the decoder's tables.
  if (!symbols) bzip2.header(bitsOf(() => Buffer.from('BZh9')));
  symbols ??= new Int32Array(BZIP2_SYMBOLS);
  const full: Uint8Array[] = [];
  let [output, length] = [new Uint8Array(mostBytes), 0];
  const write = (byte: number): void => {
    output[length++] = byte;
    if (length < mostBytes) return;
    full.push(output);
    [output, length] = [new Uint8Array(mostBytes), 0];
  };
  bits(skippedBits);
  bzip2.decompress(bits, write, symbols, symbols.length, 0);
  return bits.bytesRead === bytes.length ? keep([...full, output.subarray(0, length)]) : undefined;
}

const decoders = {
  zstd: ({ bytes, mostBytes }, keep) => withUnpackedZstd(bytes, mostBytes, (output) => keep([output])),
  async gzip({ bytes, mostBytes }, keep) {
    const { gunzipSync } = await import('node:zlib');
    return keep([gunzipSync(bytes, { maxOutputLength: mostBytes || 1, chunkSize: mostBytes + 64 })]);
  },
  bzip2: unpackBzip2,
  async xz({ bytes }, keep) {
    const parts: Buffer[] = [];
    for await (const part of unpackedXz([bytes])) parts.push(part);
    return keep(parts);
  },
} satisfies Record<string, (frames: Frames, keep: Keep) => Promise<Uint8Array> | Uint8Array | undefined>;

/** Gives nothing if they are not sound. `spare` is an earlier result whose memory may be used again. */
export async function unpack(task: Frames & { spare?: Uint8Array }): Promise<Uint8Array | undefined> {
  const keep: Keep = (parts) => {
    const length = totalLength(parts);
    const { buffer } =
      task.spare && task.spare.buffer.byteLength >= length ? task.spare : sharedBytes(Math.max(length, task.mostBytes));
    return concatenated(parts, new Uint8Array(buffer, 0, length));
  };
  try {
    return await decoders[task.codec](task, keep);
  } catch (error) {
    if (/allocation failed|out of memory/i.test((error as Error).message)) throw error;
    return undefined;
  }
}
