import type { Ranking } from '../../../workers/graph/ids/rank.js';
import { type Blocks, CcfError, type Job, shardsOf, startsOf, sumOf, totalLength } from '../../engine/index.js';

const MOST_NODES = 2 ** 31 - 1;
/** Threads have a bitmap each as long as the bitmaps take less than this share of the codes' own memory. */
const BITMAP_SHARE = 1 / 4;
/** Renumbering goes in tasks of about this many codes. */
const TASK_CODES = 2 ** 22;

export function checkNodeCount(nodes: number, file?: string): void {
  if (nodes <= MOST_NODES) return;
  throw new CcfError('memory', `${nodes} nodes are more than one machine takes (2^31 - 1). Use ccf spark.`, { file });
}

/** Ranks codes that lie between `lowest` and `highest`. */
export async function rankCodes(job: Job, blocks: Blocks, lowest: number, highest: number): Promise<Ranking> {
  const words = Math.ceil((highest - lowest + 1) / 32);
  const affordable = Math.floor((BITMAP_SHARE * totalLength(blocks)) / (words || 1));
  const shards = shardsOf(blocks, Math.max(1, Math.min(job.threads, affordable)));
  const bitmaps = await job.tasks('rank.mark', shards, (shard) => ({ shard, lowest, words }));
  return rankBitmaps(job, bitmaps, lowest, words);
}

/** Numbers the nodes that occur in some blocks afresh, in place. They were below `nodes`, and are now the ranks. */
export async function compact(job: Job, blocks: Blocks, nodes: number): Promise<Ranking> {
  const ranking = await rankCodes(job, blocks, 0, nodes - 1);
  await renumber(job, blocks, ranking);
  return ranking;
}

/** Ranks the codes that any of the bitmaps has. Those have `words` each, and their first bit is code `lowest`. */
export async function rankBitmaps(job: Job, bitmaps: Int32Array[], lowest: number, words: number): Promise<Ranking> {
  const table = job.memory.ints(2 * words);
  const counts = await job.overRanges('rank.merge', words, { bitmaps, table });
  checkNodeCount(sumOf(counts));
  const codes = job.memory.ints(sumOf(counts));
  const firsts = startsOf(counts);
  await job.tasks('rank.list', job.ranges(words), (range, i) => ({ ...range, table, lowest, codes, first: firsts[i] }));
  return { table, lowest, codes };
}

/** Replaces each code with its rank or, given `nodes`, with the node of that rank. */
export async function renumber(job: Job, blocks: Blocks, ranking: Ranking, nodes?: Int32Array): Promise<void> {
  const { table, lowest, codes } = ranking;
  const isIdentity = !nodes && codes[0] === 0 && codes.at(-1) === codes.length - 1;
  if (isIdentity) return;
  const shards = shardsOf(blocks, job.threads * Math.ceil(totalLength(blocks) / TASK_CODES / job.threads));
  await job.tasks('rank.renumber', shards, (shard) => ({ shard, table, lowest, nodes }));
}
