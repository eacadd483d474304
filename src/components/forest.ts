// The steps on whole forests, which the algorithms share, and union-find, which is just those steps.
import type { Star } from '../../workers/components/giant.js';
import { type Blocks, type Job, pairCount, shardsOf } from '../engine/index.js';
import type { Algorithm } from './rounds.js';

/** A thread takes about this many edges at a time. */
const TASK_PAIRS = 2 ** 21;

/** A forest in which every node is a root, but for the members of `star`. */
export async function newForest(job: Job, nodes: number, star?: Star): Promise<Int32Array> {
  const forest = job.memory.ints(nodes);
  if (star) await job.overRanges('giant.retire', nodes, { ...star, pointers: forest });
  else await job.overRanges('arrays.fillSequence', nodes, { array: forest, first: 0 });
  return forest;
}

/**
 * Gives each thread a shard of the edges to contract. Neighbouring threads share a forest if there are
 * fewer forests than threads; a thread that has one to itself needs no atomic operations.
 */
export async function combine(
  job: Job,
  blocks: Blocks,
  forests: Int32Array[],
  { alwaysAtomic = false, showProgress = true } = {},
): Promise<void> {
  const steps = Math.ceil(pairCount(blocks) / TASK_PAIRS / job.threads);
  const shared = alwaysAtomic || forests.length < job.threads;
  let done = 0;
  await Promise.all(
    shardsOf(blocks, job.threads).map(async (whole, thread) => {
      const forest = forests[Math.floor((thread * forests.length) / job.threads)];
      for (const shard of shardsOf(whole, steps)) {
        await job.task('forest.contract', { forest, shard, shared });
        if (showProgress) job.progress('components', ++done, steps * job.threads);
      }
    }),
  );
}

export async function flatten(job: Job, forest: Int32Array): Promise<Int32Array> {
  await job.overRanges('forest.flatten', forest.length, { forest });
  return forest;
}

export const unionFind: Algorithm = async ({ job, nodes, blocks, star }) => {
  const forest = await newForest(job, nodes, star);
  await combine(job, blocks, [forest], { alwaysAtomic: true });
  return flatten(job, forest);
};
