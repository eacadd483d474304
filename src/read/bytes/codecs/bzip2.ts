// bzip2. Each block stands alone, and starts at any bit with a mark of 48. The threads decode the blocks between the
// marks, and this one checks that they add up to the checksum of their stream.
import type { ByteStream } from '../stream.js';
import { type Codec, cutOff, Damage } from './codec.js';
import { type Cut, lookAhead, unpackCuts } from './frames.js';

const [BLOCK_MARK, END_MARK] = [0x314159265359, 0x177245385090];
const [HEADER_BITS, MARK_BITS, CHECKSUM_BITS] = [32, 48, 32];
const HEADER = /^BZh[1-9]/;
/** A block has at most 900,000 symbols of 20 bits, and its tables. */
const MOST_BLOCK_BYTES = 2_400_000;
const USUAL_OUTPUT_BYTES = 2 ** 20;
/** A block may hold the bits of a mark by chance. So one that is not sound is tried again up to the next, this often. */
const MOST_FALSE_MARKS = 8;

/** The number of up to 48 bits from this bit on. Those beyond the end are zeros. */
function bitsAt(bytes: Buffer, bit: number, count: number): number {
  const word = Buffer.concat([bytes.subarray(bit >> 3, (bit >> 3) + 8)], 8).readBigUInt64BE();
  return Number(BigInt.asUintN(count, word >> BigInt(64 - (bit & 7) - count)));
}

/** For each two bytes, a bit for each bit of the byte before them at which a mark could then start. */
const MARK_STARTS = new Uint8Array(2 ** 16);
for (const mark of [BLOCK_MARK, END_MARK])
  for (let bit = 0; bit < 8; bit++) MARK_STARTS[Math.floor(mark / 2 ** (24 + bit)) & 0xffff] |= 1 << bit;

/** The first mark from this bit on. */
function nextMark(bytes: Buffer, from: number): number | 'more' {
  for (let at = from >> 3; at + 2 < bytes.length; at++) {
    const starts = MARK_STARTS[(bytes[at + 1] << 8) | bytes[at + 2]];
    for (let bit = 8 * at; starts !== 0 && bit < 8 * (at + 1); bit++)
      if (bit >= from && [BLOCK_MARK, END_MARK].includes(bitsAt(bytes, bit, MARK_BITS))) return bit;
  }
  return 'more';
}

/** Where a block starts among the unread bits, and the checksum of its stream up to there. */
interface Place {
  bit: number;
  checksum: number;
  /** How many marks have turned out to lie within it. */
  falseMarks: number;
}

const FIRST_PLACE: Place = { bit: HEADER_BITS, checksum: 0, falseMarks: 0 };

type PlacedCut = Cut & { place: Place };

const invalid = (): Damage => new Damage('damaged', 'a block is not valid');

function endOf(bytes: Buffer, { bit, falseMarks }: Place): number | 'more' {
  let end: number | 'more' = bit;
  for (let marks = 0; marks <= falseMarks && end !== 'more'; marks++) end = nextMark(bytes, end + 1);
  return end;
}

/** Cuts off the blocks of all streams that follow each other. */
async function* blocksIn(stream: ByteStream, first: Place): AsyncGenerator<PlacedCut> {
  let taken: Buffer[] = [];
  for (let place = first; ; ) {
    const { bit, checksum } = place;
    const ownEnd = Math.ceil((bit + MARK_BITS + CHECKSUM_BITS) / 8);
    const start = await stream.peek(ownEnd + HEADER_BITS / 8);
    if (start.length < ownEnd) throw cutOff();
    const [mark, own] = [bitsAt(start, bit, MARK_BITS), bitsAt(start, bit + MARK_BITS, CHECKSUM_BITS)];
    if (mark === END_MARK && own === checksum) {
      // Should the block before this fail, the end of its stream is made unread with it.
      taken.push(stream.read(ownEnd));
      if (!HEADER.test(start.toString('latin1', ownEnd, ownEnd + HEADER_BITS / 8))) return;
      place = FIRST_PLACE;
      continue;
    }
    if (mark !== BLOCK_MARK || place.falseMarks > MOST_FALSE_MARKS) throw invalid();
    const end = await lookAhead(stream, (bytes) => endOf(bytes, place), MOST_BLOCK_BYTES);
    if (end === undefined) throw stream.ended && place.falseMarks === 0 ? cutOff() : invalid();
    const parts = [(await stream.peek(0)).subarray(bit >> 3, Math.ceil(end / 8))];
    taken = [stream.read(end >> 3)];
    yield { codec: 'bzip2', parts, taken, mostBytes: USUAL_OUTPUT_BYTES, skippedBits: bit & 7, place };
    place = { bit: end & 7, checksum: (own ^ ((checksum << 1) | (checksum >>> 31))) >>> 0, falseMarks: 0 };
  }
}

export const bzip2: Codec = async (job) =>
  async function* (stream) {
    for (let place: Place | undefined = FIRST_PLACE; place; ) {
      const failed: PlacedCut | undefined = yield* unpackCuts(job, stream, blocksIn(stream, place));
      place = failed && { ...failed.place, falseMarks: failed.place.falseMarks + 1 };
    }
  };
