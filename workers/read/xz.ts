// The decoder of xz-decompress, which is loaded on first use.

/** Unpacks one stream, part by part. */
export async function* unpackedXz(packed: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  const [{ default: xz }, { ReadableStream }] = [await import('xz-decompress'), await import('node:stream/web')];
  const stream = ReadableStream.from(packed as AsyncIterable<Uint8Array>) as globalThis.ReadableStream<Uint8Array>;
  for await (const { buffer } of new xz.XzReadableStream(stream)) yield Buffer.from(buffer);
}
