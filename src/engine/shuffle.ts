// The main thread's side of the shuffle in workers/engine/shuffle.ts: it plans the places, and is the barrier.
import { type Blocks, startsOf, sumOf } from '../../workers/engine/arrays.js';
import type { Mapper, MapTask, Partition } from '../../workers/engine/shuffle.js';
import type { TaskArgs } from '../../workers/tasks.js';
import { memoryError } from './errors.js';
import type { Job } from './job.js';
import { pairCount, shardsOf, takePlaces, totalsOf } from './shards.js';
import { formatCount } from './units.js';

/** A partition of this many pairs is reduced within a core's own cache. */
const PARTITION_PAIRS = 2 ** 15;
/** With more partitions than this, the scatter itself falls out of the cache. */
const MOST_BITS = 9;
/** One typed array holds twice this many words. */
const MOST_PAIRS = 2 ** 31 - 1;

export interface ShufflePlan {
  blocks: Blocks;
  mapper: Mapper;
  /** Kernels that map the pairs before the mapper does, their argument, and the most pairs that they make of one. */
  before?: { kernels: 'sets'; args: Omit<TaskArgs<'sets.count'>, keyof MapTask>; growth: number };
  /** One more than the largest key. */
  keys: number;
  /** Whether each partition gets room for one more pair a key. */
  spare?: boolean;
  /** Supplies the array for all partitions, once their size is known. */
  allocate?: (words: number, largestPartition: number) => Int32Array;
}

/** The number of partitions is 2 to this power. */
function partitionBits(job: Job, pairs: number): number {
  const forCache = Math.min(Math.ceil(Math.log2(pairs / PARTITION_PAIRS)), MOST_BITS);
  return Math.max(forCache, job.threads === 1 ? 0 : Math.ceil(Math.log2(job.threads)) + 1);
}

export async function shuffle(job: Job, plan: ShufflePlan): Promise<Partition[]> {
  const { blocks, mapper, before, keys, spare, allocate = (words) => job.memory.ints(words) } = plan;
  const kernels = before?.kernels ?? 'shuffle';
  const sent = pairCount(blocks) * (before?.growth ?? 1) * (mapper === 'forward' ? 1 : 2);
  if (sent + (spare ? keys : 0) > MOST_PAIRS) {
    const excess = `This job shuffles ${formatCount(sent)} pairs at once, but the limit is ${formatCount(MOST_PAIRS)}.`;
    throw memoryError(`${excess} ccf components with --algorithm ccf has no such limit.`);
  }
  const bits = partitionBits(job, sent);
  const slots = Math.ceil(keys / 2 ** bits);
  const shards = shardsOf(blocks, job.threads);
  const map = { ...before?.args, mapper, bits };
  const shardCounts = await job.tasks(`${kernels}.count`, shards, (shard) => ({ ...map, shard }));

  const counts = totalsOf(shardCounts);
  const sizes = counts.map((count) => count + (spare ? Math.min(count, slots) : 0));
  const starts = startsOf(sizes);
  const out = allocate(2 * sumOf(sizes), Math.max(...counts));

  const next = Int32Array.from(starts);
  const firsts = startsOf(shards.map(pairCount));
  await job.tasks(`${kernels}.scatter`, shards, (shard, i) => {
    return { ...map, shard, first: firsts[i], places: takePlaces(next, shardCounts[i]), out };
  });
  return counts.map((count, index) => {
    const pairs = out.subarray(2 * starts[index], 2 * (starts[index] + sizes[index]));
    return { pairs, count, index, bits, slots };
  });
}

/** The blocks that remain when each partition keeps only its first pairs: as many as its reducer has `kept`. */
export const keptPairs = (partitions: Partition[], results: { kept: number }[]): Int32Array[] =>
  partitions.map(({ pairs }, index) => pairs.subarray(0, 2 * results[index].kept));
