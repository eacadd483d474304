// The reference decoder of Zstandard, which build.js takes from the package zstddec. It is called as zstd.h describes.
import { bytesAt, compile, copyBytes, heap } from '../engine/index.js';

/** An error comes back as its negative code. */
export interface ZstdDecoder {
  memory: WebAssembly.Memory;
  malloc(bytes: number): number;
  free(at: number): void;
  ZSTD_createDCtx(): number;
  /** Returns the bytes of the output. */
  ZSTD_decompress(output: number, room: number, input: number, inputLength: number): number;
  /** Returns 0 at the end of a frame. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

let module: WebAssembly.Module | undefined;
let ofFrames: ZstdDecoder | undefined;

export function newZstdDecoder(): ZstdDecoder {
  module ??= compile('#zstd');
  const imports = { env: { emscripten_notify_memory_growth: () => {} } };
  return new WebAssembly.Instance(module, imports).exports as unknown as ZstdDecoder;
}

/** Unpacks whole frames to at most `room` bytes, which `use` gets for as long as it runs. Gives nothing if they are not sound. */
export function withUnpackedZstd<T>(input: Uint8Array, room: number, use: (output: Uint8Array) => T): T | undefined {
  ofFrames ??= newZstdDecoder();
  const { memory, malloc, free, ZSTD_decompress: decompress } = ofFrames;
  const own = malloc(input.length + room);
  if (own === 0) throw new RangeError('allocation failed for a frame of zstd');
  try {
    copyBytes(input, new Uint8Array(memory.buffer), own);
    const length = decompress(own + input.length, room, own, input.length);
    return length < 0 ? undefined : use(new Uint8Array(memory.buffer, own + input.length, length));
  } finally {
    free(own);
  }
}

/** Works on the heap, and returns whether the input gave exactly `length` bytes. */
export const unpackZstd = (input: number, inputLength: number, output: number, length: number): boolean =>
  withUnpackedZstd(bytesAt(input, input + inputLength), length, (bytes) => {
    heap.bytes.set(bytes, output);
    return bytes.length === length;
  }) ?? false;
