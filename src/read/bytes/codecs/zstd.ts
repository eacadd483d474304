// Zstandard. A decoder's memory never shrinks, so each file gets its own.
import { newZstdDecoder } from '../../../../workers/read/zstd.js';
import { type Job, Reservation } from '../../../engine/index.js';
import { lent } from '../stream.js';
import { cutOff, Damage, type Unpack } from './codec.js';

const INPUT_BYTES = 2 ** 18;
const OUTPUT_BYTES = 2 ** 19;
const REASONS = new Map([
  [-16, new Damage('unsupported', 'its window is larger than 128 MiB')],
  [-22, new Damage('damaged', 'it fails its checksum')],
  [-32, new Damage('unsupported', 'it needs a dictionary')],
]);

export function zstd(job: Job): Unpack {
  const decoder = newZstdDecoder();
  const { memory, malloc } = decoder;
  const context = decoder.ZSTD_createDCtx();
  const input = malloc(INPUT_BYTES);
  const output = malloc(OUTPUT_BYTES);
  const buffers = malloc(24);
  /** The address, size and position of the input, and those of the output. */
  const fields = (): Uint32Array => new Uint32Array(memory.buffer, buffers, 6);
  const reservation = new Reservation();

  return async function* (stream) {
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
        job.memory.reserve(0, reservation);
        return stream.unshift(part.subarray(used));
      }
      stream.unshift(part.subarray(size));
    }
    throw cutOff();
  };
}
