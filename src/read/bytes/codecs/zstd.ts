// Zstandard, by the reference decoder as zstddec ships it. That package's own loop ignores the decoder's errors, and
// its memory never shrinks. So each file gets an instance, which is called as zstd.h describes.
import { ZSTDDecoder } from 'zstddec/stream';
import { withoutFetch } from '../../../../workers/read/fetchless.js';
import { Reservation } from '../../../engine/index.js';
import { type ByteStream, lent } from '../stream.js';
import { type Codec, cutOff, Damage } from './codec.js';

interface Decoder {
  memory: WebAssembly.Memory;
  malloc(bytes: number): number;
  ZSTD_createDCtx(): number;
  /** Returns 0 at the end of a frame, and an error as its negative code. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

const INPUT_BYTES = 2 ** 18;
const OUTPUT_BYTES = 2 ** 19;
const REASONS = new Map([
  [-16, new Damage('unsupported', 'its window is larger than 128 MiB')],
  [-22, new Damage('damaged', 'it fails its checksum')],
  [-32, new Damage('unsupported', 'it needs a dictionary')],
]);

let module: WebAssembly.Module;

class ModuleLoader extends ZSTDDecoder {
  override _init(source: WebAssembly.WebAssemblyInstantiatedSource): void {
    module = source.module;
  }
}

export const zstd: Codec = async (job) => {
  await withoutFetch(() => new ModuleLoader().init());
  const imports = { env: { emscripten_notify_memory_growth: () => {} } };
  const decoder = new WebAssembly.Instance(module, imports).exports as unknown as Decoder;
  const { memory, malloc } = decoder;
  const context = decoder.ZSTD_createDCtx();
  const [input, output, buffers] = [malloc(INPUT_BYTES), malloc(OUTPUT_BYTES), malloc(24)];
  /** The address, size and position of the input, and those of the output. */
  const fields = (): Uint32Array => new Uint32Array(memory.buffer, buffers, 6);
  const reservation = new Reservation();

  async function* frameIn(stream: ByteStream): AsyncGenerator<Buffer> {
    // A frame's last byte stays unread until all its output is out.
    for await (const part of stream) {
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

  return async function* (stream) {
    try {
      yield* frameIn(stream);
    } finally {
      job.memory.reserve(0, reservation);
    }
  };
};
