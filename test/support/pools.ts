import { Pool } from '../../src/engine/pool.js';
import { THREAD_COUNTS } from './graphs.js';

// A pool ends when one of another size is used. These stay, so that their threads start and compile only once.
let keptPools = [];

export function keepPools() {
  if (keptPools.length === 0) keptPools = THREAD_COUNTS.slice(1).map((threads) => Pool.acquire(threads));
}

export function releasePools() {
  for (const pool of keptPools.splice(0)) pool.release();
}
