// Cuts the rows of a text source into parts: byte ranges of a plain file, or buffers of whole lines from a stream.
import { LONGEST_ROW } from '../../../workers/assembly/constants.js';
import type { Chunk } from '../../../workers/read/chunk.js';
import type { Layout } from '../../../workers/read/layout.js';
import { bufferOf, copyBytes, type Job, rangesOf, rangesOfAtMost, sharedBytes } from '../../engine/index.js';
import { type TextSource, wholeLines } from '../bytes/source.js';
import type { Context, TextSchema } from '../schema/schema.js';
import type { AlikeFiles, Part } from './parts.js';

export const CHUNK_BYTES = 2 * 2 ** 20;
/** With this much of the allowance for each thread, it does not matter that a chunk takes more than is set aside. */
const AMPLE_BYTES = 2 ** 29;

const DECLARED_ROWS = 2 ** 17;
const MOST_ALIKE_FILES = 1024;

/** A task costs as much as parsing 100 KiB, and takes about ten times its chunk in memory. */
export const chunkBytesFor = ({ memory, threads }: Job): number =>
  memory.allowance >= AMPLE_BYTES * threads ? 2 * CHUNK_BYTES : CHUNK_BYTES;

/** Buffers of whole lines. Each is used again after its `release`, so memory stays flat however long the stream. */
export async function* streamChunks(
  bytes: AsyncIterable<Buffer>,
  skip: number,
  size: number,
): AsyncGenerator<[Buffer, () => void]> {
  const free: Buffer[] = [];
  const take = (least: number): Buffer => (least <= size && free.pop()) || bufferOf(sharedBytes(Math.max(least, size)));
  const lend = (buffer: Buffer, length: number): [Buffer, () => void] => [
    buffer.subarray(0, length),
    () => buffer.length === size && free.push(buffer),
  ];
  let buffer = take(size);
  let filled = 0;
  let skipped = 0;
  for await (const part of bytes) {
    let at = Math.min(skip - skipped, part.length);
    skipped += at;
    while (at < part.length) {
      const length = Math.min(part.length - at, buffer.length - filled);
      copyBytes(part.subarray(at, at + length), buffer, filled);
      at += length;
      filled += length;
      if (filled < buffer.length) break;
      // A line that is too long goes to a parser all the same, which says where it is.
      const cut = wholeLines(buffer) || (filled > LONGEST_ROW + 1 ? filled : 0);
      const next = take(Math.min(2 * (filled - cut), LONGEST_ROW + 2));
      filled = buffer.copy(next, 0, cut);
      if (cut > 0) yield lend(buffer, cut);
      buffer = next;
    }
  }
  if (filled > 0) yield lend(buffer, filled);
}

const partOf = (job: Job, layout: Layout, chunk: Chunk, position: number, release?: () => void): Part => ({
  position,
  scan: (settings, prefix) => job.task('chunk.scanChunk', { ...settings, chunk, prefix, layout }),
  release,
});

/** The nodes that a format declares for each of two sides, read as if the file ended in lists of them. */
function* declaredSides(job: Job, layout: Layout, position: number): Generator<Part> {
  for (const side of layout.ids) {
    const list = { ...layout, ids: [{ ...side, columns: [0] }], weight: undefined };
    for (const { from, to } of rangesOfAtMost(side.declared ?? 0, DECLARED_ROWS)) {
      const numbers = Array.from({ length: to - from }, (_, i) => from + i + 1);
      yield partOf(job, list, Buffer.from(numbers.join('\n')), position);
    }
  }
}

/** Whether several readers can take a share each. A format that counts its rows or nodes needs to see them all. */
export const isDivisible = ({ input, layers }: TextSource, { check, declaredNodes, layout }: TextSchema): boolean =>
  input.size !== undefined &&
  layers.length === 0 &&
  !check &&
  declaredNodes === undefined &&
  !layout.ids.some(({ declared }) => declared);

export async function* textParts(context: Context, source: TextSource, plan: TextSchema): AsyncGenerator<Part> {
  const { job, chunkBytes } = context;
  const { input, layers, stream } = source;
  const { size } = input;
  const { layout, body } = plan;
  if (size === undefined || layers.length > 0) {
    const bytes = source.complete ? Math.min(chunkBytes, Math.ceil(source.head.length / job.threads)) : chunkBytes;
    for await (const [chunk, release] of streamChunks(stream.borrowed(), body, Math.max(bytes, 1)))
      yield partOf(job, layout, chunk, input.position, release);
    return yield* declaredSides(job, layout, size ?? input.position);
  }
  const share = (isDivisible(source, plan) && input.share) || { from: 0, to: size };
  const start = Math.max(share.from, body);
  const length = Math.max(share.to - start, 0);
  // A line is found from the byte before it, and read to its end.
  const file = await input.onDisk({ from: start - 1, to: share.to + LONGEST_ROW + 4 });
  for (const { from, to } of rangesOf(length, Math.max(job.threads, Math.ceil(length / chunkBytes)))) {
    yield partOf(job, layout, { file, body, size, from: start + from, to: start + to }, start + to);
  }
  yield* declaredSides(job, layout, size);
}

/** The way to read further files with this one's schema, if it is a plain one. */
export function alikeText(job: Job, { head, layers }: TextSource, schema: TextSchema): AlikeFiles | undefined {
  const { layout, body, check } = schema;
  const isPlain = ['jsonl', 'delimited'].includes(layout.parser) && !check && layout.ids.length === 2;
  if (!isPlain || layers.length > 0 || layout.constants) return undefined;
  const task = { head: Uint8Array.from(head.subarray(0, body)), layout };
  return {
    mostFiles: MOST_ALIKE_FILES,
    scan: (settings, files) => job.task('chunk.scanFiles', { ...settings, ...task, files }),
    allowsText: layout.header !== undefined,
  };
}
