import fc from 'fast-check';
import { newFolder } from './files.js';

newFolder();

// SEED and RUNS explore further than the quick, repeatable default.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 48) });
