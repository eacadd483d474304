// The table of Parquet's codecs.
import type { ZlibOptions } from 'node:zlib';
import type { CompressionCodec } from 'hyparquet';
import { bytesAt, heap, kernels } from '../../engine/index.js';
import { unpackZstd } from '../zstd.js';

/** Works on the heap, and returns whether the input gave exactly `length` bytes. */
type Decompress = (input: number, inputLength: number, output: number, length: number) => boolean;

/** Runs one of zlib's functions on the heap. */
const onHeap =
  (decompress: (input: Uint8Array, options: ZlibOptions) => Uint8Array): Decompress =>
  (input, inputLength, output, length) => {
    const options = { maxOutputLength: length || 1, chunkSize: length + 64 };
    const bytes = decompress(bytesAt(input, input + inputLength), options);
    if (bytes.length === length) heap.bytes.set(bytes, output);
    return bytes.length === length;
  };

const bareLz4: Decompress = (input, inputLength, output, length) =>
  kernels.unpackLz4(input, inputLength, output, length, 0) === length;

/** Hadoop gives the length of some output, and then one or more blocks for it, each behind its own length. */
const hadoopLz4: Decompress = (input, inputLength, output, length) => {
  const end = input + inputLength;
  const outputEnd = output + length;
  let at = input;
  let out = output;
  let declaredEnd = output;
  while (at + 4 <= end) {
    const stated = heap.bytes.readUInt32BE(at);
    at += 4;
    if (out === declaredEnd) {
      declaredEnd += stated;
      continue;
    }
    if (declaredEnd > outputEnd || at + stated > end) return false;
    const unpacked = kernels.unpackLz4(at, stated, out, declaredEnd - out, 0);
    if (unpacked < 0) return false;
    at += stated;
    out += unpacked;
  }
  return at === end && out === outputEnd && declaredEnd === outputEnd;
};

export interface Codecs {
  crc32(bytes: Uint8Array): number;
  decompress(codec: CompressionCodec, ...args: Parameters<Decompress>): boolean;
}

/** Loads zlib, which a thread that reads only text has no need of. */
export async function loadCodecs(): Promise<Codecs> {
  const { crc32, gunzipSync, brotliDecompressSync } = await import('node:zlib');
  const known: Partial<Record<CompressionCodec, Decompress>> = {
    SNAPPY: (...args) => kernels.unsnap(...args),
    GZIP: onHeap(gunzipSync),
    BROTLI: onHeap(brotliDecompressSync),
    ZSTD: unpackZstd,
    // Under this name, fastparquet and old versions of Arrow write a bare block.
    LZ4: (...args) => hadoopLz4(...args) || bareLz4(...args),
    LZ4_RAW: bareLz4,
  };
  return {
    crc32,
    decompress(codec, ...args) {
      const decompress = known[codec];
      if (!decompress) throw new Error(`ccf does not know the codec ${codec}`);
      return decompress(...args);
    },
  };
}
