// Zstandard. A decoder's memory never shrinks, so each file gets its own.
import { newZstdDecoder } from '../../../../workers/read/zstd.js';
import { Reservation } from '../../../engine/index.js';
import { type ByteStream, lent } from '../stream.js';
import { type Codec, cutOff, Damage } from './codec.js';
import { type FrameFinder, unpackFrames } from './frames.js';

const INPUT_BYTES = 2 ** 18;
const OUTPUT_BYTES = 2 ** 19;
const REASONS = new Map([
  [-16, new Damage('unsupported', 'its window is larger than 128 MiB')],
  [-22, new Damage('damaged', 'it fails its checksum')],
  [-32, new Damage('unsupported', 'it needs a dictionary')],
]);

const [FRAME_MAGIC, SKIPPABLE_MAGIC] = [0xfd2fb528, 0x184d2a50];
const [BLOCK_HEADER_BYTES, MOST_BLOCK_BYTES, RUN_BLOCK, COMPRESSED_BLOCK] = [3, 2 ** 17, 1, 2];

/** Walks over the headers of a frame's blocks, as RFC 8878 describes them. */
const findFrame: FrameFinder = (bytes) => {
  if (bytes.length < 8) return 'more';
  const [magic, flags] = [bytes.readUInt32LE(0), bytes[4]];
  let [length, mostBytes] = [8 + bytes.readUInt32LE(4), 0];
  if (magic === FRAME_MAGIC) {
    const hasWindow = 1 - ((flags >> 5) & 1);
    length = 5 + hasWindow + [0, 1, 2, 4][flags & 3] + [1 - hasWindow, 2, 4, 8][flags >> 6];
    for (let isLast = false; !isLast; ) {
      if (length + BLOCK_HEADER_BYTES > bytes.length) return 'more';
      const header = bytes.readUIntLE(length, BLOCK_HEADER_BYTES);
      const [kind, size] = [(header >> 1) & 3, header >> 3];
      length += BLOCK_HEADER_BYTES + (kind === RUN_BLOCK ? 1 : size);
      mostBytes += kind === COMPRESSED_BLOCK ? MOST_BLOCK_BYTES : size;
      isLast = (header & 1) === 1;
    }
    length += flags & 4;
  } else if (magic - (magic % 16) !== SKIPPABLE_MAGIC) {
    return undefined;
  }
  return length > bytes.length ? 'more' : { length, mostBytes };
};

export const zstd: Codec = async (job) => {
  const decoder = newZstdDecoder();
  const { memory, malloc } = decoder;
  const context = decoder.ZSTD_createDCtx();
  const [input, output, buffers] = [malloc(INPUT_BYTES), malloc(OUTPUT_BYTES), malloc(24)];
  /** The address, size and position of the input, and those of the output. */
  const fields = (): Uint32Array => new Uint32Array(memory.buffer, buffers, 6);
  const reservation = new Reservation();

  async function* frameIn(stream: ByteStream): AsyncGenerator<Buffer> {
    // A frame's last byte stays unread until all its output is out.
    for await (const part of stream.borrowed()) {
      const size = part.copy(new Uint8Array(memory.buffer, input, INPUT_BYTES));
      for (let used = 0; used < size; ) {
        fields().set([input, size, used, output, OUTPUT_BYTES, 0]);
        const result = decoder.ZSTD_decompressStream(context, buffers + 12, buffers);
        if (result < 0) throw REASONS.get(result) ?? new Damage('damaged', `error ${-result} of Zstandard`);
        job.memory.reserve(memory.buffer.byteLength, reservation);
        job.memory.require(0, 'Unpacking zstd', 'Raise --memory, or pipe the file in unpacked.');
        used = fields()[2];
        yield lent(Buffer.from(memory.buffer, output, fields()[5]));
        if (result > 0) continue;
        return stream.unshift(part.subarray(used));
      }
      stream.unshift(part.subarray(size));
    }
    throw cutOff();
  }

  let hasFailed = false;
  return async function* (stream) {
    // Once a run of frames has failed, the stream's decoder goes on until it can name the fault.
    if (!hasFailed) {
      let runs = 0;
      hasFailed = !(yield* unpackFrames(job, stream, 'zstd', findFrame, () => runs++));
      if (runs > 0) return;
    }
    try {
      yield* frameIn(stream);
    } finally {
      job.memory.reserve(0, reservation);
    }
  };
};
