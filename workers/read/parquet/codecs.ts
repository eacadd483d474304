// The table of Parquet's codecs. A library is loaded only when a page needs it.
import type { CompressionCodec } from 'hyparquet';
import { bytesAt, heap, kernels } from '../../engine/index.js';
import { unpackZstd } from '../zstd.js';
import type { Page } from './layout.js';

/** Works on the heap, and returns whether the input gave exactly `length` bytes. */
type Decompress = (input: number, inputLength: number, output: number, length: number) => boolean;

const onHeap =
  (decompress: (input: Uint8Array, length: number) => Uint8Array): Decompress =>
  (input, inputLength, output, length) => {
    const bytes = decompress(bytesAt(input, input + inputLength), length);
    if (bytes.length === length) heap.bytes.set(bytes, output);
    return bytes.length === length;
  };

const fromZlib = (name: 'gunzipSync' | 'brotliDecompressSync') => async (): Promise<Decompress> => {
  const decompress = (await import('node:zlib'))[name];
  return onHeap((input, length) => decompress(input, { maxOutputLength: length || 1, chunkSize: length + 64 }));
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

const loaders: { [C in CompressionCodec]?: () => Promise<Decompress> } = {
  SNAPPY:
    async () =>
    (...args) =>
      kernels.unsnap(...args),
  GZIP: fromZlib('gunzipSync'),
  BROTLI: fromZlib('brotliDecompressSync'),
  ZSTD: async () => unpackZstd,
  // Under this name, fastparquet and old versions of Arrow write a bare block.
  LZ4:
    async () =>
    (...args) =>
      hadoopLz4(...args) || bareLz4(...args),
  LZ4_RAW: async () => bareLz4,
};

export interface Codecs {
  crc32(bytes: Uint8Array): number;
  decompress(codec: CompressionCodec, ...args: Parameters<Decompress>): boolean;
}

/** What these pages need. */
export async function loadCodecs(pages: Pick<Page, 'codec'>[]): Promise<Codecs> {
  const loaded = new Map<CompressionCodec, Decompress | undefined>();
  for (const { codec } of pages) if (!loaded.has(codec)) loaded.set(codec, await loaders[codec]?.());
  return {
    crc32: (await import('node:zlib')).crc32,
    decompress(codec, ...args) {
      const decompress = loaded.get(codec);
      if (!decompress) throw new Error(`ccf does not know the codec ${codec}`);
      return decompress(...args);
    },
  };
}
