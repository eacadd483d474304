// What the engine offers to the kernels.
export * from './arrays.js';
export * from './cache.js';
export * from './heap.js';
export * from './kernels.js';
