// What the engine offers to the folders above it.
export * from '../../workers/engine/arrays.js';
export * from './errors.js';
export * from './groups.js';
export * from './job.js';
export * from './machine.js';
export * from './memory.js';
export * from './options.js';
export * from './phases.js';
export * from './shards.js';
export * from './shuffle.js';
export * from './temporary.js';
export * from './units.js';
export * from './work.js';
