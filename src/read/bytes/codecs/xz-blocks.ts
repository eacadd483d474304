// The container of xz: a header, blocks, an index with the sizes of each, and a footer. The decoder takes only whole
// streams, so some blocks are given an index of their own.
import { crc32 } from 'node:zlib';

export const [HEADER_BYTES, FOOTER_BYTES] = [12, 12];
/** A stream ends in a checksum, the six bytes that it covers, and these letters. */
export const FOOTER_END = 'YZ';
const HAS_BOTH_SIZES = 0xc0;

/** As the index has them: a block's bytes without its padding, and those that it unpacks to. */
export type BlockSizes = [packed: number, unpacked: number];

const padded = (length: number): number => 4 * Math.ceil(length / 4);

/** Reads numbers of seven bits a byte, the lowest first. */
function numbersFrom(bytes: Buffer, start: number): () => number {
  let at = start;
  return () => {
    let value = 0;
    for (let unit = 1; ; unit *= 128) {
      value += unit * (bytes[at] & 0x7f);
      if (!(bytes[at++] >= 0x80)) return value;
    }
  };
}

const spelled = (value: number): number[] =>
  value < 0x80 ? [value] : [0x80 + (value % 0x80), ...spelled(Math.floor(value / 0x80))];

function wordOf(value: number): Buffer {
  const word = Buffer.alloc(4);
  word.writeUInt32LE(value);
  return word;
}

/** The block at the start of some bytes, if it states its sizes and unpacks to at most `mostBytes`. */
export function findBlock(
  header: Buffer,
  bytes: Buffer,
  mostBytes: number,
): { length: number; sizes: BlockSizes } | 'more' | undefined {
  const ownHeader = 4 * (bytes[0] + 1);
  if (bytes[0] === 0) return undefined;
  if (!(ownHeader <= bytes.length)) return 'more';
  if ((bytes[1] & HAS_BOTH_SIZES) !== HAS_BOTH_SIZES) return undefined;
  const next = numbersFrom(bytes, 2);
  const check = header[7] & 15;
  const sizes: BlockSizes = [ownHeader + next() + (check && 2 << Math.ceil(check / 3)), next()];
  if (!(sizes[1] <= mostBytes)) return undefined;
  return padded(sizes[0]) <= bytes.length ? { length: padded(sizes[0]), sizes } : 'more';
}

/** The parts of a stream that has these blocks. */
export function streamOf(header: Buffer, blocks: Buffer, sizes: BlockSizes[]): Buffer[] {
  const numbers = Buffer.from([0, sizes.length, ...sizes.flat()].flatMap(spelled));
  const index = Buffer.concat([numbers], padded(numbers.length));
  const footer = Buffer.concat([wordOf(index.length / 4), header.subarray(6, 8)]);
  const end = [index, wordOf(crc32(index)), wordOf(crc32(footer)), footer, Buffer.from(FOOTER_END)];
  return [header, blocks, Buffer.concat(end)];
}

/** Mends the index of a stream whose first blocks have been cut out. Gives nothing unless it was sound, and had their `sizes`. */
export function withoutBlocks(stream: Buffer, sizes: BlockSizes[]): Buffer[] | undefined {
  const indexBytes = 4 * (stream.readUInt32LE(stream.length - 8) + 1);
  const start = stream.length - FOOTER_BYTES - indexBytes;
  if (start < HEADER_BYTES) return undefined;
  const next = numbersFrom(stream, start + 1);
  const count = Math.min(next(), indexBytes);
  const rest = Array.from({ length: count }, (): BlockSizes => [next(), next()]).slice(sizes.length);
  if (!rest.flat().every(Number.isSafeInteger)) return undefined;
  const [header, blocks] = [stream.subarray(0, HEADER_BYTES), stream.subarray(HEADER_BYTES, start)];
  const [, , end] = streamOf(header, blocks, [...sizes, ...rest]);
  return end.equals(stream.subarray(start)) ? [Buffer.concat(streamOf(header, blocks, rest))] : undefined;
}
