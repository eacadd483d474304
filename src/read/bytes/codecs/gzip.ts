// gzip, and its form bgzip, whose members are blocks that state their size, and end with an empty one.
import { type Codec, Damage } from './codec.js';
import { inflate } from './inflate.js';

const BLOCK_BYTES = 2 ** 16;
/** A block starts as any member with an extra field does. Then come six bytes that vary, and these. */
const BLOCK_START = Buffer.from('1f8b0804', 'hex');
const BLOCK_FIELD = '060042430200';
const HEADER_BYTES = 18;

function endsInBlockWithData(bytes: Buffer): boolean {
  for (let at = bytes.indexOf(BLOCK_START); at >= 0; at = bytes.indexOf(BLOCK_START, at + 1)) {
    const isBlock = at + HEADER_BYTES <= bytes.length && bytes.toString('hex', at + 10, at + 16) === BLOCK_FIELD;
    if (isBlock && at + bytes.readUInt16LE(at + 16) + 1 === bytes.length)
      return bytes.readUInt32LE(bytes.length - 4) > 0;
  }
  return false;
}

/** zlib goes on to the next member by itself, unless a zero byte comes first. */
export const gzip: Codec = async () =>
  async function* (stream) {
    let tail: Buffer = Buffer.alloc(0);
    yield* inflate(stream, 'gzip', (part) => {
      tail = (part.length < BLOCK_BYTES ? Buffer.concat([tail, part]) : part).subarray(-BLOCK_BYTES);
    });
    if (endsInBlockWithData(tail)) throw new Damage('cut off', 'it lacks the end block of bgzip');
  };
