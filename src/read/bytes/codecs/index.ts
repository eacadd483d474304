// The table of compressed formats. A library is loaded only when a file needs it.
import { inputError, type Job } from '../../../engine/index.js';
import type { ByteStream } from '../stream.js';
import { Damage, type Unpack } from './codec.js';

/** `magic` is matched against hexadecimal digits, from the first byte on. `open` makes ready to unpack one file. */
const codecs = {
  gzip: { magic: /^1f8b/, open: async () => (await import('./gzip.js')).gzip },
  zlib: { magic: /^78(01|9c|da)/, open: async () => (await import('./gzip.js')).gzip },
  zstd: { magic: /^(28b52ffd|5.2a4d18)/, open: async (job) => (await import('./zstd.js')).zstd(job) },
  bzip2: { magic: /^425a683.(3141|1772)/, open: async () => (await import('./bzip2.js')).bzip2 },
  xz: { magic: /^fd377a585a00/, open: async () => (await import('./xz.js')).xz },
} satisfies Record<string, { magic: RegExp; open(job: Job): Promise<Unpack> }>;

export type CodecName = keyof typeof codecs;

const MAGIC_BYTES = 6;

export const codecOf = (start: Buffer): CodecName | undefined =>
  (Object.keys(codecs) as CodecName[]).find((name) => codecs[name].magic.test(start.toString('hex', 0, MAGIC_BYTES)));

/** Tapes and some copying tools fill up with zeros. Returns whether other bytes follow. */
async function skipZeros(stream: ByteStream): Promise<boolean> {
  for await (const part of stream) {
    const first = part.findIndex((byte) => byte !== 0);
    if (first < 0) continue;
    stream.unshift(part.subarray(first));
    return true;
  }
  return false;
}

/** Gives damage in these bytes the name of its file. */
export async function* naming(file: string, format: string, bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  try {
    yield* bytes;
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    const message =
      error.kind === 'unsupported'
        ? `ccf cannot unpack this ${format} data (${error.message}). Unpack it first, or pipe it in unpacked.`
        : `the ${format} data is ${error.kind} (${error.message}), so rows would be missing. Get the file again.`;
    throw inputError(file, message);
  }
}

/** Unpacks every member, as the format's own program does. */
export async function* unpacked(job: Job, name: CodecName, stream: ByteStream): AsyncGenerator<Buffer> {
  const unpack = await codecs[name].open(job);
  for (;;) {
    yield* unpack(stream);
    if (!(await skipZeros(stream))) return;
    if (codecOf(await stream.peek(MAGIC_BYTES)) !== name) throw new Damage('damaged', 'other bytes follow it');
  }
}
