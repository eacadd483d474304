// This thread's instance of assembly/scan.ts, and the layout of its memory:
// two cursors, the plain starts, the recent names, then input, edge keys, lone keys and names.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

interface Exports {
  memory: WebAssembly.Memory;
  setIds(limit: number, onlyDeclared: boolean): void;
  setColumns(delimiter: number, source: number, target: number, fewest: number, most: number): void;
  allowText(headerWord: number, headerLength: number): void;
  key(start: number, end: number): number;
  forgetNames(): void;
  resolveNames(from: number, end: number): void;
  scan(from: number, end: number): number;
  highest(from: number, end: number): number;
}

/** Word indices of the cursors, which hold byte addresses. */
export const KEYS_END = 0;
export const NAMES_END = 1;
export const PLAIN_STARTS = 256;
export const INPUT = 512 + 4 * 2 ** 13;

const PAGE = 65536;
/** SIMD loads and stores run past the end of a region by less than this. */
const MARGIN = 64;
/** The most that two bytes of input, an id and a separator, add to a region is eight bytes; to names, sixteen. */
const KEY_GROWTH = 4;
const NAME_GROWTH = 8;

const binary = readFileSync(createRequire(import.meta.url).resolve('#scanner'));
export const scanner = new WebAssembly.Instance(new WebAssembly.Module(binary)).exports as unknown as Exports;

/** Views of the memory, and the byte address of each region. */
export interface Regions {
  bytes: Buffer;
  words: Int32Array;
  keys: number;
  loners: number;
  names: number;
}

/** Makes room for `length` bytes of input and whatever they parse to. Keeps the input; untouched pages are free. */
export function layOut(length: number): Regions {
  const size = MARGIN * (Math.ceil(length / MARGIN) + 2);
  const keys = INPUT + size;
  const loners = keys + KEY_GROWTH * size;
  const names = loners + KEY_GROWTH * size;
  const missing = names + NAME_GROWTH * size - scanner.memory.buffer.byteLength;
  if (missing > 0) scanner.memory.grow(Math.ceil(missing / PAGE));
  const { buffer } = scanner.memory;
  return { bytes: Buffer.from(buffer), words: new Int32Array(buffer), keys, loners, names };
}
