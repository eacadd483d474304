// The main thread's side of the shuffle in workers/engine/shuffle.ts: it plans the places, and is the barrier.

import type { Minima } from '../../workers/components/sets.js';
import { sharedInts } from '../../workers/engine/arrays.js';
import type { Mapper, Partition } from '../../workers/engine/shuffle.js';
import { CcfError } from './errors.js';
import type { Job } from './job.js';
import { pairCount, shardsOf, startsOf, sumOf } from './shards.js';
import { formatCount } from './units.js';

/** A partition of this many pairs is reduced within a core's own cache. */
const PARTITION_PAIRS = 2 ** 15;
/** With more partitions than this, the scatter itself falls out of the cache. */
const MOST_BITS = 9;
/** One typed array holds twice this many words. */
const MOST_PAIRS = 2 ** 31 - 1;

export interface ShufflePlan {
  blocks: readonly Int32Array[];
  mapper: Mapper;
  /** Runs the map of workers/components/sets.ts first, which gives up to two pairs for one. */
  sets?: { minima?: Minima };
  /** One more than the largest key. */
  keys: number;
  /** The number of partitions is 2^bits. By default it suits the pairs and the threads. */
  bits?: number;
  /** Whether each partition gets room for one more pair a key. */
  spare?: boolean;
  /** Supplies the array for all partitions, once their size is known. */
  allocate?: (words: number, largestPartition: number) => Int32Array;
}

export function partitionBits(job: Job, pairs: number): number {
  const forCache = Math.min(Math.ceil(Math.log2(pairs / PARTITION_PAIRS)), MOST_BITS);
  return Math.max(forCache, job.threads === 1 ? 0 : Math.ceil(Math.log2(job.threads)) + 1);
}

export async function shuffle(job: Job, plan: ShufflePlan): Promise<Partition[]> {
  const { blocks, mapper, sets, keys, spare, allocate = (words) => sharedInts(words) } = plan;
  const kernels = sets ? 'sets' : 'shuffle';
  const sent = pairCount(blocks) * (mapper === 'forward' && !sets?.minima ? 1 : 2);
  if (sent + (spare ? keys : 0) > MOST_PAIRS) refuse(sent);
  const bits = plan.bits ?? partitionBits(job, sent);
  const slots = Math.ceil(keys / 2 ** bits);
  const maps = shardsOf(blocks, job.threads).map((shard) => ({ shard, mapper, bits, ...sets }));
  const shardCounts = await job.tasks(`${kernels}.count`, maps);

  const counts = Array.from({ length: 2 ** bits }, (_, index) => sumOf(shardCounts.map((row) => row[index])));
  const sizes = counts.map((count) => count + (spare ? Math.min(count, slots) : 0));
  const starts = startsOf(sizes);
  const out = allocate(2 * sumOf(sizes), Math.max(...counts));

  const next = Int32Array.from(starts);
  const scatters = maps.map((map, shard) => {
    const places = next.slice();
    for (let index = 0; index < next.length; index++) next[index] += shardCounts[shard][index];
    return { ...map, places, out };
  });
  await job.tasks(`${kernels}.scatter`, scatters);
  return counts.map((count, index) => {
    const pairs = out.subarray(2 * starts[index], 2 * (starts[index] + sizes[index]));
    return { pairs, count, index, bits, slots };
  });
}

function refuse(pairs: number): never {
  throw new CcfError(
    'memory',
    `This job shuffles ${formatCount(pairs)} pairs at once, but the limit is ${formatCount(MOST_PAIRS)}. ` +
      'ccf components with --algorithm ccf has no such limit.',
  );
}

/** The blocks that remain when each partition keeps its first `counts[i]` pairs. */
export const keptPairs = (partitions: Partition[], counts: number[]): Int32Array[] =>
  partitions.map(({ pairs }, index) => pairs.subarray(0, 2 * counts[index]));
