// The kernels that work on bytes, in AssemblyScript. Each thread has an instance with a memory of its own.
// The exported variables are settings, which `configure` in engine/kernels.ts sets, and results.
export * from './append';
export * from './batch';
export * from './bitmaps';
export * from './buckets';
export * from './columns';
export { digitsEnd } from './digits';
export * from './edges';
export * from './encodings';
export * from './format';
export * from './indices';
export * from './join';
export * from './json';
export * from './lz4';
export * from './marks';
export * from './names';
export * from './packing';
export * from './partition';
export * from './respell';
export * from './scan';
export * from './snappy';
export { sortCells } from './sort';
export { attribute, ids, idsEnd, keptSpans, keptSpansEnd, spans, weightSpans } from './spans';
export { magnitude, negative, readSpelling } from './spelling';
export { longestId, STEM, stemLength, unpackTails, widenTails } from './stems';
export * from './sums';
export * from './weight';

export const heapStart = __heap_base;
