// gzip, and its form bgzip, whose members are blocks that state their size, and end with an empty one.
import { type Codec, Damage } from './codec.js';
import { type FrameFinder, runsOfFrames, unpackCuts } from './frames.js';
import { inflate } from './inflate.js';

const BLOCK_BYTES = 2 ** 16;
/** A block starts as any member with an extra field does. Then come six bytes that vary, and these. */
const BLOCK_START = Buffer.from('1f8b0804', 'hex');
const BLOCK_FIELD = '060042430200';
const HEADER_BYTES = 18;

const findBlock: FrameFinder = (bytes) => {
  if (bytes.length < HEADER_BYTES) return 'more';
  if (!BLOCK_START.equals(bytes.subarray(0, 4)) || bytes.toString('hex', 10, 16) !== BLOCK_FIELD) return undefined;
  const length = bytes.readUInt16LE(16) + 1;
  if (length < HEADER_BYTES) return undefined;
  return length > bytes.length ? 'more' : { length, mostBytes: bytes.readUInt32LE(length - 4) };
};

function endsInBlockWithData(bytes: Buffer): boolean {
  for (let at = bytes.indexOf(BLOCK_START); at >= 0; at = bytes.indexOf(BLOCK_START, at + 1)) {
    const block = findBlock(bytes.subarray(at));
    if (typeof block === 'object' && at + block.length === bytes.length) return block.mostBytes > 0;
  }
  return false;
}

/** zlib goes on to the next member by itself, unless a zero byte comes first. */
export const gzip: Codec = async (job) =>
  async function* (stream) {
    let tail: Buffer = Buffer.alloc(0);
    const keepTail = (part: Buffer): void => {
      tail = (part.length < BLOCK_BYTES ? Buffer.concat([tail, part]) : part).subarray(-BLOCK_BYTES);
    };
    yield* unpackCuts(job, stream, runsOfFrames(job, stream, 'gzip', findBlock), ({ taken }) =>
      taken.forEach(keepTail),
    );
    if ((await stream.peek(1))[0]) yield* inflate(stream, 'gzip', keepTail);
    if (endsInBlockWithData(tail)) throw new Damage('cut off', 'it lacks the end block of bgzip');
  };
