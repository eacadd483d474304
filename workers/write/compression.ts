// The ways to compress output. Each piece is a member of its own, and members that follow each other are one file.

export type Compress = (bytes: Uint8Array) => Uint8Array;

let zstd: Promise<Compress> | undefined;

async function loadZstd(): Promise<Compress> {
  const { init, compress } = await import('@bokuweb/zstd-wasm');
  await init();
  return (bytes) => compress(bytes);
}

/** By the extension that asks for each. */
export const compressors = {
  gz: async (): Promise<Compress> => (await import('node:zlib')).gzipSync,
  zst: (): Promise<Compress> => {
    zstd ??= loadZstd();
    return zstd;
  },
};

export type Compression = keyof typeof compressors;
