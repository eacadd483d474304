// The reference decoder of Zstandard, which build.js takes from the package zstddec. It is called as zstd.h describes.
// Node has its own only from 22.15, which takes a file that is cut off for a whole one.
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

/** Unpacks whole frames on the heap, and returns whether they gave exactly `length` bytes. */
export function unpackZstd(input: number, inputLength: number, output: number, length: number): boolean {
  ofFrames ??= newZstdDecoder();
  const { memory, malloc, free, ZSTD_decompress: decompress } = ofFrames;
  const own = malloc(inputLength + length);
  if (own === 0) throw new RangeError('allocation failed for a frame of zstd');
  copyBytes(bytesAt(input, input + inputLength), new Uint8Array(memory.buffer), own);
  const isSound = decompress(own + inputLength, length, own, inputLength) === length;
  if (isSound) heap.bytes.set(new Uint8Array(memory.buffer, own + inputLength, length), output);
  free(own);
  return isSound;
}
