import fc from 'fast-check';
import { afterEach, vi } from 'vitest';
import { newFolder } from './files.js';
import { keepPools } from './pools.js';

newFolder();
keepPools();
afterEach(() => vi.restoreAllMocks());

// SEED and RUNS explore further than the quick, repeatable default.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 16) });
