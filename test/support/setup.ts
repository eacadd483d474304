import fc from 'fast-check';
import { afterEach, vi } from 'vitest';
import { newFolder } from './files.js';
import { keepPools } from './pools.js';
import { RUNS, SEED } from './runs.js';

newFolder();
keepPools();
afterEach(() => vi.restoreAllMocks());

fc.configureGlobal({ seed: SEED, numRuns: RUNS });
