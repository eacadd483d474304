// The ways to compress output. Each piece is a member of its own, and members that follow each other are one file.

export type Compress = (bytes: Uint8Array) => Uint8Array;

let zstdReady: Promise<void> | undefined;

/** By the extension that asks for each. */
export const compressors = {
  gz: async (): Promise<Compress> => (await import('node:zlib')).gzipSync,
  async zst(): Promise<Compress> {
    const { init, compress } = await import('@bokuweb/zstd-wasm');
    zstdReady ??= init();
    await zstdReady;
    return (bytes) => compress(bytes);
  },
};

export type Compression = keyof typeof compressors;
