// Schedules the sort of workers/clusters/order.ts, on all threads.
import { EDGE_WORDS, type EdgeBlock, encode, TARGET } from '../../workers/clusters/order.js';
import { NO_GROUP } from '../../workers/engine/groups.js';
import {
  counted,
  formatCount,
  type Job,
  memoryError,
  newHomes,
  pairCount,
  powerOfTwoFrom,
  type Range,
  rangesOfAtMost,
  sharedInts,
  startsOf,
  sumOf,
  takePlaces,
  totalsOf,
} from '../engine/index.js';
import type { EdgeList, GraphParts } from '../graph/index.js';

/** An edge has its four words and a verdict, and for a while a group and a place in that. */
export const SORTED_BYTES = 4 * EDGE_WORDS + 7;
/** Their words have numbers below 2^31. */
const MOST_EDGES = 2 ** 29 - 1;
const BUCKET_EDGES = 2 ** 14;
const MOST_BUCKETS = 2 ** 11;
const SAMPLES_PER_BUCKET = 16;
const TASK_EDGES = 2 ** 18;

/** The edges in blocks that are each a task. `more` says how else they are ordered and chosen. */
export function blocksOf({ blocks, weights }: EdgeList, more: Pick<EdgeBlock, 'keys' | 'parts'> = {}): EdgeBlock[] {
  return blocks.flatMap((pairs, i) =>
    rangesOfAtMost(pairs.length / 2, TASK_EDGES).map(({ from, to }) => ({
      ...more,
      pairs: pairs.subarray(2 * from, 2 * to),
      weights: weights?.blocks[i].values.subarray(from, to),
      sign: weights?.sign ?? 1,
    })),
  );
}

/** In a table of records: the vertices of the values of each key, in the order of `--keys`. */
export const keyRanges = ({ sharedValues }: GraphParts): Range[] | undefined =>
  sharedValues?.keys.map(({ from, to }) => ({ from, to }));

/** The edges that part an even sample into buckets of one size. Those are a power of two. */
async function splittersOf(job: Job, blocks: EdgeBlock[], total: number): Promise<Int32Array> {
  const stride = Math.ceil(Math.max(BUCKET_EDGES, total / MOST_BUCKETS) / SAMPLES_PER_BUCKET);
  const sample = sharedInts(EDGE_WORDS * Math.ceil(total / stride));
  let count = 0;
  let i = 0;
  for (const block of blocks) {
    for (; 2 * i < block.pairs.length; i += stride)
      if (block.parts?.[block.pairs[2 * i]] !== NO_GROUP) encode(block, i, sample, EDGE_WORDS * count++);
    i -= block.pairs.length / 2;
  }
  await job.task('order.sortBucket', { edges: sample.subarray(0, EDGE_WORDS * count) });
  const buckets = powerOfTwoFrom(Math.max(Math.ceil(count / SAMPLES_PER_BUCKET), 2));
  const splitters = sharedInts(EDGE_WORDS * (buckets - 1));
  const edgeBefore = (bucket: number): Int32Array => {
    const at = EDGE_WORDS * Math.floor((bucket * count) / buckets);
    return sample.slice(at, at + EDGE_WORDS);
  };
  for (let bucket = 1; bucket < buckets; bucket++) {
    const edge = edgeBefore(bucket);
    // An edge that fills a bucket gets that to itself.
    if (bucket > 1 && edgeBefore(bucket - 1).every((word, at) => word === edge[at])) edge[TARGET]++;
    splitters.set(edge, EDGE_WORDS * (bucket - 1));
  }
  return splitters;
}

export function sortEdges(job: Job, blocks: EdgeBlock[]): Promise<Int32Array> {
  return job.memory.step(async () => {
    const total = pairCount(blocks.map(({ pairs }) => pairs));
    if (total === 0) return sharedInts(0);
    const splitters = await splittersOf(job, blocks, total);
    const homes = blocks.map(({ pairs }) => newHomes(job, pairs.length / 2));
    const counts = await job.tasks('order.classify', blocks, (block, i) => ({ block, splitters, homes: homes[i] }));

    const sizes = totalsOf(counts);
    const starts = startsOf(sizes);
    const count = sumOf(sizes);
    if (count > MOST_EDGES)
      throw memoryError(`Sorting ${counted(count, 'edge')} is beyond the limit of ${formatCount(MOST_EDGES)}.`);
    const edges = job.memory.ints(EDGE_WORDS * count);
    const next = Int32Array.from(starts);
    await job.tasks('order.scatter', blocks, (block, i) => ({
      block,
      homes: homes[i],
      places: takePlaces(next, counts[i]),
      edges,
    }));
    const buckets = starts.map((start, i) => edges.subarray(EDGE_WORDS * start, EDGE_WORDS * (start + sizes[i])));
    await job.smallTasks('order.sortBucket', buckets, (bucket) => ({ edges: bucket }));
    return edges;
  }, 'Sorting the edges');
}
