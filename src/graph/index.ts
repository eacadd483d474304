// What the plain parts of a graph offer to the folders above them.
export * from '../../workers/graph/ids/table.js';
export * from '../../workers/graph/table.js';
export * from './clustering.js';
export * from './degrees.js';
export * from './edges.js';
export * from './ids/convert.js';
export * from './ids/rank.js';
export * from './neighbors.js';
export * from './nodes.js';
export * from './parts.js';
export * from './records.js';
export * from './sides.js';
export * from './table.js';
export * from './tally.js';
export * from './translation.js';
