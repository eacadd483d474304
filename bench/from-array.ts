// The library on edges that are in memory: from-array.js FILE, where the file has pairs of 32-bit integers.
import { readFileSync } from 'node:fs';
import { connectedComponents, graphFromEdges } from '../src/index.js';

const { buffer, byteOffset, length } = readFileSync(process.argv[2]);
const start = performance.now();
const graph = await graphFromEdges(new Int32Array(buffer, byteOffset, length / 4));
await connectedComponents(graph);
console.log(JSON.stringify({ solve: (performance.now() - start) / 1000 }));
