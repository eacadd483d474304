// The arrays of an Arrow record batch, as the main thread finds them, and the reading of their buffers onto the heap.
import { type StoredFile, withFile } from '../../engine/file.js';
import { bytesAt, heap, kernels, type Range, take, withHeap } from '../../engine/index.js';
import { unpackZstd } from '../zstd.js';

export interface ArrowArray {
  /** How its values are stored, as Arrow's columnar format describes it. */
  layout: 'null' | 'bits' | 'fixed' | 'binary' | 'views' | 'list' | 'fixedList' | 'struct' | 'union';
  /** The bytes of a value or of an offset, the items of a list of fixed size, or the buffers of a union. */
  width: number;
  isSigned?: boolean;
  /** Given if the values are indices: the id of their dictionary. */
  dictionary?: number;
  length: number;
  nulls: number;
  file: StoredFile;
  codec?: 'lz4' | 'zstd';
  /** Places in the file. The first has a bit for each value that is there. */
  buffers: Range[];
  children: ArrowArray[];
}

/** A compressed buffer starts with its plain length, or with -1 if the rest is plain. */
const PREFIX_BYTES = 8;
const LZ4_MAGIC = 0x184d2204;
const [HAS_CONTENT_SIZE, HAS_BLOCK_CHECKSUMS] = [8, 16];

export function check(holds: boolean, what = 'buffers'): void {
  if (!holds) throw new Error(`the ${what} of a batch are damaged`);
}

/** LZ4's frame format: a header, and blocks behind their sizes. The highest bit of a size marks a plain block. */
function unpackLz4Frame(input: number, inputLength: number, output: number, length: number): boolean {
  const { bytes } = heap;
  const flags = bytes[input + 4];
  const end = input + inputLength;
  let done = 0;
  let at = input + 7 + (flags & HAS_CONTENT_SIZE);
  while (bytes.readUInt32LE(input) === LZ4_MAGIC && at + 4 <= end) {
    const size = bytes.readUInt32LE(at) & ~(1 << 31);
    const isPlain = bytes.readInt32LE(at) < 0;
    at += 4;
    if (size === 0 || at + size > end) return size === 0 && done === length;
    const unpacked = isPlain ? size : kernels.unpackLz4(at, size, output + done, length - done, done);
    if (unpacked < 0 || done + unpacked > length) return false;
    if (isPlain) bytes.copyWithin(output + done, at, at + size);
    done += unpacked;
    at += size + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  return false;
}

/** Puts some bytes of one of an array's buffers on the heap, where `reserve` gives room. Returns the address of the first. */
export function loadBuffer(
  { file, codec, buffers }: ArrowArray,
  index: number,
  { from, to }: Range,
  reserve: (length: number) => number = take,
): number {
  const buffer = buffers[index];
  check(from >= 0 && from <= to);
  if (from === to) return reserve(0);
  const readTo = (at: number, start: number, end: number): number => {
    check(buffer.from + end <= buffer.to);
    withFile(file, (read) => read(bytesAt(at, at + end - start), buffer.from + start));
    return at;
  };
  const length = codec
    ? withHeap(() => Number(heap.bytes.readBigInt64LE(readTo(take(PREFIX_BYTES), 0, PREFIX_BYTES))))
    : -1;
  const skipped = codec ? PREFIX_BYTES : 0;
  check(to <= (length === -1 ? buffer.to - buffer.from - skipped : length));
  if (length === -1) return readTo(reserve(to - from), skipped + from, skipped + to);
  const output = reserve(length);
  const stored = buffer.to - buffer.from - skipped;
  const unpack = codec === 'lz4' ? unpackLz4Frame : unpackZstd;
  check(
    withHeap(() => unpack(readTo(take(stored), skipped, skipped + stored), stored, output, length)),
    'compressed bytes',
  );
  return output + from;
}

/** The offset at a place among those of this width that start at a word of the heap. */
export const offsetAt = (word: number, width: number, place: number): number =>
  width === 4
    ? heap.words[word + place]
    : (heap.words[word + 2 * place] >>> 0) + 2 ** 32 * heap.words[word + 2 * place + 1];

export const bitAt = (start: number, place: number): number => (heap.bytes[start + (place >> 3)] >> (place & 7)) & 1;
