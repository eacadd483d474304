// Hands the frames of a compressed file that stand alone to all threads. The main thread finds their borders without
// unpacking them, and takes the results in order.
import type { Frames } from '../../../../workers/read/frames.js';
import { concatenated, type Job } from '../../../engine/index.js';
import { type ByteStream, lent } from '../stream.js';

/** A task gets small frames together, until they unpack to this much. */
const PIECE_BYTES = 2 ** 22;
/** A frame that unpacks to more, or to more than this share of the allowance, is unpacked as a stream. */
const [MOST_PIECE_BYTES, MOST_PIECE_SHARE] = [2 ** 28, 1 / 64];
/** The pieces that are under way take at most this share of the allowance. */
const AHEAD_SHARE = 1 / 8;
/** A piece is held packed, by its decoder, and unpacked. */
const PIECE_COPIES = 3;
const FIRST_LOOK_BYTES = 2 ** 18;
/** A frame whose end is not within so many bytes is unpacked as a stream, too. */
const MOST_LOOK_BYTES = 2 ** 23;

/** The length of some frames, and the most that they unpack to. */
type FrameRun = { length: number; mostBytes: number };

/** Finds the frame at the start of some bytes. Gives nothing if it does not stand alone, and `more` if it may go on. */
export type FrameFinder = (bytes: Buffer) => FrameRun | 'more' | undefined;

/** The frames for the next task. It leaves the frame that ends the file, because a file of just one is not worth a task. */
async function nextRun(stream: ByteStream, find: FrameFinder, most: number): Promise<FrameRun | undefined> {
  const run = { length: 0, mostBytes: 0 };
  let bytes = await stream.peek(FIRST_LOOK_BYTES);
  while (run.mostBytes < Math.min(PIECE_BYTES, most) && run.length < PIECE_BYTES) {
    const frame = find(bytes.subarray(run.length));
    if (frame === 'more' || run.length + (frame?.length ?? 0) === bytes.length) {
      const longer = bytes.length < MOST_LOOK_BYTES ? await stream.peek(2 * bytes.length) : bytes;
      if (longer.length === bytes.length) break;
      bytes = longer;
      continue;
    }
    if (!frame || frame.mostBytes > most) break;
    run.length += frame.length;
    run.mostBytes += frame.mostBytes;
  }
  return run.length > 0 ? run : undefined;
}

/**
 * Yields what the frames at the start of the stream unpack to, and tells `onUnpacked` of their bytes. If some are not
 * sound, they and all after them are made unread, and it returns false.
 */
export async function* unpackFrames(
  job: Job,
  stream: ByteStream,
  codec: Frames['codec'],
  find: FrameFinder,
  onUnpacked: (packed: Buffer) => void,
): AsyncGenerator<Buffer, boolean> {
  const { memory, threads } = job;
  const most = threads > 1 ? Math.min(MOST_PIECE_BYTES, MOST_PIECE_SHARE * memory.allowance) : 0;
  const first = await nextRun(stream, find, most);
  if (!first) return true;
  async function* runs(): AsyncGenerator<FrameRun> {
    for (let run = first; run; run = await nextRun(stream, find, most)) yield run;
  }
  const started: Buffer[] = [];
  const spares: Uint8Array[] = [];
  const start = ({ length, mostBytes }: FrameRun): Promise<Uint8Array | undefined> => {
    const packed = stream.read(length);
    started.push(packed);
    const bytes = concatenated([packed], memory.bytes(length));
    const unpacking = job.task('frames.unpack', { codec, bytes, mostBytes, spare: spares.pop() });
    return unpacking.finally(() => memory.release(bytes));
  };
  const pieceBytes = PIECE_COPIES * first.mostBytes;
  const ahead = Math.min(Math.floor((AHEAD_SHARE * memory.allowance) / pieceBytes), threads + 1);
  const reservation = memory.reserve(ahead * pieceBytes);
  try {
    for await (const [, bytes] of job.inOrder(runs(), start, ahead)) {
      if (!bytes) {
        for (const packed of started.reverse()) stream.unshift(packed);
        return false;
      }
      onUnpacked(started.shift() as Buffer);
      yield lent(Buffer.from(bytes.buffer, 0, bytes.length));
      spares.push(bytes);
    }
    return true;
  } finally {
    memory.release(reservation);
  }
}
