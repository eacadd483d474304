// Cuts the rows of a text source into parts: byte ranges of a plain file, or buffers of whole lines from a stream.
import { LONGEST_ROW } from '../../../workers/assembly/constants.js';
import type { Chunk } from '../../../workers/read/chunk.js';
import type { Layout } from '../../../workers/read/layout.js';
import { bufferOf, copyBytes, type Job, rangesOf, rangesOfAtMost, sharedBytes } from '../../engine/index.js';
import type { Context, Part, TextPlan } from '../file-plan.js';
import { type TextSource, wholeLines } from './source.js';

export const CHUNK_BYTES = 2 * 2 ** 20;
/** With this much of the allowance for each thread, it does not matter that a chunk takes more than is set aside. */
const AMPLE_BYTES = 2 ** 29;

const DECLARED_ROWS = 2 ** 17;

/** A task costs as much as parsing 100 KiB, and takes about ten times its chunk in memory, or more if its lines are noted. */
export const chunkBytesFor = ({ memory, threads }: Job, { annotate }: Context['options']): number =>
  memory.allowance >= AMPLE_BYTES * threads && annotate === undefined ? 2 * CHUNK_BYTES : CHUNK_BYTES;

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

const partOf = (layout: Layout, chunk: Chunk, position: number, release?: () => void): Part => ({
  position,
  parse: (job, settings, prefix) => job.task('chunk.parseChunk', { ...settings, chunk, prefix, layout }),
  release,
});

/** The nodes that a format declares for each of two sides, read as if the file ended in lists of them. */
function* declaredSides(layout: Layout, position: number): Generator<Part> {
  for (const side of layout.ids) {
    const { declared = 0 } = side;
    for (const { from, to } of rangesOfAtMost(declared, DECLARED_ROWS)) {
      const numbers = Array.from({ length: to - from }, (_, i) => from + i + 1);
      yield partOf(
        { ...layout, ids: [{ ...side, columns: [0] }], weight: undefined },
        Buffer.from(numbers.join('\n')),
        position,
      );
    }
  }
}

/** Whether several readers can take a share each. A format that counts its rows or nodes needs to see them all. */
export const isDivisible = ({ input, layers }: TextSource, { check, declaredNodes, layout }: TextPlan): boolean =>
  input.size !== undefined &&
  layers.length === 0 &&
  !check &&
  declaredNodes === undefined &&
  !layout.ids.some(({ declared }) => declared);

export async function* textParts(context: Context, source: TextSource, plan: TextPlan): AsyncGenerator<Part> {
  yield* storedParts(context, source, plan);
  yield* declaredSides(plan.layout, source.input.size ?? source.input.position);
}

async function* storedParts({ job, chunkBytes }: Context, source: TextSource, plan: TextPlan): AsyncGenerator<Part> {
  const { input, layers, stream } = source;
  const [{ size }, { layout, body }] = [input, plan];
  if (size === undefined || layers.length > 0) {
    const bytes = source.complete ? Math.min(chunkBytes, Math.ceil(source.head.length / job.threads)) : chunkBytes;
    for await (const [chunk, release] of streamChunks(stream.borrowed(), body, Math.max(bytes, 1)))
      yield partOf(layout, chunk, input.position, release);
    return;
  }
  const share = (isDivisible(source, plan) && input.share) || { from: 0, to: size };
  const start = Math.max(share.from, body);
  const length = Math.max(share.to - start, 0);
  // A line is found from the byte before it, and read to its end.
  const file = await input.onDisk({ from: start - 1, to: share.to + LONGEST_ROW + 4 });
  for (const { from, to } of rangesOf(length, Math.max(job.threads, Math.ceil(length / chunkBytes)))) {
    yield partOf(layout, { file, body, size, from: start + from, to: start + to }, start + to);
  }
}
