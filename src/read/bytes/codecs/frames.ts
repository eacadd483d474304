// Hands the frames or blocks of a compressed file that stand alone to all threads. The main thread finds their borders
// without unpacking them, and takes the results in order.
import type { Frames } from '../../../../workers/read/frames.js';
import { concatenated, type Job, sharedBytes, totalLength } from '../../../engine/index.js';
import { type ByteStream, lent } from '../stream.js';

/** A task gets small frames together, until they unpack to this much. */
const PIECE_BYTES = 2 ** 22;
/** A frame that unpacks to more, or to more than this share of the allowance, is unpacked as a stream. */
const [MOST_PIECE_BYTES, MOST_PIECE_SHARE] = [2 ** 28, 1 / 64];
/** The pieces that are under way take at most this share. Each is held packed, by its decoder, and unpacked. */
const [AHEAD_SHARE, PIECE_COPIES] = [1 / 8, 3];
const FIRST_LOOK_BYTES = 2 ** 18;
/** A frame whose end is not within so many bytes is unpacked as a stream, too. */
const MOST_LOOK_BYTES = 2 ** 23;

/** What one task unpacks, and the bytes that have been read from the stream for it. */
export interface Cut extends Omit<Frames, 'bytes'> {
  parts: Uint8Array[];
  taken: Buffer[];
}

/**
 * Yields what the `cuts` unpack to. If one is not sound, it and all after it are made unread, and it is returned.
 */
export async function* unpackCuts<C extends Cut>(
  job: Job,
  stream: ByteStream,
  cuts: AsyncGenerator<C>,
  onUnpacked?: (cut: C) => void,
): AsyncGenerator<Buffer, C | undefined> {
  const { memory } = job;
  const { value: first } = await cuts.next();
  if (!first) return undefined;
  const [started, spares]: [C[], Uint8Array[]] = [[], []];
  const start = (cut: C): Promise<Uint8Array | undefined> => {
    const { codec, parts, mostBytes, skippedBits } = started[started.push(cut) - 1];
    const bytes = memory.hold(concatenated(parts, sharedBytes(totalLength(parts))));
    const unpacking = job.task('frames.unpack', { codec, bytes, mostBytes, skippedBits, spare: spares.pop() });
    return unpacking.finally(() => memory.release(bytes));
  };
  async function* all(): AsyncGenerator<C> {
    yield first;
    yield* cuts;
  }
  const pieceBytes = PIECE_COPIES * first.mostBytes;
  const ahead = Math.min(Math.floor((AHEAD_SHARE * memory.allowance) / pieceBytes), job.threads + 1);
  const reservation = memory.reserve(ahead * pieceBytes);
  try {
    for await (const [cut, bytes] of job.inOrder(all(), start, ahead)) {
      if (!bytes) {
        for (const part of started.flatMap(({ taken }) => taken).reverse()) stream.unshift(part);
        return cut;
      }
      started.shift();
      onUnpacked?.(cut);
      yield lent(Buffer.from(bytes.buffer, 0, bytes.length));
      spares.push(bytes);
    }
    return undefined;
  } finally {
    memory.release(reservation);
  }
}

/** Looks ever further ahead until `find` gives something other than `'more'`. Gives nothing where there is no more. */
export async function lookAhead<T>(
  stream: ByteStream,
  find: (bytes: Buffer) => T | 'more',
  mostBytes: number,
): Promise<T | undefined> {
  for (let length = FIRST_LOOK_BYTES; ; ) {
    const bytes = await stream.peek(length);
    const found = find(bytes);
    if (found !== 'more') return found;
    if (bytes.length < length || bytes.length >= mostBytes) return undefined;
    length = 2 * bytes.length;
  }
}

/** The frame at the start of some bytes: its length, and the most that it unpacks to. Nothing, if it does not stand alone. */
export type FrameFinder = (bytes: Buffer) => { length: number; mostBytes: number } | 'more' | undefined;

export const mostPieceBytes = ({ threads, memory }: Job): number =>
  threads > 1 ? Math.min(MOST_PIECE_BYTES, MOST_PIECE_SHARE * memory.allowance) : 0;

/** Cuts off runs of frames. It leaves the frame that ends the file, because a file of just one is not worth a task. */
export async function* runsOfFrames(
  job: Job,
  stream: ByteStream,
  codec: Frames['codec'],
  find: FrameFinder,
): AsyncGenerator<Cut> {
  const most = mostPieceBytes(job);
  const findRun: FrameFinder = (bytes) => {
    const run = { length: 0, mostBytes: 0 };
    while (run.mostBytes < Math.min(PIECE_BYTES, most) && run.length < PIECE_BYTES) {
      const frame = find(bytes.subarray(run.length));
      const needsMore = frame === 'more' || run.length + (frame?.length ?? 0) === bytes.length;
      if (needsMore && !stream.ended && bytes.length < MOST_LOOK_BYTES) return 'more';
      if (needsMore && run.length === 0) return 'more';
      if (needsMore || !frame || frame.mostBytes > most) break;
      run.length += frame.length;
      run.mostBytes += frame.mostBytes;
    }
    return run.length > 0 ? run : undefined;
  };
  const next = () => lookAhead(stream, findRun, MOST_LOOK_BYTES);
  for (let run = await next(); run; run = await next()) {
    const taken = [stream.read(run.length)];
    yield { codec, parts: taken, taken, mostBytes: run.mostBytes };
  }
}
